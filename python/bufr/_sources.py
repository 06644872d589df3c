"""What can be read: paths, globs, URLs, bytes, open files, parts, and lists of those."""

from __future__ import annotations

import contextlib
import copy
import errno
import glob
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol, SupportsBytes, TypeAlias

from . import _native
from ._reporting import warn

if TYPE_CHECKING:
    from ._native import Damage

DEFAULT_PART_SIZE = 16 << 20


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class Consumer(Protocol):
    def feed(self, input: _native.Input) -> Damage | None: ...


@dataclass(frozen=True)
class Part:
    """Whole messages that can be read apart from the rest of their source, and in another process.

    `split` makes parts, and every function that takes a source takes them.

    Attributes:
        name: The name of the file.
        start: Where the part starts in the file, in octets.
        stop: Where it ends, or `None` if it is the whole of a gzip file.
        first_message: The number of its first message in the file, from 1.
    """

    name: str
    start: int
    stop: int | None
    first_message: int
    # An absolute path, a file of fsspec that is yet to be opened, or the part's own octets.
    _origin: Any = field(repr=False)
    # The earlier messages that carry its tables.
    _tables: bytes = field(repr=False)
    # How many messages the earlier files have.
    _counted_before: int = field(repr=False)


Path: TypeAlias = "str | os.PathLike[str]"
Paths: TypeAlias = "Path | Iterable[Path] | None"
Source: TypeAlias = "Path | bytes | bytearray | memoryview | SupportsBytes | Readable | Part | Iterable[Source]"


class OpenFile:
    """The user's own file. It is read from where it stood when it was given, and is never closed."""

    def __init__(self, file: Any) -> None:
        self.file = file
        self.position = file.tell() if getattr(file, "seekable", bool)() else None
        self.is_used = False

    def rewound(self) -> Any:
        if self.position is not None:
            self.file.seek(self.position)
        elif self.is_used:
            raise ValueError("the file cannot seek, and so can be read only once")
        self.is_used = True
        return self.file

    def to_bytes(self) -> bytes:
        file = self.rewound()
        return b"".join(iter(lambda: file.read(1 << 20) or b"", b""))


@dataclass(frozen=True)
class File:
    """One file of a source. `origin` is a path, bytes, an `OpenFile`, a `Part`, or a file of fsspec."""

    name: str
    origin: Any

    @contextlib.contextmanager
    def open(self, counted_before: int = 0) -> Iterator[_native.Input]:
        with contextlib.ExitStack() as stack:
            if isinstance(self.origin, Part):
                part = self.origin
                yield _native.Input(
                    _native_origin(part._origin, part.start, stack),
                    self.name,
                    counted_before=part._counted_before,
                    start=part.start,
                    len=None if part.stop is None else part.stop - part.start,
                    first_number=part.first_message,
                    tables=part._tables,
                )
            else:
                yield _native.Input(_native_origin(self.origin, 0, stack), self.name, counted_before=counted_before)

    def rereadable(self) -> File:
        """The same file, which is held in memory if it could be read only once."""
        if isinstance(self.origin, OpenFile) and self.origin.position is None:
            return File(self.name, self.origin.to_bytes())
        if isinstance(self.origin, str) and not os.path.isfile(self.origin):
            with open(self.origin, "rb") as pipe:
                return File(self.name, pipe.read())
        return self


def _native_origin(origin: Any, start: int, stack: contextlib.ExitStack) -> Any:
    if isinstance(origin, str | bytes):
        return origin
    if isinstance(origin, OpenFile):
        file = origin.rewound()
        # `read` would wait for a full buffer, and so hold up a live feed.
        return file.read1 if hasattr(file, "peek") and hasattr(file, "read1") else file.read
    # A copy, because threads may read several parts of one file at once.
    file = stack.enter_context(copy.copy(origin))
    if start > 0:
        file.seek(start)
    return file.read


def files_of(source: Any) -> list[File]:
    """The files of `source`, in order. None is opened yet."""
    if isinstance(source, Part):
        return [File(source.name, source)]
    if isinstance(source, bytes | bytearray | memoryview):
        return [File("<bytes>", bytes(source))]
    if hasattr(source, "read"):
        return [File(str(getattr(source, "name", None) or getattr(source, "path", "<file>")), OpenFile(source))]
    if hasattr(source, "fs") and hasattr(source, "__enter__") and hasattr(source, "path"):
        return [File(source.path, source)]
    if isinstance(source, str | os.PathLike):
        return _files_named(os.fsdecode(source))
    if isinstance(source, SupportsBytes):
        return files_of(bytes(source))
    if isinstance(source, Iterable):
        return [file for item in source for file in files_of(item)]
    raise TypeError(f"expected a path, bytes, an open file or a list of those, not {type(source).__name__}")


def _files_named(name: str) -> list[File]:
    path = os.path.expanduser(name)
    if os.path.exists(path):
        files = [File(name, os.path.abspath(path))]
    elif "://" in name:
        import fsspec

        files = files_of(list(fsspec.open_files(name)))
    else:
        matches = sorted(glob.glob(path, recursive=True))
        files = [File(match, os.path.abspath(match)) for match in matches if not os.path.isdir(match)]
    if not files:
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), name)
    return files


def feed(consumer: Consumer, files: list[File]) -> Iterator[tuple[str, Damage | None]]:
    """Gives `consumer` every message, in short steps. Yields each step's file and any damage."""
    counted = 0
    for file in files:
        with file.open(counted) as input:
            while not input.is_finished:
                yield file.name, consumer.feed(input)
            counted += input.found


def paths_of(paths: Paths) -> list[str]:
    if isinstance(paths, str | os.PathLike):
        paths = [paths]
    return [os.path.abspath(os.path.expanduser(path)) for path in paths or []]


def load_tables(paths: Paths) -> _native.Tables:
    tables = _native.Tables(paths_of(paths))
    if lines := tables.warnings():
        warn(lines[0] if len(lines) == 1 else f"{lines[0]}; `bufr tables import` lists {len(lines) - 1} more")
    return tables


def split(source: Source, part_size: int = DEFAULT_PART_SIZE) -> list[Part]:
    """Cuts a source at message boundaries into parts that can be pickled.

    The source is read once, but nothing is unpacked. Reading the parts one by one gives the rows of
    the whole, with the same `count`, also where a file carries its own tables.

    Args:
        source: As for `read`. A part of a path or URL holds only its place in the file, so the file
            must be reachable by that name wherever the part is read. Other parts hold their octets.
        part_size: A part ends with the first message that brings it to so many octets. No part
            spans files, and a gzip file is one part.
    """
    if part_size < 1:
        raise ValueError("part_size must be at least 1")
    parts: list[Part] = []
    counted = 0
    for file in files_of(source):
        if isinstance(file.origin, Part):
            parts.append(file.origin)
            continue
        origin = file.origin.to_bytes() if isinstance(file.origin, OpenFile) else file.rereadable().origin
        own_parts, messages = _split_file(File(file.name, origin), part_size, counted)
        parts += own_parts
        counted += messages
    return parts


def _split_file(file: File, part_size: int, counted: int) -> tuple[list[Part], int]:
    with file.open() as input:
        if input.is_gzip:
            return [Part(file.name, 0, None, 1, file.origin, b"", counted)], input.count_messages()
        cuts = input.split(part_size)
    parts = []
    for cut in cuts:
        origin = file.origin[cut["start"] : cut["stop"]] if isinstance(file.origin, bytes) else file.origin
        parts.append(Part(file.name, cut["start"], cut["stop"], cut["first_number"], origin, cut["tables"], counted))
    return parts, sum(cut["messages"] for cut in cuts)
