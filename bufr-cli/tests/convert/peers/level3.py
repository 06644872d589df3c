"""`bufr grid` against NumPy, which gets its profiles from ecCodes and netCDF4, and against xarray."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import eccodes
import netCDF4
import numpy as np
import xarray
from cdaac import TWIN, contents
from occultation import REAL, read, sections
from tools import CORPUS, Message, Values, bufr, messages

HEIGHTS = np.linspace(0, 50_000, 251)
LETTERS = {"BEN": "b", "REF": "r", "T": "t", "Q": "h", "GPH": "z"}
METOP = CORPUS / "ro/IUTG14_EKMI_20150317_from_EGRR.gts"
COSMIC = CORPUS / "ro/bfrPrf_C001.2016.160.00.04.G10_0001.0007_bufr"
NOT_NOMINAL = 32768


@dataclass
class Profile:
    month: str
    latitude: float
    # For each variable, the heights, values and errors of its levels.
    levels: dict[str, tuple[Values, Values, Values]]


def altitude(geopotential_height: Values, latitude: float) -> Values:
    """By WGS 84's normal gravity, and Mahoney's effective radius."""
    sine2 = np.sin(np.radians(latitude)) ** 2
    gravity = 9.7803253359 * (1 + 0.00193185265241 * sine2) / np.sqrt(1 - 0.00669437999013 * sine2)
    radius = 6378137 / (1.0068025972 - 0.0067056213 * sine2)
    return np.asarray(radius / (gravity * radius / (9.80665 * geopotential_height + 1e-300) - 1))


def from_ropp(file: dict[str, Any]) -> Profile:
    levels = {
        "BEN": (file["impact"] - file["roc"] - file["undulation"], file["bangle"], file["bangle_sigma"]),
        "REF": (file["alt_refrac"], file["refrac"], file["refrac_sigma"]),
    }
    if "geop" in file:
        with np.errstate(divide="ignore", over="ignore"):
            heights = altitude(file["geop"], file["lat"])
            pressure_heights = 7000 * np.log(1013.25 / file["press"])
        levels["T"] = (heights, file["temp"], file["temp_sigma"])
        levels["Q"] = (heights, file["shum"], file["shum_sigma"])
        levels["GPH"] = (pressure_heights, file["geop"], file["geop_sigma"])
    return Profile(f"{file['year']:.0f}{file['month']:02.0f}", float(file["lat"]), levels)


def from_message(message: Message) -> Profile:
    header, bending, refractivity, retrieval, _ = sections(message)
    assert (bending.T[-7] == 0).all(), "the corrected angle comes last"
    file = dict(zip(["year", "month", "lat", "roc", "undulation"], header[[6, 7, 29, 34, 36]], strict=True))
    for names, columns in [
        ("impact bangle bangle_sigma", bending.T[[-6, -5, -3]]),
        ("alt_refrac refrac refrac_sigma", refractivity.T[[0, 1, 3]]),
        ("geop temp temp_sigma", retrieval.T[[0, 2, 6]]),
        ("shum shum_sigma", 1000 * retrieval.T[[3, 7]]),
        ("press geop_sigma", np.array([retrieval.T[1] / 100, np.full(len(retrieval), np.nan)])),
    ]:
        file.update(zip(names.split(), columns, strict=True))
    return from_ropp(file)


def from_atmprf(path: Path) -> Profile:
    file = contents(path)
    heights = 1000 * (file["Impact_parm"] - file["rfict"] - file["rgeoid"])
    levels = {
        "BEN": (heights, file["Bend_ang"], file["Bend_ang_stdv"]),
        "REF": (1000 * file["MSL_alt"], file["Ref"], file["Ref_stdv"]),
    }
    return Profile(f"{file['year']:.0f}{file['month']:02.0f}", file["lat"], levels)


def interpolated(name: str, heights: Values, values: Values, errors: Values) -> Values:
    """The values and the errors on the grid. These profiles have no gaps."""
    is_usable = np.isfinite(heights + values)
    if not is_usable.any():
        return np.full((2, len(HEIGHTS)), np.nan)
    heights, groups = np.unique(heights[is_usable], return_inverse=True)
    values, errors = (np.bincount(groups, it[is_usable]) / np.bincount(groups) for it in [values, errors])

    def along(series: Values) -> Values:
        return np.asarray(np.interp(HEIGHTS, heights, series, left=np.nan, right=np.nan))

    result = along(values)
    if name in ["BEN", "REF"]:
        logarithmic = np.exp(along(np.log(np.where(values > 0, values, np.nan))))
        result = np.where(np.isnan(logarithmic), result, logarithmic)
    if name == "Q":
        result[HEIGHTS > 12_000] = np.nan
    return np.array([result, along(errors)])


def statistics(name: str, profiles: list[Profile]) -> dict[str, Values]:
    """Each value gets its own weight, as the formulas are written."""
    found = {suffix: np.full((251, 36), np.nan) for suffix in ["", "_stdev", "_obssig"]}
    found["_num"] = np.zeros((251, 36))
    latitudes = np.array([profile.latitude for profile in profiles])
    values, errors = np.stack([interpolated(name, *profile.levels[name]) for profile in profiles], axis=-1)
    for band, south in enumerate(range(-90, 90, 5)):
        sines = np.sin(np.radians([south, south + 2.5, south + 5]))
        shares = np.diff(sines) / (sines[2] - sines[0])
        is_inside = (latitudes >= south) & (latitudes < south + 5)
        for level in np.flatnonzero(np.isfinite(values[:, is_inside]).any(axis=1)):
            chosen = is_inside & np.isfinite(values[level])
            x, n = values[level, chosen], chosen.sum()
            halves = (latitudes[chosen] >= south + 2.5).astype(int)
            w = shares[halves] * n / np.bincount(halves)[halves]
            mean = np.average(x, weights=w)
            found[""][level, band] = mean
            found["_num"][level, band] = n
            found["_obssig"][level, band] = np.linalg.norm(w * errors[level, chosen]) / w.sum()
            if n > 1:
                variance = np.average((x - mean) ** 2, weights=w) * n / (n - 1)
                found["_stdev"][level, band] = np.sqrt(variance)
    return found


def assert_grids(folder: str, profiles: list[Profile]) -> None:
    """The folder has just the grids that these profiles give."""
    checked = []
    for month in {profile.month for profile in profiles}:
        for name, letter in LETTERS.items():
            chosen = [profile for profile in profiles if profile.month == month and name in profile.levels]
            if not chosen:
                continue
            (path,) = Path(folder).glob(f"zgrid_o{letter}g*_{month}_O_0000_0010.nc")
            checked.append(path)
            expected = statistics(name, chosen)
            # Single precision, and for a deviation the last digits of the values.
            floor = 1e-9 * np.nanmax(expected[""])
            with xarray.open_dataset(path) as file:
                assert file.time.dt.strftime("%Y%m").item() == month
                assert file[f"{name}_samperr"].isnull().all()
                for suffix, values in expected.items():
                    found = file[name + suffix].squeeze(["time", "lon"])
                    np.testing.assert_allclose(found, values, 1e-6, floor, err_msg=f"{path} {suffix}")
    assert sorted(checked) == sorted(Path(folder).glob("zgrid*"))


def write_synthetic(path: str) -> None:
    """Two real messages, which ecCodes moves about and perturbs. Every seventh is flagged as bad."""
    random = np.random.default_rng(3)
    with open(path, "wb") as file:
        for index in range(36):
            (message,) = messages([METOP, COSMIC][index % 2])
            header = {
                "year": 2016,
                "month": 2 + index % 3 // 2,
                "latitude": random.choice([-90, -5, 60]) + random.uniform(0, 5),
                "longitude": random.uniform(-180, 180),
                "geoidUndulation": random.uniform(-90, 90),
                "radioOccultationDataQualityFlags": (NOT_NOMINAL if index % 7 == 6 else 0) + index % 2 * 8192,
            }
            for key, value in header.items():
                eccodes.codes_set(message.handle, f"#1#{key}", value)
            for key in ["bendingAngle", "atmosphericRefractivity", "airTemperature", "specificHumidity"]:
                values = message.values(key) * random.uniform(0.95, 1.05)
                if key == "bendingAngle":
                    # This makes the highest angles negative.
                    values[::2] -= random.uniform(0, 4e-5)
                stored = np.nan_to_num(values, nan=eccodes.CODES_MISSING_DOUBLE)
                eccodes.codes_set_array(message.handle, key, stored)
            eccodes.codes_set(message.handle, "pack", 1)
            eccodes.codes_write(message.handle, file)


def numpy_grids_messages_alike() -> None:
    write_synthetic("all.bufr")
    nominal = [it for it in messages("all.bufr") if not int(sections(it)[0][12]) & NOT_NOMINAL]
    profiles = [from_message(message) for message in nominal]
    assert "wrote 10 grids from 31 of 36 occultations" in bufr("grid", "all.bufr", "-o", "bufr")
    assert_grids("bufr", profiles)
    bufr("bufr2ropp", "all.bufr", "-m", "-o", "all.nc", status=1)
    bufr("grid", "all.nc", "-o", "ropp")
    assert_grids("ropp", profiles)

    headers = np.array([sections(message)[0] for message in nominal])
    headers = headers[headers.T[7] == 2]
    with xarray.open_dataset("bufr/trace_orgmul_multi_201602_O_0000_0010.nc") as trace:
        assert (trace.year, trace.month, trace.mission) == (2016, 2, b"multi")
        assert list(trace.leo_id) == [{3: b"METB", 4: b"META", 740: b"C001"}[it] for it in headers.T[0]]
        assert list(trace.gns_id) == [b"G%03d" % it for it in headers.T[21]]
        assert trace.occ_id[0].item().startswith(b"OC_20160217111739_MET")
        found = [trace[name] for name in ["day", "hour", "mnt", "sec"]]
        np.testing.assert_array_equal(found, np.floor(headers.T[8:12]))
        np.testing.assert_allclose([trace.lat, trace.az], headers.T[[29, 35]], 1e-6)
        np.testing.assert_allclose(trace.lon, headers.T[30] % 360, 1e-6)
        np.testing.assert_array_equal(trace.rising, headers.T[12] == 8192)


def numpy_grids_netcdf_files_alike() -> None:
    paths = sorted(CORPUS.glob("cdaac/*_nc"))
    bufr("grid", REAL, *paths, "-o", "all")
    assert_grids("all", [from_ropp(read(REAL)), *map(from_atmprf, paths)])

    file = contents(TWIN)
    heights = file["impactParameter"] - file["radiusOfCurvature"] - file["undulation"]
    levels = {
        "BEN": (heights, file["bendingAngle"], np.nan * heights),
        "REF": (file["altitude"], file["refractivity"], np.nan * file["altitude"]),
    }
    bufr("grid", TWIN, "-o", "aws")
    assert_grids("aws", [Profile("200710", float(file["refLatitude"]), levels)])


def the_files_have_the_layout_of_the_specification() -> None:
    specification = (CORPUS.parent / "specs/rom-saf-product-formats.txt").read_text()
    bufr("grid", METOP, "--mode", "R", "--software-version", "2304")
    for kind in ["zgrid", "trace"]:
        listing = specification.split(f"netcdf {kind}_rrgmet")[1].split("software_version")[0]
        variables = re.findall(r"^\s*(char|int|float) (\w+)(?:\((.*)\))? ;", listing, re.MULTILINE)
        with netCDF4.Dataset(f"{kind}_rrgmet_metop_201503_R_2304_0010.nc") as file:
            types = {"S1": "char", "i4": "int", "f4": "float"}
            assert variables == [
                (types[it.dtype.str[1:]], name, ", ".join(it.dimensions)) for name, it in file.variables.items()
            ]
            for name, key, text in re.findall(r"^\s*(\w+):(\w+) = (.*) ;", listing, re.MULTILINE):
                found = file[name].getncattr(key)
                if text.startswith('"'):
                    assert found == text.strip('"').removesuffix(" (sampling error corrected)")
                else:
                    assert found.dtype == file[name].dtype
                    assert list(np.atleast_1d(found)) == [float(it.rstrip("f")) for it in text.split(",")]
            assert file.ncattrs() == [*re.findall(r"^:(\w+) =", listing, re.MULTILINE), "software_version"]
            assert not re.search("ROM ?SAF|DMI|GRM|corrected", str(file.__dict__))
    with xarray.open_dataset("zgrid_rrgmet_metop_201503_R_2304_0010.nc", decode_times=False) as grid:
        np.testing.assert_array_equal(grid.alt, HEIGHTS)
        np.testing.assert_array_equal(grid.lat_bnd.T, np.arange(-87.5, 90, 5) + np.array([[-2.5], [2.5]]))
        assert grid.time_bnd.values.tolist() == [[7364, 7395]]
        assert grid.Wref.isnull().all()

        # Two months in one netCDF-4 file, as other software would join it.
        later = grid.assign(month=grid.month + 1).assign_coords(time=grid.time + 30)
        xarray.concat([grid, later], "time", data_vars="minimal").to_netcdf("two.nc")
    assert "drew 2 grids" in bufr("plot", "two.nc", "-o", "two.svg")
    assert "2015-04: monthly mean refractivity" in Path("two.svg").read_text()
