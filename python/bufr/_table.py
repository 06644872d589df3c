"""The result of a query, and its ways into other libraries."""

from __future__ import annotations

import importlib.util
import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from . import _arrays, _display, _native

if TYPE_CHECKING:
    import pandas
    import polars
    import pyarrow
    from numpy.typing import NDArray


class Table:
    """Typed columns of equal length, with their units and descriptors. It never changes.

    pandas, Polars, DuckDB and pyarrow take it as it is, through Arrow's stream interface.
    `table["name"]` is a column as a NumPy array, and `len(table)` is the number of rows.
    """

    def __init__(self, native: _native.Table) -> None:
        self._native = native
        self._infos = native.columns()
        self._indices = {info["name"]: index for index, info in enumerate(self._infos)}
        # pandas writes in place once no other frame shares an array, and cannot see other readers.
        # So the memory goes either to pandas or to those. Whichever asks second gets a copy.
        self._lock = threading.Lock()
        self._is_viewed = False
        self._frame: pandas.DataFrame | None = None

    @property
    def columns(self) -> list[str]:
        """The names of the columns."""
        return list(self._indices)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return len(self), len(self._infos)

    @property
    def units(self) -> dict[str, str | None]:
        """The unit of each column, as the BUFR tables spell it."""
        return {info["name"]: info["unit"] for info in self._infos}

    @property
    def descriptors(self) -> dict[str, list[str]]:
        """The descriptors that the values of each column can have come from."""
        return {info["name"]: list(info["descriptors"]) for info in self._infos}

    def __len__(self) -> int:
        return self._native.rows

    def __iter__(self) -> Iterator[str]:
        return iter(self._indices)

    def __getitem__(self, name: str) -> NDArray[Any]:
        """One column, as `to_numpy` gives it."""
        if name not in self._indices:
            raise KeyError(f"the table has no column {name!r}; it has {', '.join(self._indices)}")
        index = self._indices[name]
        return _arrays.to_numpy(self._viewed(), index, self._infos[index])

    def to_numpy(self) -> dict[str, NDArray[Any]]:
        """A NumPy array for each column. Those that share the table's memory are read-only.

        A missing number is NaN, so integers with gaps become floats, or objects if floats would round
        them. Times are `datetime64[ms]` in UTC, with NaT. Texts are objects, with `None`.
        """
        return {name: self[name] for name in self}

    def to_pandas(self, *, nullable: bool = False) -> pandas.DataFrame:
        """The table as a DataFrame, whose `attrs` hold the `units` and the `descriptors`.

        Times are in UTC, and have no time zone. From pandas 3 on, numbers and times are not copied.

        Args:
            nullable: Whether integers get pandas' type `Int64`. By default they are `int64`, or
                `float64` if any is missing and floats hold them all exactly.
        """
        import pandas

        copies_on_write = int(pandas.__version__.split(".")[0]) >= 3
        with self._lock:
            if self._is_viewed or nullable or not copies_on_write:
                return self._new_frame(shares_memory=False, nullable=nullable)
            if self._frame is None:
                self._frame = self._new_frame(shares_memory=True, nullable=False)
            # While this table keeps a frame of its own, a change to the user's makes pandas copy.
            return self._frame.copy(deep=False)

    def _new_frame(self, shares_memory: bool, nullable: bool) -> pandas.DataFrame:
        import pandas

        has_arrow = importlib.util.find_spec("pyarrow") is not None
        columns = {}
        for index, info in enumerate(self._infos):
            if info["kind"] == "text":
                columns[info["name"]] = _arrays.texts_to_pandas(self._native, index, has_arrow)
            else:
                columns[info["name"]] = _arrays.numbers_to_pandas(self._native, index, info, shares_memory, nullable)
        frame = pandas.DataFrame(columns, copy=False)
        frame.attrs = {"units": self.units, "descriptors": self.descriptors}
        return frame

    def to_arrow(self) -> pyarrow.Table:
        """The table for pyarrow, without a copy. Each field's metadata has its `unit` and `descriptor`."""
        import pyarrow

        return pyarrow.table(self._viewed())

    def to_polars(self) -> polars.DataFrame:
        """The table for Polars."""
        import polars

        return polars.DataFrame(self._viewed())

    def __arrow_c_schema__(self) -> object:
        """The columns as a capsule of Arrow's C data interface."""
        return self._native.__arrow_c_schema__()

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """The rows as a capsule of Arrow's C stream interface."""
        return self._viewed().__arrow_c_stream__(requested_schema)

    def _viewed(self) -> _native.Table:
        """The columns, in memory that nothing will ever write to."""
        with self._lock:
            if self._frame is not None:
                self._native = _native.Table.from_bytes(self._native.to_bytes())
                self._frame = None
            self._is_viewed = True
            return self._native

    def __reduce__(self) -> tuple[Any, ...]:
        with self._lock:
            return _unpickle, (self._native.to_bytes(),)

    def __repr__(self) -> str:
        with self._lock:
            return _display.as_text(self._native)

    def _repr_html_(self) -> str:
        with self._lock:
            return _display.as_html(self._native)


def _unpickle(octets: bytes) -> Table:
    return Table(_native.Table.from_bytes(octets))
