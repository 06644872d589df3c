"""CDAAC's files and the AWS archive's, against ecCodes and netCDF4."""

import json
import shutil
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from occultation import read, sections
from tools import CORPUS, Values, assert_rounded, bufr, messages

COSMIC = CORPUS / "cdaac/atmPrf_C002.2007.274.03.02.G13_2007.3200_nc"
AIRBORNE = CORPUS / "cdaac/atmPrf_N49T.2021.019.23.04.E36_0003.0025_nc"
(TWIN,) = CORPUS.glob("aws/*.nc")


def contents(path: Path) -> dict[str, Any]:
    """The global attributes and the variables, with NaN for the fill value."""
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        found = dict(file.__dict__)
        for name, variable in file.variables.items():
            values = np.asarray(variable[...], dtype=np.float64)
            found[name] = np.where(values <= -999, np.nan, values)
        return found


def edited(source: Path, name: str) -> netCDF4.Dataset:
    shutil.copyfile(source, name)
    file = netCDF4.Dataset(name, "a")
    file.set_auto_mask(False)
    return file


def add(group: Any, name: str, values: Any, unit: str, *dimensions: str) -> None:
    variable = group.createVariable(name, "f8", dimensions)
    variable[...] = values
    variable.units = unit


def eccodes_reads_each_atmprf_file() -> None:
    paths = sorted(CORPUS.glob("cdaac/*_nc"))
    assert len(paths) == 3
    for path in paths:
        # The aircraft and its centre have no codes.
        bufr("ropp2bufr", path, "-p", "0", "-u", "-o", "a.bufr", status=int(path == AIRBORNE))
        file = contents(path)
        header, bending, refractivity, retrieval, _ = sections(messages("a.bufr")[0])
        leap_seconds = 18 if path == AIRBORNE else 14
        utc = datetime(1980, 1, 6) + timedelta(seconds=file["start_time"] - leap_seconds)
        assert list(header[6:12]) == list(utc.timetuple()[:6])
        assert_rounded(header[29:31], [file["lat"], file["lon"]], 1e-5)
        x, y, z = 1000 * file["curv"]
        centre = np.hypot(x, y) * np.exp(1j * np.radians(file["lon"]))
        if path == AIRBORNE:
            # This one is Earth-fixed already.
            centre = complex(x, y)
        assert_rounded(header[31:34], [centre.real, centre.imag, z], 0.01)
        assert_rounded(header[34], 1000 * file["rfict"], 0.1)
        assert_rounded(header[35:37], [(file["azim"] + 180) % 360, 1000 * file["rgeoid"]], 0.01)
        assert bool(int(header[12]) & 8192) == (file["irs"] == -1)
        assert_rounded(bending.T[:2], [file["Lat"], file["Lon"]], 1e-5)
        assert_rounded(bending.T[2], (file["Azim"] + 180) % 360, 0.01)
        assert_rounded(bending.T[5], 1000 * file["Impact_parm"], 0.1)
        assert_rounded(bending.T[[6, 8]], [file["Bend_ang"], file["Bend_ang_stdv"]], 1e-8)
        assert_rounded(refractivity.T[0], 1000 * file["MSL_alt"], 1)
        assert_rounded(refractivity.T[[1, 3]], [file["Ref"], file["Ref_stdv"]], 1e-3)
        assert len(retrieval) == 0


def the_geometry_of_real_files_is_physical() -> None:
    """This needs no knowledge of CDAAC's conventions, and so checks our reading of them."""
    for path in [*CORPUS.glob("cdaac/atmPrf_C*_nc"), TWIN]:
        bufr("ropp2bufr", path, "-o", "a.bufr")
        header, bending, refractivity, _, _ = sections(messages("a.bufr")[0])
        latitude, longitude = np.radians(header[29:31])

        # As the ray sinks, the tangent point moves towards the receiver.
        north, east = bending[0, :2] - bending[-1, :2]
        bearing = np.arctan2(east * np.cos(latitude), north)
        assert np.cos(bearing - np.radians(np.median(bending.T[2]))) > 0

        # The centre of curvature lies one radius below the ellipsoid, along its normal.
        up = np.append(np.cos(latitude) * np.array([np.cos(longitude), np.sin(longitude)]), np.sin(latitude))
        normal = 6378137 / np.sqrt(1 - 0.00669438 * np.sin(latitude) ** 2)
        surface = normal * up * [1, 1, 1 - 0.00669438]
        np.testing.assert_allclose(header[31:34], surface - header[34] * up, rtol=0, atol=100)

        # Bouguer's rule ties the impact parameter to altitude and refractivity.
        radius = refractivity.T[0] + header[34] + header[36]
        np.testing.assert_allclose(bending.T[5], (1 + 1e-6 * refractivity.T[1]) * radius, rtol=0, atol=0.6)


