"""The occultation chain against ecCodes, netCDF4 and NumPy."""

import re
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from tools import CORPUS, Message, Values, assert_rounded, bufr, headings, messages

REAL = CORPUS / "ropp/ropp11_cosmic_20090107.nc"
REAL_MESSAGES = sorted(
    path for path in CORPUS.glob("ro/*") if not path.name.startswith("synthetic") and path.suffix != ".gz"
)


def read(path: str | Path, record: int = 0) -> dict[str, Values]:
    """The numeric variables of one profile, with NaN outside their valid ranges."""
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        variables = {}
        for name, variable in file.variables.items():
            if "valid_range" in variable.ncattrs():
                low, high = variable.valid_range
                values = np.asarray(variable[record], dtype=np.float64)
                valid = (values >= low) & (values <= high)
                variables[name] = np.where(valid, values, np.nan)
        return variables


def copy(path: str, form: Any, records: int = 1, **options: Any) -> netCDF4.Dataset:
    """The real file as netCDF4 writes it, still open."""
    target = netCDF4.Dataset(path, "w", format=form)
    with netCDF4.Dataset(REAL) as source:
        source.set_auto_mask(False)
        target.setncatts(source.__dict__)
        for name, dimension in source.dimensions.items():
            size = None if dimension.isunlimited() else len(dimension)
            target.createDimension(name, size)
        for name, old in source.variables.items():
            new = target.createVariable(name, old.dtype, old.dimensions, **options)
            new[:] = np.repeat(old[:], records, axis=0)
            for key, value in old.__dict__.items():
                new.setncattr(key, value)
    target.set_auto_maskandscale(False)
    return target


def sections(message: Message) -> list[Values]:
    """Header, levels 1b, 2a and 2b with a row for each level, and surface."""
    values = message.values("numericValues")
    parts, rest = [values[:37]], values[37:]
    for width in [5 + 6 * int(np.nan_to_num(rest[4])), 6, 10]:
        end = 1 + int(rest[0]) * width
        parts.append(rest[1:end].reshape(-1, width))
        rest = rest[end:]
    return [*parts, rest]


def assert_same(file: dict[str, Values], message: Message) -> None:
    """Each variable of a profile has its value in the message, to BUFR's precision."""
    header, bending, refractivity, retrieval, surface = sections(message)
    for names, columns, step in [
        ("year month day hour minute", header[6:11], 1e-9),
        ("overall_qual", header[13:14], 1),
        ("time_offset", header[28:29], 1e-3),
        ("lat lon", header[29:31], 1e-5),
        ("r_coc", header[None, 31:34], 0.01),
        ("azimuth undulation", header[35:37], 0.01),
        ("roc", header[34:35], 0.1),
        ("lat_tp lon_tp", bending.T[:2], 1e-5),
        ("azimuth_tp", bending.T[2:3], 0.01),
        ("bangle_qual", bending.T[-1:], 1),
        ("alt_refrac refrac_qual", refractivity.T[[0, 5]], 1),
        ("refrac refrac_sigma", refractivity.T[[1, 3]], 1e-3),
    ]:
        for name, column in zip(names.split(), columns, strict=True):
            assert_rounded(column, file[name], step)
    assert_rounded(header[11], file["second"] + file["msec"] / 1000, 1e-3)
    assert f"{int(header[12]):016b}"[::-1] == f"{int(file['pcd']):016b}"
    for name, at, step in [
        ("r_leo", 14, 0.01),
        ("v_leo", 17, 1e-5),
        ("r_gns", 22, 0.1),
        ("v_gns", 25, 1e-5),
    ]:
        assert_rounded(header[at : at + 3], file[name][:, 0], step)
    for at, suffix in zip(range(len(bending.T) - 7, 0, -6), ["", "_L2", "_L1"], strict=False):
        assert_rounded(bending[:, at + 1], file[f"impact{suffix}"], 0.1)
        assert_rounded(bending[:, at + 2], file[f"bangle{suffix}"], 1e-8)
        assert_rounded(bending[:, at + 4], file[f"bangle{suffix}_sigma"], 1e-8)
    if len(retrieval):
        names = "geop press temp shum press_sigma temp_sigma shum_sigma meteo_qual"
        found = retrieval[:, [0, 1, 2, 3, 5, 6, 7, 9]]
        found *= [1, 0.01, 1, 1000, 0.01, 1, 1000, 1]
        assert_rounded(found.T, [file[name] for name in names.split()], 1e-9)
        names = "geop_sfc press_sfc press_sfc_sigma press_sfc_qual"
        found = surface[[1, 2, 4, 6]] * [1, 0.01, 0.01, 1]
        assert_rounded(found, [file[name] for name in names.split()], 1e-9)


