"""The engine behind `xarray.open_dataset(path, engine="bufr")`. Only xarray imports it."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any

import xarray

from . import _arrays, _native
from ._query import Columns, names_of
from ._read import take_inventory
from ._reporting import Errors, Reporter
from ._sources import Paths, feed, files_of, load_tables

SUFFIXES = (".bufr", ".bufr4", ".bfr", "_bufr")
STANDARD_NAMES = {"data_datetime": "time", "latitude": "latitude", "longitude": "longitude"}


class Backend(xarray.backends.BackendEntrypoint):
    """Opens soundings and occultations as arrays of profile by level."""

    description = "Open the profiles of WMO BUFR files"
    open_dataset_parameters = ("filename_or_obj", "drop_variables", "columns", "tables", "errors")

    def open_dataset(
        self,
        filename_or_obj: Any,
        *,
        drop_variables: str | Iterable[str] | None = None,
        columns: Columns = None,
        tables: Paths = None,
        errors: Errors = "warn",
    ) -> xarray.Dataset:
        """Reads a whole source. The arguments are those of `bufr.read`."""
        variables = {}
        for variable in _read_profiles(filename_or_obj, names_of(columns), load_tables(tables), errors):
            [info] = variable["table"].columns()
            values = _arrays.to_numpy(variable["table"], 0, info).reshape(variable["shape"]).copy()
            attributes = {
                "long_name": variable["title"],
                "standard_name": STANDARD_NAMES.get(info["name"]),
                "units": variable["unit"],
                "bufr_units": info["unit"],
                "bufr_descriptor": " ".join(info["descriptors"]),
            }
            known = {name: value for name, value in attributes.items() if value}
            variables[info["name"]] = xarray.Variable(variable["dimensions"], values, known)
        dataset = xarray.Dataset(variables, attrs={"featureType": "profile"})
        dataset = dataset.set_coords([name for name in STANDARD_NAMES if name in variables])
        return dataset.drop_vars(names_of(drop_variables), errors="ignore")

    def guess_can_open(self, filename_or_obj: Any) -> bool:
        """Whether the name ends as those of BUFR files do."""
        if not isinstance(filename_or_obj, str | os.PathLike):
            return False
        return os.fsdecode(filename_or_obj).lower().removesuffix(".gz").endswith(SUFFIXES)


def _read_profiles(source: Any, columns: list[str], tables: _native.Tables, errors: Errors) -> list[_native.Variable]:
    files = files_of(source)
    reporter = Reporter(errors)
    if columns:
        profiles = _native.Profiles.of_columns(columns, tables)
    else:
        files = [file.rereadable() for file in files]
        profiles = _native.Profiles.of_inventory(take_inventory(files, tables, "ignore"), tables)
    for name, damage in feed(profiles, files):
        reporter.damage(name, damage)
    variables, notices = profiles.finish()
    reporter.notices(notices)
    reporter.finish()
    return variables