def assert_same_profile(found: dict[str, Values], expected: dict[str, Values]) -> None:
    for names, tolerance in [
        ("year month day hour minute second msec overall_qual bangle bangle_opt refrac", 0),
        ("lat lon lat_tp lon_tp azimuth_tp undulation roc impact", 2e-5),
        ("alt_refrac", 0.005),
        # The archive turns the centre by the sidereal angle, which agrees to 0.02 degrees, or 12 m.
        ("r_coc", 12),
    ]:
        for name in names.split():
            np.testing.assert_allclose(found[name], expected[name], 0, tolerance, err_msg=name)


def the_aws_file_gives_the_profile_of_its_twin() -> None:
    bufr("ucar2ropp", TWIN, COSMIC, "-o", "both.nc", "--umarf", "both.json")
    assert_same_profile(read("both.nc", 0), read("both.nc", 1))
    np.testing.assert_allclose(read("both.nc", 1)["dry_temp"], contents(COSMIC)["Temp"][::-1] + 273.15)
    (attributes,) = json.loads(Path("both.json").read_text())
    assert attributes["LODT"] == ["2007-10-01T03:02:26Z"] * 2
    assert attributes["ASTI"] == "C002"
    assert attributes["APAS"] == Path("both.nc").stat().st_size

    bufr("ropp2bufr", TWIN, "-p", "0", "-o", "a.bufr")
    file = contents(TWIN)
    header, bending, refractivity, _, _ = sections(messages("a.bufr")[0])
    assert list(header[[0, 2, 21]]) == [741, 60, 13]
    assert_rounded(header[31:34], file["centerOfCurvature"], 0.01)
    assert_rounded(bending.T[2], file["orientation"], 0.01)
    assert_rounded(bending.T[5], file["impactParameter"], 0.1)
    assert_rounded(bending.T[6], file["bendingAngle"], 1e-8)
    assert_rounded(refractivity.T[1], file["refractivity"], 1e-3)


def the_archives_second_version_has_groups() -> None:
    old = contents(TWIN)
    with netCDF4.Dataset("new.nc", "w") as file:
        file.setncatts({"receiver": "spireS117", "transmitter": "E05", "institution": "ucar"})
        add(file, "time", old["refTime"], "GPS seconds")
        add(file, "reference_latitude", old["refLatitude"], "degrees north")
        add(file, "reference_longitude", old["refLongitude"], "degrees east")
        add(file, "setting", 0, "")
        before = file.createGroup("pre_Abel")
        before.createDimension("impact", len(old["impactParameter"]))
        before.createDimension("signal", 2)
        add(before, "geoid_undulation", old["undulation"], "m")
        add(before, "radius_of_curvature", old["radiusOfCurvature"], "m")
        add(before, "impact_parameter", old["impactParameter"], "m", "impact")
        add(before, "bending_angle", old["bendingAngle"], "radians", "impact")
        add(before, "carrier_frequency", [1.2276e9, 1.57542e9], "Hz", "signal")
        raw = np.outer(old["bendingAngle"], [1.02, 1.01])
        add(before, "raw_bending_angle", raw, "radians", "impact", "signal")
        after = file.createGroup("post_Abel")
        after.createDimension("level", len(old["altitude"][::3]))
        for name in ["altitude", "refractivity", "latitude", "longitude", "orientation"]:
            add(after, name, old[name][::3], "", "level")
    bufr("ucar2ropp", "new.nc", "-o", "a.nc")
    found = read("a.nc")
    assert found["pcd"] == 4
    np.testing.assert_array_equal([found["bangle_L2"], found["bangle_L1"]], raw.T)
    np.testing.assert_array_equal(found["refrac"], old["refractivity"][::3])
    geoid = old["radiusOfCurvature"] + old["undulation"]
    impact = ((1 + 1e-6 * old["refractivity"]) * (old["altitude"] + geoid))[::3]
    expected = np.interp(found["impact"], impact, old["latitude"][::3], left=np.nan, right=np.nan)
    assert_rounded(found["lat_tp"], expected, 1e-6)
    bufr("ropp2bufr", "a.nc", "-o", "a.bufr")
    assert list(sections(messages("a.bufr")[0])[0][[0, 1, 20, 21]]) == [269, 530, 403, 5]