def eccodes_reads_the_real_ropp_file() -> None:
    bufr("ropp2bufr", REAL, "-p", "0", "-o", "out")
    [message] = messages("out")
    keys = (
        "edition bufrHeaderCentre dataCategory internationalDataSubCategory "
        "dataSubCategory masterTablesVersionNumber typicalDate typicalSecond "
        "satelliteIdentifier satelliteInstruments satelliteClassification"
    )
    assert message.integers(keys) == [4, 60, 3, 50, 14, 12, 20090107, 59, 740, 102, 401]
    assert sections(message)[1].shape == (1124, 23)
    assert_same(read(REAL), message)


def real_occultations_survive_with_their_headings() -> None:
    assert len(REAL_MESSAGES) == 3
    for path in REAL_MESSAGES:
        bufr("bufr2ropp", path, "-o", "back.nc")
        bufr("ropp2bufr", "back.nc", "-p", "0", "-gi", "-t", "-1:00", "--max-size", "500000", "-o", "again")
        # UCAR rounds the start to a minute where ROPP cuts it, so times may differ.
        real = re.findall(rb"IUT.14 .... \d{4}", path.read_bytes())
        assert [line[:-2].encode() for line in headings("again")] == real

        # The differences that the manual lists, as far as these files have them.
        header, bending, refractivity, retrieval, surface = sections(messages(path)[0])
        if len(bending.T) == 23 and np.isnan(bending[:, [6, 12]]).all():
            bending = np.delete(bending, np.s_[4:16], axis=1)
            bending[:, 3] = 1
        placed = [rows[~np.isnan(rows[:, 0])] for rows in (refractivity, retrieval)]
        expected = [header, bending, *placed, surface]
        for found, part in zip(sections(messages("again")[0]), expected, strict=True):
            np.testing.assert_array_equal(found, part, err_msg=str(path))


def eccodes_reads_the_codes_of_a_commercial_occultation() -> None:
    with copy("copy.nc", "NETCDF3_CLASSIC") as file:
        file["leo_id"][0] = np.frombuffer(b"0269\0", "S1")
        file.processing_centre = "0178 Spire"
        extras = {"satellite_sub_id": 117, "instrument_type": 7, "instrument": 530, "time_significance": 25}
        for name, code in extras.items():
            file.createVariable(f"bufr_{name}", "i4", ("dim_unlim",))[:] = [code]
    bufr("ropp2bufr", "copy.nc", "-o", "first")
    bufr("bufr2ropp", "first", "-o", "back.nc")
    bufr("ropp2bufr", "back.nc", "-o", "again")
    [message] = messages("again")
    assert message.values("unexpandedDescriptors").tolist() == [1016, 2006, 310026]
    values = message.values("numericValues")
    assert values[[0, 1, 2, 3, 4, 7]].tolist() == [117, 7, 269, 530, 178, 25]
    np.testing.assert_array_equal(values, messages("first")[0].values("numericValues"))


def netcdf4_reads_our_files() -> None:
    for path in REAL_MESSAGES:
        bufr("bufr2ropp", path, "-o", "one.nc")
        assert_same(read("one.nc"), messages(path)[0])
    # These come from two centres, and a file can name only one.
    bufr("bufr2ropp", *REAL_MESSAGES, "-m", "-o", "all.nc", status=1)
    last, padded = read("one.nc")["bangle"], read("all.nc", 2)["bangle"]
    np.testing.assert_array_equal(padded, np.append(last, [np.nan] * 53))

    bufr("ropp2bufr", REAL, "-p", "0", "-o", "real.bufr")
    bufr("bufr2ropp", "real.bufr", "-o", "real.nc")
    # The altitude was rounded to a metre on its way.
    assert_rounded(read("real.nc")["geop_refrac"], read(REAL)["geop_refrac"], 1.02)
    with netCDF4.Dataset("real.nc") as ours, netCDF4.Dataset(REAL) as theirs:
        for name, variable in ours.variables.items():
            assert variable.dimensions == theirs[name].dimensions, name
            assert variable.__dict__.get("units") == theirs[name].__dict__.get("units")
        for name in ["start_time", "time"]:
            assert_rounded(ours[name][:], theirs[name][:], 1e-3)
        assert ours["occ_id"][:].tobytes() == theirs["occ_id"][:].tobytes()


