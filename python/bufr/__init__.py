"""From a WMO BUFR file to a DataFrame in one line.

    table = bufr.read("synop.bufr", ["WMO_station_id", "data_datetime", "airTemperature"])
    table.to_pandas()

`read` and `batches` give tables, and `keys` lists what they can hold. `messages` gives single
messages, `check` finds their faults, and `write` makes them. `split` and `read_dask` spread the work.
`xarray.open_dataset(path, engine="bufr")` gives profiles.
"""

from ._check import Finding, check
from ._dask import read_dask
from ._messages import Message, Value, messages
from ._native import VERSION as _VERSION
from ._read import Batches, batches, keys, read
from ._sources import Part, Source, split
from ._table import Table
from ._write import write
from .errors import (
    BufrError,
    BufrWarning,
    DamageWarning,
    DecodeError,
    EncodeError,
    InternalError,
    QueryError,
    TableError,
)

__version__ = _VERSION

__all__ = [
    "Batches",
    "BufrError",
    "BufrWarning",
    "DamageWarning",
    "DecodeError",
    "EncodeError",
    "Finding",
    "InternalError",
    "Message",
    "Part",
    "QueryError",
    "Source",
    "Table",
    "TableError",
    "Value",
    "batches",
    "check",
    "keys",
    "messages",
    "read",
    "read_dask",
    "split",
    "write",
]
