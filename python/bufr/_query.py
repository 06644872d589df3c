"""Columns and filters, from pdbufr's forms to those of the native reader."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from .errors import QueryError

Columns: TypeAlias = "str | Iterable[str] | None"
Filters: TypeAlias = "Mapping[str, Any] | str | Iterable[str] | None"

WIGOS_KEY = "WIGOS_station_id"
WIGOS_PARTS = ("series", "issuer", "number", "local")


class Condition(NamedTuple):
    field: str
    sign: str
    values: list[str]


class Predicate(NamedTuple):
    field: str
    function: Callable[[Any], object]


@dataclass
class Request:
    """What is asked of a source. No columns stand for all that one row can hold."""

    columns: list[str]
    required: list[str]
    rows: str | None
    meanings: bool
    tests: list[str] = field(default_factory=list)
    conditions: list[Condition] = field(default_factory=list)
    predicates: list[Predicate] = field(default_factory=list)

    def add_filter(self, key: str, wanted: Any) -> None:
        if callable(wanted):
            self.predicates.append(Predicate(key, wanted))
        elif isinstance(wanted, slice):
            self.conditions += _conditions_of_slice(key, wanted)
        else:
            values = [_text_of(value) for value in _alternatives(key, wanted) if not is_missing(value)]
            self.conditions.append(Condition(key, "=", values))


def make_request(
    columns: Columns, filters: Filters, required_columns: bool | Columns, rows: str | None, meanings: bool
) -> Request:
    names = names_of(columns)
    required = names if required_columns is True else names_of(required_columns or None)
    if strays := [name for name in required if name not in names]:
        raise QueryError(f"the required column `{strays[0]}` is not among the columns")
    request = Request(names, required, rows, bool(meanings))
    if isinstance(filters, Mapping):
        for key, wanted in filters.items():
            request.add_filter(key, wanted)
    else:
        request.tests = names_of(filters)
    return request


def names_of(names: Columns) -> list[str]:
    found = [] if names is None else [names] if isinstance(names, str) else list(names)
    for name in found:
        if not isinstance(name, str):
            raise TypeError(f'expected a text such as "airTemperature" or "012101", not {name!r}')
    return found


def _conditions_of_slice(key: str, bounds: slice) -> list[Condition]:
    if bounds.step is not None:
        raise QueryError(f"the slice for `{key}` must have no step")
    ends = {">=": bounds.start, "<=": bounds.stop}
    conditions = [Condition(key, sign, [_text_of(end)]) for sign, end in ends.items() if not _is_open(sign, end)]
    return conditions or [Condition(key, "!=", ["missing"])]


def _is_open(sign: str, end: Any) -> bool:
    return end is None or (isinstance(end, float) and end == float("-inf" if sign == ">=" else "inf"))


def _alternatives(key: str, wanted: Any) -> list[Any]:
    if key == WIGOS_KEY:
        single = _wigos_identifier(wanted)
        return [single] if single else [_wigos_identifier(it) or it for it in _alternatives("", wanted)]
    is_single = isinstance(wanted, str | bytes) or not isinstance(wanted, Iterable) or getattr(wanted, "ndim", 1) == 0
    return [wanted] if is_single else list(wanted)


def _wigos_identifier(value: Any) -> str | None:
    """The text for four parts in a tuple or list, or in an object such as pdbufr's `WIGOSId`."""
    if all(hasattr(value, part) for part in WIGOS_PARTS):
        value = [getattr(value, part) for part in WIGOS_PARTS]
    has_four = isinstance(value, tuple | list) and len(value) == len(WIGOS_PARTS)
    if not has_four or not (value[0] is None or str(value[0]).isdigit()):
        return None
    return "-".join("*" if part is None else str(part) for part in value)


def is_missing(value: Any) -> bool:
    """Whether it is `None`, or the NaN, NaT or NA of any library."""
    return value is None or (not isinstance(value, str) and str(value).lower() in ("nan", "nat", "<na>"))


def _text_of(value: Any) -> str:
    if isinstance(value, bytes):
        return value.decode()
    if isinstance(value, datetime.date):
        return value.isoformat()
    if getattr(getattr(value, "dtype", None), "kind", None) == "M":
        return str(value.astype("datetime64[ms]"))
    if not isinstance(value, str) and str(value) in ("True", "False"):
        return str(int(value))
    return str(value)
