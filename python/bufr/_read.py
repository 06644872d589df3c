"""Tables from a source, whole or in batches."""

from __future__ import annotations

import dataclasses
import itertools
import threading
from collections.abc import Generator, Iterator

from . import _native
from ._query import Columns, Filters, Request, make_request
from ._reporting import Errors, Reporter
from ._sources import File, Paths, Source, feed, files_of, load_tables
from ._table import Table
from .errors import QueryError

DEFAULT_BATCH_ROWS = 1 << 16


def read(
    source: Source,
    columns: Columns = None,
    filters: Filters = None,
    *,
    rows: str | None = None,
    required_columns: bool | Columns = False,
    meanings: bool = False,
    tables: Paths = None,
    errors: Errors = "warn",
) -> Table:
    """Reads chosen fields of all messages into one table.

    Args:
        source: A path, a glob, a URL of fsspec, bytes, a file that is open in binary mode, a `Part`,
            or a list of those. Each may be plain or gzip.
        columns: The fields, such as `"airTemperature"`, `"012101"`, `"#2#pressure"`,
            `"airTemperature[007032=2]"`, `"data_datetime"` or `"dataCategory"`. `keys` lists those
            of a source. Without any, the table has every field that one row can hold.
        filters: For each field, a value, a collection of values, a `slice` that includes both its
            ends, or a function of one value. Or else tests as text, such as `"pressure<85000"`. A
            row must pass all, and a missing value passes none.
        rows: `"subset"` for a row a subset, or a field for a row at each of its occurrences. By
            default a row is an item of the innermost replication that the fields need.
        required_columns: Columns that a message must have to give rows, or `True` for all. By
            default a field that a message lacks is null.
        meanings: Whether codes and flags are given as words.
        tables: Files or folders of local tables. By default, those of the environment variable
            `BUFR_TABLES`. Tables that a file carries are found without this.
        errors: Whether a damaged message is passed over with a `DamageWarning` (`"warn"`), is
            passed over in silence (`"ignore"`), or ends the reading (`"raise"`).

    Raises:
        QueryError: A field is unknown, or no one row can hold the fields.
        DecodeError: A message is damaged, and `errors` is `"raise"`.
        TableError: The local tables cannot be read.
        OSError: A file cannot be read.
    """
    request = make_request(columns, filters, required_columns, rows, meanings)
    [table] = Job(files_of(source), request, load_tables(tables), errors).run()
    return Table(table)


def batches(
    source: Source,
    columns: Columns = None,
    filters: Filters = None,
    *,
    batch_rows: int = DEFAULT_BATCH_ROWS,
    rows: str | None = None,
    required_columns: bool | Columns = False,
    meanings: bool = False,
    tables: Paths = None,
    errors: Errors = "warn",
) -> Batches:
    """Reads as `read` does, but one batch at a time, in bounded memory.

    A batch ends with the first message that brings it to `batch_rows` rows.
    """
    if batch_rows < 1:
        raise ValueError("batch_rows must be at least 1")
    request = make_request(columns, filters, required_columns, rows, meanings)
    return Batches(Job(files_of(source), request, load_tables(tables), errors), batch_rows)


def keys(source: Source, *, tables: Paths = None, errors: Errors = "warn") -> Table:
    """Lists the fields that a source offers, in the order in which they first come.

    The table has the columns `key`, `descriptor`, `unit`, `repeats` and `sample`. The arguments are
    those of `read`.
    """
    return Table(take_inventory(files_of(source), load_tables(tables), errors).to_table())


def take_inventory(files: list[File], tables: _native.Tables, errors: Errors) -> _native.Inventory:
    inventory = _native.Inventory(tables)
    reporter = Reporter(errors)
    for name, damage in feed(inventory, files):
        reporter.damage(name, damage)
    reporter.finish()
    return inventory


class Job:
    """A request, and the files that it is put to."""

    def __init__(self, files: list[File], request: Request, tables: _native.Tables, errors: Errors) -> None:
        self.errors = Reporter(errors).errors
        if not request.columns:
            files = [file.rereadable() for file in files]
            # The reading itself reports the damage.
            columns, is_of_subsets = take_inventory(files, tables, "ignore").widest()
            rows = request.rows or ("subset" if is_of_subsets else None)
            # Without any field to be had, the reading still has to say why.
            request = dataclasses.replace(request, columns=columns or ["count"], rows=rows)
        self.files = files
        self.request = request
        self.tables = tables

    def run(self, batch_rows: int | None = None, explains: bool = True) -> Generator[_native.Table, None, None]:
        """Yields the batches. The last comes even if it is empty."""
        reader = _native.Reader(self.request, self.tables, batch_rows)
        reporter = Reporter(self.errors)
        for name, damage in feed(reader, self.files):
            reporter.damage(name, damage)
            if reader.is_full():
                reporter.notices(reader.take_notices())
                if (table := reader.take()).rows > 0:
                    yield table
        table = reader.take()
        reporter.notices(reader.take_notices())
        if explains:
            reporter.notices(reader.finish())
        reporter.finish()
        yield table


class Batches:
    """The rows of a source, which are read as they are needed. `batches` makes it.

    Iterating gives a `Table` for each batch, and none is empty. DuckDB, Polars and pyarrow take it
    as an Arrow stream. Each use reads the source afresh.
    """

    def __init__(self, job: Job, batch_rows: int) -> None:
        # A faulty query fails here, and not at the first use.
        _native.Reader(job.request, job.tables, batch_rows)
        self._job = job
        self._batch_rows = batch_rows
        self._lock = threading.Lock()
        # A stream must state its types at once, so the first batch is read early. The first use
        # carries on from there, because a consumer may ask for several streams and read only one.
        self._first: _native.Table | None = None
        self._begun: Iterator[_native.Table] | None = None

    def __iter__(self) -> Iterator[Table]:
        return (Table(table) for table in self._job.run(self._batch_rows) if table.rows > 0)

    def __repr__(self) -> str:
        return f"<bufr.Batches of {', '.join(self._job.request.columns)}>"

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """The batches as a capsule of Arrow's C stream interface."""
        with self._lock:
            if self._first is None:
                rest = self._job.run(self._batch_rows)
                self._first = next(rest)
                self._begun = itertools.chain([self._first], rest)
        return _native.stream_of_tables(self._first, self._tables_like(self._first))

    def _tables_like(self, first: _native.Table) -> Iterator[_native.Table]:
        with self._lock:
            tables = self._begun or self._job.run(self._batch_rows)
            self._begun = None
        for table in tables:
            if table.rows > 0:
                require_same_columns(first.columns(), table.columns())
                yield table


def require_same_columns(first: list[_native.ColumnInfo], later: list[_native.ColumnInfo]) -> None:
    """Refuses rows that would change the type or the unit of a column that has been begun."""
    for was, now in zip(first, later, strict=True):
        name = was["name"]
        if was["kind"] != now["kind"]:
            widest = "float" if {was["kind"], now["kind"]} == {"integer", "float"} else "text"
            raise QueryError(
                f"the column `{name}` was begun as {was['kind']}, and later messages need {now['kind']}; "
                f"give it one type from the start, as in `{name}:{widest}`"
            )
        if was["kind"] == "float" and not _native.is_same_unit(was["unit"], now["unit"]):
            raise QueryError(
                f"the column `{name}` was begun in {was['unit']}, and later messages give it in {now['unit']}; "
                "ask for each descriptor in a column of its own"
            )
