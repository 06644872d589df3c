"""A Dask DataFrame with a partition for each part of a source."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _native
from ._query import Columns, Filters, Request, make_request
from ._read import Job, require_same_columns
from ._reporting import Errors, Reporter
from ._sources import DEFAULT_PART_SIZE, Part, Paths, Source, files_of, load_tables, paths_of, split
from ._table import Table

if TYPE_CHECKING:
    import dask.dataframe
    import pandas


@dataclass
class PartReader:
    """What a worker runs. It takes no argument `columns`, so Dask's choice of those cannot change the rows."""

    request: Request
    tables: list[str]
    errors: Errors
    columns: list[_native.ColumnInfo]
    empty: pandas.DataFrame

    def __call__(self, part: Part) -> pandas.DataFrame:
        # A field may well be absent from one part, so that is not explained.
        [table] = Job(files_of(part), self.request, _native.Tables(self.tables), self.errors).run(explains=False)
        if table.rows == 0:
            return self.empty.copy()
        # A column that only nulls fill may have been given a type by guess.
        pairs = zip(self.columns, table.columns(), strict=True)
        require_same_columns(self.columns, [was if now["nulls"] == table.rows else now for was, now in pairs])
        return Table(table).to_pandas(nullable=True).astype(self.empty.dtypes.to_dict())


def read_dask(
    source: Source,
    columns: Columns = None,
    filters: Filters = None,
    *,
    part_size: int = DEFAULT_PART_SIZE,
    rows: str | None = None,
    required_columns: bool | Columns = False,
    meanings: bool = False,
    tables: Paths = None,
    errors: Errors = "warn",
) -> dask.dataframe.DataFrame:
    """Reads as `read` does, into a Dask DataFrame with a partition for each part that `split` gives.

    Integers have pandas' type `Int64`, so that all partitions agree. The workers must be able to
    reach the files and the `tables` by the same names.
    """
    import dask.dataframe

    request = make_request(columns, filters, required_columns, rows, meanings)
    errors = Reporter(errors).errors
    parts = split(source, part_size)
    if not parts:
        raise ValueError("the source has no files")
    # The first rows show the types. The workers report the damage.
    job = Job(files_of(parts), request, load_tables(tables), "ignore")
    with contextlib.closing(job.run(batch_rows=1)) as batches:
        first = next(batches)
    empty = Table(first).to_pandas(nullable=True).iloc[:0].copy()
    reader = PartReader(job.request, paths_of(tables), errors, first.columns(), empty)
    from_map: Any = dask.dataframe.from_map
    frame: dask.dataframe.DataFrame = from_map(reader, parts, meta=empty, label="read-bufr", enforce_metadata=False)
    return frame