def we_read_each_format_of_netcdf4() -> None:
    bufr("ropp2bufr", REAL, REAL, "-o", "expected")
    forms: list[tuple[str, dict[str, Any]]] = [
        ("NETCDF3_CLASSIC", {}),
        ("NETCDF3_64BIT_OFFSET", {}),
        ("NETCDF3_64BIT_DATA", {}),
        ("NETCDF4_CLASSIC", {}),
        ("NETCDF4_CLASSIC", {"zlib": True, "fletcher32": True}),
        ("NETCDF4", {"zlib": True}),
    ]
    for form, options in forms:
        copy("copy.nc", form, records=2, **options).close()
        bufr("ropp2bufr", "copy.nc", "-o", "found")
        assert Path("found").read_bytes() == Path("expected").read_bytes(), form


def we_honour_units_ranges_and_packing() -> None:
    with copy("copy.nc", "NETCDF4_CLASSIC") as file:
        for name, unit, factor in [("impact", "km", 1e-3), ("bangle", "mrad", 1e3)]:
            file[name][:] = file[name][:] * factor
            file[name].units = unit
            file[name].valid_range = file[name].valid_range * factor
        file["refrac"].valid_range = [0.0, 100.0]
        file["roc"][:] = (file["roc"][:] - 6e6) / 4
        file["roc"].setncatts({"scale_factor": 4.0, "add_offset": 6e6})
        file["lon"][:] = 200.25
        file["year"][:] = 9999
        file["r_leo"].reference_frame = "ECI"
        file["azimuth"].units = "furlongs"
    errors = bufr("ropp2bufr", "copy.nc", "-p", "0", "-o", "out", status=1)
    expected = read(REAL)
    refused = expected["refrac"] > 100
    expected["refrac"][refused] = expected["r_leo"][:] = np.nan
    expected.update(lon=np.array(-159.75), azimuth=np.array(np.nan))
    assert_same(expected, messages("out")[0])
    for words in [f"{refused.sum()} x refrac is outside", '"ECI"', '"furlongs"']:
        assert words in errors, errors


def numpy_interpolates_alike() -> None:
    heights = np.arange(3000.0, 30000.0, 250.0)
    lines = ["Method=LOG", f"Nlevels={len(heights)}", "Hlevels=", *map(str, heights)]
    Path("heights.dat").write_text("\n".join(lines))
    bufr("ropp2bufr", REAL, "-p", "heights.dat", "-o", "out")
    _, bending, refractivity, _, _ = sections(messages("out")[0])
    file = read(REAL)
    impacts, geoid = heights + file["roc"], file["roc"] + file["undulation"]
    angles = np.exp(np.interp(impacts, file["impact"], np.log(abs(file["bangle"]))))
    assert_rounded(bending[:, 17], impacts, 0.1)
    assert_rounded(bending[:, 18], angles, 1e-8)
    radii = (1 + 1e-6 * file["refrac"]) * (file["alt_refrac"] + geoid)
    refrac = np.exp(np.interp(impacts, radii, np.log(file["refrac"])))
    assert_rounded(refractivity[:, 1], refrac, 1e-3)
    assert_rounded(refractivity[:, 0], impacts / (1 + 1e-6 * refrac) - geoid, 1)


def an_absurd_netcdf4_file_is_refused() -> None:
    for records, levels in [(1, 2_000_000_000), (2_000_000_000, 1), (1, 600_000)]:
        with netCDF4.Dataset("absurd.nc", "w", format="NETCDF4_CLASSIC") as file:
            for name, size in [("n", records), ("text", 5), ("levels", levels)]:
                file.createDimension(name, size)
            file.createVariable("leo_id", "S1", ("n", "text"), zlib=True)
            file.createVariable("impact", "f8", ("n", "levels"), zlib=True)
        errors = bufr("ropp2bufr", "absurd.nc", status=3)
        assert "claims" in errors or "the limit is" in errors, errors
