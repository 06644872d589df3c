"""The exceptions and warnings of the package. Files that cannot be opened raise `OSError`."""

from __future__ import annotations


class BufrError(Exception):
    """The base of all the package's exceptions."""


class QueryError(BufrError, ValueError):
    """A column or filter is unknown or malformed, or no one row can hold the columns."""


class TableError(BufrError):
    """The BUFR tables that were given cannot be read."""


class EncodeError(BufrError, ValueError):
    """The data does not fit the descriptors or the mapping."""


class InternalError(BufrError):
    """The package has met a fault of its own."""


class DecodeError(BufrError):
    """A message or a file cannot be read.

    Attributes:
        text: What is wrong.
        file: The name of the file.
        message: The number of the message in its file, from 1, unless the whole file is at fault.
        offset: Where that message starts, in octets from 0.
    """

    def __init__(
        self, text: str, file: str | None = None, message: int | None = None, offset: int | None = None
    ) -> None:
        super().__init__(text, file, message, offset)
        self.text = text
        self.file = file
        self.message = message
        self.offset = offset

    def __str__(self) -> str:
        place = None if self.message is None else f"message {self.message} at offset {self.offset}"
        return ": ".join(part for part in (self.file, place, self.text) if part)


class BufrWarning(UserWarning):
    """Something explains the result: an irregular message, a converted unit or an absent field."""


class DamageWarning(BufrWarning):
    """A message or the rest of a file was passed over. `errors="raise"` makes it a `DecodeError`."""
