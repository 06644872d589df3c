"""Messages from a DataFrame or from arrays."""

from __future__ import annotations

import datetime
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import NULL_INTEGER
from ._query import is_missing
from ._reporting import Reporter
from ._sources import Path, Paths, load_tables
from .errors import EncodeError


class Writable(Protocol):
    def write(self, octets: bytes, /) -> object: ...


class Column(NamedTuple):
    """A column for the native encoder. It has the octets of 64-bit numbers, or else texts."""

    name: str
    kind: str
    octets: bytes
    texts: list[str | None]


def write(
    data: Any,
    target: Path | Writable | None = None,
    *,
    descriptors: str | Iterable[str | int] | None = None,
    mapping: Path | Mapping[str, Any] | None = None,
    header: Mapping[str, int] | None = None,
    counts: Iterable[int] | None = None,
    rows_per_message: int | None = 1,
    compress: bool = False,
    tables: Paths = None,
) -> bytes:
    """Makes messages with a subset for each row, by `descriptors` or by a csv2bufr `mapping`.

    Args:
        data: A `Table`, a table of pandas, Polars or pyarrow, or a dictionary of arrays. `None`, NaN
            and NaT are missing. In a dictionary, a single value serves all rows, and the columns of a
            two-dimensional array are the occurrences `#1#name`, `#2#name` and so on.
        target: A path, or a file that is open in binary mode. Nothing is written if any row fails.
        descriptors: The descriptors of Section 3. Each column's name says where it goes, as it does
            for `read`. Elements without a column are missing.
        mapping: A mapping of WMO's csv2bufr, as a path, a name on its search path or a dictionary.
        header: Values for header keys, such as `{"bufrHeaderCentre": 78, "dataCategory": 0}`.
        counts: The count of each delayed replication, in order. Those that are left out are 1.
        rows_per_message: How many subsets a message holds, or `None` for as many as fit.
        compress: Whether the subsets of a message are compressed.
        tables: As for `read`.

    Returns:
        The messages, end to end.

    Raises:
        EncodeError: A column has no place, or a value does not fit its element.
    """
    if (descriptors is None) == (mapping is None):
        raise TypeError("give either descriptors or a mapping")
    if rows_per_message is not None and rows_per_message < 1:
        raise ValueError("rows_per_message must be at least 1")
    columns = [_native_column(name, values) for name, values in _columns_of(data).items()]
    if descriptors is not None:
        native = _native.Mapping.for_columns(_descriptor_texts(descriptors), [column.name for column in columns])
    elif isinstance(mapping, Mapping):
        import json

        native = _native.Mapping.from_json(json.dumps(dict(mapping)))
    else:
        native = _native.Mapping.find(os.fspath(mapping or ""))
    now = datetime.datetime.now(datetime.timezone.utc)
    native = native.with_settings(dict(header or {}), None if counts is None else list(counts), now)
    octets, warnings = native.encode(columns, load_tables(tables), rows_per_message, compress)
    Reporter("warn").notices(warnings)
    if isinstance(target, str | os.PathLike):
        with open(os.path.expanduser(target), "wb") as file:
            file.write(octets)
    elif target is not None:
        target.write(octets)
    return octets


def _descriptor_texts(descriptors: str | Iterable[str | int]) -> list[str]:
    if isinstance(descriptors, str):
        return descriptors.replace(",", " ").split()
    return [str(descriptor).zfill(6) for descriptor in descriptors]


def _columns_of(data: Any) -> dict[str, NDArray[Any]]:
    """One-dimensional arrays of equal length."""
    names = list(getattr(data, "column_names", None) or getattr(data, "columns", data))
    if len(set(names)) < len(names):
        raise EncodeError("two columns have the same name")
    arrays = dict(named for name in names for named in _occurrences(str(name), _array_of(data[name])))
    lengths = {name: len(array) for name, array in arrays.items() if array.ndim == 1}
    if len(set(lengths.values())) > 1:
        raise EncodeError(f"the columns differ in length: {lengths}")
    rows = max(lengths.values(), default=1)
    return {name: np.broadcast_to(array, rows) for name, array in arrays.items()}


def _array_of(values: Any) -> NDArray[Any]:
    is_pandas = hasattr(values, "isna")
    if is_pandas and not isinstance(values.dtype, np.dtype):
        # pandas would turn integers with gaps into floats, which round the largest.
        return np.where(values.isna(), np.array(None), values.to_numpy(dtype=object))
    # NumPy would turn a NaN among texts into the text "nan".
    return np.array(values, dtype=object) if isinstance(values, list | tuple) else np.asarray(values)


def _occurrences(name: str, array: NDArray[Any]) -> Iterator[tuple[str, NDArray[Any]]]:
    if array.ndim > 2:
        raise EncodeError(f"the column `{name}` has {array.ndim} dimensions; the most is two")
    if array.ndim == 2:
        yield from ((f"#{rank}#{name}", column) for rank, column in enumerate(array.T, start=1))
    else:
        yield name, array


def _native_column(name: str, array: NDArray[Any]) -> Column:
    kind = array.dtype.kind
    if kind == "M":
        return Column(name, "time", array.astype("datetime64[ms]").tobytes(), [])
    if kind == "f":
        # A float32 counts as the decimal that it prints as.
        floats = array if array.itemsize == 8 else array.astype(str)
        return Column(name, "float", floats.astype(np.float64).tobytes(), [])
    if kind in "bi":
        return Column(name, "integer", array.astype(np.int64).tobytes(), [])
    if kind not in "OSTUu":
        raise EncodeError(f"the column `{name}` holds {array.dtype}; expected numbers, times or texts")
    values = [None if is_missing(value) else value for value in array.tolist()]
    present = [value for value in values if value is not None]
    if all(isinstance(value, datetime.date | np.datetime64) for value in present) and present:
        return _native_column(name, np.array([_in_utc(value) for value in values], "datetime64[ms]"))
    if all(isinstance(value, int | np.integer) and abs(int(value)) < -NULL_INTEGER for value in present):
        return _native_column(name, np.array([NULL_INTEGER if it is None else it for it in values], np.int64))
    if all(isinstance(value, float) for value in present):
        return _native_column(name, np.array(values, np.float64))
    if any(isinstance(value, list | tuple) for value in present):
        raise EncodeError(f"the column `{name}` holds lists; give a two-dimensional array, with NaN in the gaps")
    # The encoder reads a number from its digits, exactly.
    return Column(name, "text", b"", [None if value is None else _text_of(value) for value in values])


def _text_of(value: object) -> str:
    return value.decode() if isinstance(value, bytes) else str(value)


def _in_utc(time: Any) -> Any:
    if isinstance(time, datetime.datetime) and time.tzinfo is not None:
        return time.astimezone(datetime.timezone.utc).replace(tzinfo=None)
    return time
