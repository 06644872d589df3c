"""Single messages, with their headers, values and octets."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _native
from ._reporting import Errors, Reporter, warn
from ._sources import File, Paths, Source, feed, files_of, load_tables
from .errors import DecodeError

if TYPE_CHECKING:
    from decimal import Decimal


class Value(NamedTuple):
    """One value of Section 4.

    Attributes:
        subset: The number of its subset, from 1.
        descriptor: Six digits, such as `"012101"`.
        key: ecCodes' name for its element, or `None` if it has no element.
        value: `None` if it is missing. A fraction of more than 15 digits is a `Decimal`.
        unit: The unit, as the tables spell it.
    """

    subset: int
    descriptor: str
    key: str | None
    value: int | float | Decimal | str | None
    unit: str | None


class Message:
    """One message, from `messages`. `bytes(message)` is all of it, from `BUFR` to `7777`.

    Attributes:
        file: The name of its file.
    """

    def __init__(self, native: _native.Message, file: str) -> None:
        self._native = native
        self.file = file

    @property
    def number(self) -> int:
        """Its number in its file. It counts from 1, and includes damaged messages."""
        return self._native.number

    @property
    def offset(self) -> int:
        """Where it starts in its file, in octets from 0, after any gzip is undone."""
        return self._native.offset

    @property
    def heading(self) -> str | None:
        """The GTS heading that stands before it, if there is one."""
        return self._native.heading

    @cached_property
    def header(self) -> dict[str, Any]:
        """Sections 0 to 3 under ecCodes' keys, such as `dataCategory` and `numberOfSubsets`."""
        return self._native.header()

    @property
    def descriptors(self) -> list[str]:
        """The descriptors of Section 3."""
        return str(self.header["unexpandedDescriptors"]).split()

    @property
    def octets(self) -> bytes:
        """The whole message."""
        return self._native.octets()

    def values(self) -> list[Value]:
        """Unpacks every value, subset by subset and in the order in which they are stored.

        Raises:
            DecodeError: A descriptor is unknown, or the data does not fit the descriptors.
        """
        try:
            values, irregularities = self._native.values(Value)
        except DecodeError as error:
            raise DecodeError(error.text, self.file, self.number, self.offset) from None
        for text in irregularities:
            warn(text)
        return values

    def __bytes__(self) -> bytes:
        return self.octets

    def __repr__(self) -> str:
        header = self.header
        descriptors = " ".join(self.descriptors[:6]) + (" ..." if len(self.descriptors) > 6 else "")
        return (
            f"<bufr.Message {self.number} of {self.file}: {header.get('typical_datetime', 'no time')}, "
            f"category {header['dataCategory']}, subsets {header['numberOfSubsets']}, descriptors {descriptors}>"
        )


def messages(source: Source, *, tables: Paths = None, errors: Errors = "warn") -> Iterator[Message]:
    """Yields each message of a source as it arrives. Its data is unpacked only on demand.

    The arguments are those of `read`.
    """
    return _find(files_of(source), _native.MessageFinder(load_tables(tables)), Reporter(errors))


def _find(files: list[File], finder: _native.MessageFinder, reporter: Reporter) -> Iterator[Message]:
    for name, damage in feed(finder, files):
        reporter.damage(name, damage)
        if message := finder.take():
            yield Message(message, name)
    reporter.finish()
