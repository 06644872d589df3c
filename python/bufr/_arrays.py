"""Native columns as the arrays of NumPy and pandas."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native

NULL_INTEGER = -(1 << 63)
MAX_EXACT_FLOAT = 1 << 53
DTYPES = {"integer": "int64", "float": "float64", "time": "datetime64[ms]", "point": "float64"}


class _Memory:
    """The values of a column. An array that is made of it keeps it, and so the table, alive."""

    def __init__(self, table: _native.Table, index: int, kind: str, is_writable: bool) -> None:
        self.table = table
        self.__array_interface__ = {
            "version": 3,
            "shape": (table.rows, 3) if kind == "point" else (table.rows,),
            "typestr": np.dtype(DTYPES[kind]).str,
            "data": (table.address(index), not is_writable),
        }


def view(table: _native.Table, index: int, kind: str, is_writable: bool = False) -> NDArray[Any]:
    """A column that is not text, in place. A null integer is `NULL_INTEGER`."""
    if table.rows == 0:
        return np.empty((0, 3) if kind == "point" else 0, DTYPES[kind])
    return np.asarray(_Memory(table, index, kind, is_writable))


def to_numpy(table: _native.Table, index: int, info: _native.ColumnInfo) -> NDArray[Any]:
    if info["kind"] == "text":
        return np.array(table.texts(index, table.rows), dtype=object)
    values = view(table, index, info["kind"])
    if info["kind"] != "integer" or info["nulls"] == 0:
        return values
    floats = _as_exact_floats(values)
    return np.where(values == NULL_INTEGER, np.array(None), values) if floats is None else floats


def _as_exact_floats(integers: NDArray[np.int64]) -> NDArray[np.float64] | None:
    floats = integers.astype(np.float64)
    floats[integers == NULL_INTEGER] = np.nan
    is_exact = np.fmax.reduce(floats, initial=0) < MAX_EXACT_FLOAT > -np.fmin.reduce(floats, initial=0)
    return floats if is_exact else None


def numbers_to_pandas(
    table: _native.Table, index: int, info: _native.ColumnInfo, shares_memory: bool, nullable: bool
) -> Any:
    import pandas

    values = view(table, index, info["kind"], is_writable=shares_memory)
    if info["kind"] == "point":
        return pandas.Series(values.tolist(), dtype=object)
    if info["kind"] == "integer" and (nullable or info["nulls"] > 0):
        floats = None if nullable else _as_exact_floats(values)
        return pandas.arrays.IntegerArray(values.copy(), values == NULL_INTEGER) if floats is None else floats
    return values if shares_memory else values.copy()


def texts_to_pandas(table: _native.Table, index: int, has_arrow: bool) -> Any:
    import pandas

    # From pandas 3 on, this is a type of its own, which pyarrow holds if it is installed.
    dtype = pandas.Series([""]).dtype
    if has_arrow and getattr(dtype, "storage", None) == "pyarrow":
        import pyarrow

        return dtype.__from_arrow__(pyarrow.table(table.select(index)).column(0))
    return pandas.Series(table.texts(index, table.rows), dtype=dtype)