def each_meaning_of_the_impact_height_is_recognised() -> None:
    old = contents(COSMIC)
    for base in [old["rfict"], old["rfict"] + old["rgeoid"]]:
        with edited(COSMIC, "new.nc") as file:
            file.renameVariable("Impact_parm", "Impact_height")
            file["Impact_height"][:] = old["Impact_parm"] - base
        bufr("ucar2ropp", "new.nc", "-u", "-o", "a.nc")
        assert_rounded(read("a.nc")["impact"], 1000 * old["Impact_parm"], 1e-3)
    with edited(AIRBORNE, "new.nc") as file:
        file["Impact_parm"][:] = -999
    bufr("ucar2ropp", "new.nc", "-u", "-o", "a.nc")
    assert_rounded(read("a.nc")["impact"], 1000 * contents(AIRBORNE)["Impact_parm"], 1)
    with netCDF4.Dataset("new.nc", "a") as file:
        file["Ref"][:] = -999
    assert "taken to count from rfict," in bufr("ucar2ropp", "new.nc", "-u", "-o", "a.nc", status=1)
    assert_rounded(read("a.nc")["impact"], 1000 * contents(AIRBORNE)["Impact_parm"], 1)


def a_wetpf2_file_joins_its_atmprf_file() -> None:
    altitude = np.arange(0.5, 12, 0.5)
    pressure = 1000 * np.exp(-altitude / 7.5)
    vapour = 20 * np.exp(-altitude / 2)
    with netCDF4.Dataset("wet.nc", "w") as file:
        file.setncatts({"fileStamp": "C002.2007.274.03.02.G13", "lat": "45.5", "lon": "26.2", "bad": "1"})
        file.createDimension("MSL_alt", len(altitude))
        add(file, "MSL_alt", altitude, "km", "MSL_alt")
        add(file, "Pres", pressure, "mb", "MSL_alt")
        add(file, "Vp", vapour, "mb", "MSL_alt")
        add(file, "Temp", 20 - 6 * altitude, "Celsius_degree", "MSL_alt")
    other = CORPUS / "cdaac/atmPrf_C002.2007.274.03.31.G28_2007.3200_nc"
    orders: list[list[str | Path]] = [[COSMIC, other, "wet.nc"], ["wet.nc", other, COSMIC]]
    for paths in orders:
        bufr("ropp2bufr", *paths, "-o", "a.bufr")
        joined, alone = (sections(message) for message in messages("a.bufr"))
        header, bending, _, retrieval, _ = joined
        assert len(bending) > 300 and len(alone[3]) == 0
        assert header[11] == 26 and int(header[12]) == 32768 + 512 + 256
        np.testing.assert_allclose(retrieval.T[0], 1000 * altitude / (1 + altitude / 6367), atol=1)
        assert_rounded(retrieval.T[1], 100 * pressure, 10)
        assert_rounded(retrieval.T[2], 293.15 - 6 * altitude, 0.1001)
        assert_rounded(retrieval.T[3], 0.621971 * vapour / (pressure - 0.378029 * vapour), 1e-5)
    assert "drew 1 occultation" in bufr("plot", "wet.nc", COSMIC, "-o", "a.svg")
    assert "taken from fileStamp" in bufr("ucar2ropp", "wet.nc", "-o", "a.nc")
    assert read("a.nc")["second"] == 46


def marks_and_wrong_units_never_become_values() -> None:
    with edited(COSMIC, "new.nc") as file:
        file["Bend_ang"][:4] = [-2e-6, -999, 5, np.nan]
        file["Ref"].units = "furlongs"
        file["Temp"].units = "K"
        file.rgeoid = -999.0
    report = bufr("ucar2ropp", "new.nc", "-u", "-o", "a.nc", status=1)
    assert "1 x Bend_ang is outside" in report
    assert 'UCAR): the unit "furlongs" of Ref' in report
    assert 'UCAR): Temp contradicts its unit "K"' in report
    found = read("a.nc")
    np.testing.assert_array_equal(found["bangle"][:4], [-2e-6, np.nan, np.nan, np.nan])
    assert all(np.isnan(found[name]).all() for name in ["refrac", "dry_temp", "undulation"])

    with edited(COSMIC, "new.nc") as file:
        file["MSL_alt"].units = "m"
    assert "the unit of one of the two may be wrong" in bufr("ucar2ropp", "new.nc", "-o", "a.nc", status=1)
    assert "limit is 100" in bufr("ucar2ropp", COSMIC, "--max-levels", "100", "-o", "a.nc", status=3)


def thinning_can_count_from_the_geoid() -> None:
    Path("heights.dat").write_text("Title=Two\nMethod=LOG\nNlevels=2\nHlevels=\n5000.0\n9000.0\n")
    bufr("ucar2ropp", COSMIC, "-p", "heights.dat", "-i", "-o", "a.nc")
    found = read("a.nc")
    geoid = found["roc"] + found["undulation"]
    assert_rounded(found["impact"] - geoid, [5000, 9000], 1e-6)
    assert_rounded((1 + 1e-6 * found["refrac"]) * (found["alt_refrac"] + geoid), found["impact"], 0.2)
