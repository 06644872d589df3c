"""Files that the netCDF library has written, or reads after us."""

import gzip
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from tools import bufr, messages

LEVELS = 4


def create(path: str, form: Any, records: int = 1, **options: Any) -> netCDF4.Dataset:
    """A synthetic file with refractivity in single precision, still open. Each profile differs."""
    file = netCDF4.Dataset(path, "w", format=form)
    file.setncatts({"processing_centre": "DMI", "software_version": "V11.0"})
    for name, size in [("dim_unlim", None), ("dim_char04", 5), ("dim_lev2a", LEVELS)]:
        file.createDimension(name, size)
    for name, text in [("leo_id", b"META\0"), ("gns_id", b"G007\0")]:
        variable = file.createVariable(name, "S1", ("dim_unlim", "dim_char04"))
        variable[:] = np.tile(np.frombuffer(text, "S1"), (records, 1))
    time = {"year": 2024, "month": 3, "day": 1, "hour": 12, "minute": 0, "second": 7, "msec": 0, "pcd": 0}
    for name, value in time.items():
        file.createVariable(name, "i4", ("dim_unlim",))[:] = np.full(records, value)
    for name in ["alt_refrac", "geop_refrac", "refrac", "refrac_sigma", "refrac_qual"]:
        variable = file.createVariable(name, "f4", ("dim_unlim", "dim_lev2a"), **options)
        variable[:] = np.tile(np.arange(1.0, LEVELS + 1), (records, 1))
    file["refrac"][:] = np.arange(records * LEVELS).reshape(records, LEVELS) / 8 + 1
    return file


def contents(path: str) -> dict[str, Any]:
    """The format, all attributes, and the first record."""
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        found = {"format": file.data_model, **{f":{key}": str(it) for key, it in file.__dict__.items()}}
        for name, variable in file.variables.items():
            found[name] = np.asarray(variable[0]).tolist()
            found.update({f"{name}:{key}": str(it) for key, it in variable.__dict__.items()})
        return found


def each_profile_of_a_netcdf4_file_gets_its_own_values() -> None:
    with create("many.nc", "NETCDF4", records=50, zlib=True) as file:
        # This makes a record so large that only a few are read ahead at a time.
        file.createDimension("wide", 300_000)
        file.createVariable("unused", "f4", ("dim_unlim", "wide"), zlib=True)
    bufr("ropp2bufr", "many.nc", "-o", "out")
    found = [message.values("atmosphericRefractivity")[::2] for message in messages("out")]
    np.testing.assert_array_equal(np.ravel(found), np.arange(50 * LEVELS) / 8 + 1)


def a_filter_that_we_lack_is_named() -> None:
    for compression in ["zstd", "bzip2"]:
        with create("packed.nc", "NETCDF4", records=3) as file:
            file.createDimension("dim_lev2b", 1000)
            options: dict[str, Any] = {"compression": compression}
            file.createVariable("geop", "f8", ("dim_unlim", "dim_lev2b"), **options)[:] = np.ones((3, 1000))
        errors = bufr("ropp2bufr", "packed.nc", status=3)
        assert errors.count(f"compressed with {compression}") == 1, errors


def gzip_may_be_padded_with_zeros() -> None:
    create("plain.nc", "NETCDF3_CLASSIC").close()
    Path("padded.nc.gz").write_bytes(gzip.compress(Path("plain.nc").read_bytes()) + bytes(512))
    bufr("ropp2bufr", "padded.nc.gz", "-o", "out")
    assert messages("out")[0].values("atmosphericRefractivity")[2] == 1.125


def appending_loses_nothing_or_leaves_the_file_whole() -> None:
    create("plain.nc", "NETCDF3_CLASSIC").close()
    bufr("ropp2bufr", "plain.nc", "-o", "plain.bufr")
    for form in ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET"]:
        with create("old.nc", form) as file:
            file.setncatts({"title": "Mine", "history": "Søren", "orbits": np.array([7, 8], "i2")})
            file["refrac"].setncatts({"comment": "note", "long_name": "N", "weight": np.float32(0.1)})
            file["alt_refrac"].units = "m"
            # A level without a height, and a time without leap seconds.
            file["alt_refrac"][0, 1] = -99999000.0
            file.createVariable("start_time", "f8", ("dim_unlim",))[:] = [762_609_607.0]
        before = contents("old.nc")
        # The file has V11.0 from DMI, and the message gives V11.000 from DMI  (ROM SAF).
        bufr("bufr2ropp", "plain.bufr", "-a", "-o", "old.nc")
        after = contents("old.nc")
        assert {key: after[key] for key in before} == before
        with netCDF4.Dataset("old.nc") as file:
            np.testing.assert_array_equal(file["refrac"][1], [1, 1.125, 1.25, 1.375])

    refused: list[tuple[str, dict[str, Any], str]] = [
        ("NETCDF4", {}, "netCDF-4"),
        ("NETCDF4_CLASSIC", {}, "netCDF-4"),
        ("NETCDF3_CLASSIC", {"units": "km"}, "variable alt_refrac"),
        ("NETCDF3_CLASSIC", {"scale_factor": 2.0}, "variable alt_refrac"),
        ("NETCDF3_CLASSIC", {"valid_max": 9.0}, "attribute alt_refrac:valid_max"),
        ("NETCDF3_CLASSIC", {"valid_range": [0.0, 2.0]}, "invalid values"),
    ]
    for form, attributes, words in refused:
        with create("old.nc", form) as file:
            file["alt_refrac"].setncatts(attributes)
        octets = Path("old.nc").read_bytes()
        errors = bufr("bufr2ropp", "plain.bufr", "-a", "-o", "old.nc", status=3)
        assert words in errors, errors
        assert Path("old.nc").read_bytes() == octets
