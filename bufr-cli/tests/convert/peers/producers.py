"""Other producers' delays against ecCodes. The sources are read here by netCDF4 and plain Python."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

import netCDF4
import numpy as np
from tools import CORPUS, assert_rounded, bufr, messages

# For each quantity, its place among the 175 values of a subset, and its step in BUFR.
PLACES = {
    "latitude": (6, 1e-5),
    "longitude": (7, 1e-5),
    "height": (8, 1),
    "pressure": (11, 10),
    "temperature": (12, 0.1),
    "humidity": (13, 1),
    "delay": (20, 1e-4),
    "error": (21, 1e-4),
    "north": (167, 1e-5),
    "north_error": (168, 1e-5),
    "east": (170, 1e-5),
    "east_error": (171, 1e-5),
    "wet": (172, 1e-4),
    "vapour": (173, 0.1),
}
# A station, its minute, and its values in BUFR's units. What is not named must be missing.
Row = tuple[str, datetime, dict[str, float]]


def assert_holds(path: str, rows: list[Row]) -> None:
    found = []
    for message in messages(path):
        subsets = message.values("numericValues").reshape(message.subsets, 175)
        names = message.names()
        for name, values in zip(names * (message.subsets // len(names)), subsets, strict=True):
            year, month, day, hour, minute = map(int, values[1:6])
            found.append((name, datetime(year, month, day, hour, minute, tzinfo=UTC), values))
    found.sort(key=lambda row: row[:2])
    rows = sorted(rows, key=lambda row: row[:2])
    assert rows
    assert [row[:2] for row in found] == [row[:2] for row in rows]
    for key, (place, step) in PLACES.items():
        expected = [values.get(key, np.nan) for *_, values in rows]
        assert_rounded([values[place] for *_, values in found], expected, step)


def within(value: float, low: float, high: float) -> float:
    return value if low <= value <= high else np.nan


def suominet_rows(path: Path) -> list[Row]:
    with netCDF4.Dataset(path) as file:
        file.set_auto_maskandscale(False)
        data = {name: variable[:] for name, variable in file.variables.items()}
        start = datetime(1980, 1, 6, tzinfo=UTC) + timedelta(seconds=int(file.start_time))
    rows = []
    for (station, time), delay in np.ndenumerate(data["total_delay"]):
        if delay == -999 or data["lat"][station] == -999:
            continue
        at = {name: float(it[station, time]) for name, it in data.items() if it.dtype == "f4"}
        values = {
            "latitude": data["lat"][station],
            "longitude": data["lon"][station],
            "height": data["height"][station],
            "pressure": within(at["pres"], 300, 1200) * 100,
            "temperature": within(at["temperature"], -90, 70) + 273.15,
            "humidity": within(at["rh"], 0, 110),
            "delay": at["total_delay"] / 1000,
            "error": within(at["pwv_err"], 0.01, 99) * within(at["pifact"], 5, 8) / 1000,
            "wet": within(at["wet_delay"], 0, 1000) / 1000,
            "vapour": within(at["pwv"], 0, 100),
        }
        name = data["station"][station].tobytes().decode()
        rows.append((f"{name}-CONH", start + timedelta(seconds=data["time_offset"][time]), values))
    return rows


def eccodes_reads_the_values_of_suominet() -> None:
    paths = sorted(CORPUS.glob("suominet/*_nc"))
    assert len(paths) == 4
    for path in paths:
        # Five stations of this file have no position.
        status = 2 if "suoHWV" in path.name else 0
        rows = suominet_rows(path)
        bufr("cost2bufr", path, "-o", "out", status=status)
        assert_holds("out", rows)
        assert f"with {len(rows)} samples" in bufr("ucar2cost", path, "-o", "dat", status=status)
        bufr("plot", path, "-o", "out.svg")


# The positions of the last four, and the heights, are invented.
SITES = {
    "ABMF": (16.262305, -61.527537, 15.0),
    "TSTA": (64.5, -18.75, 30.25),
    "TSTB": (48.25, 11.5, 555.125),
    "ALIC": (-23.5, 133.5, 590.0),
    "DARW": (-12.5, 131.5, 75.0),
    "MAW1": (-67.5, 62.5, 30.0),
    "STR2": (-35.5, 149.5, 780.0),
}
COLUMNS = {
    "ABMF.2008.246.trop": "delay error wet east east_error north north_error vapour",
    "bernese_v001_excerpt.tro": "delay error north north_error east east_error",
    "ginan_v200_excerpt.tro": "east east_error north north_error delay error wet",
    "made_v200_combined.tro": "delay error vapour",
    "made_v200_daily.tro": "delay error north north_error east east_error",
}


def sinex_rows(path: Path) -> list[Row]:
    solution = path.read_text().split("TROP/SOLUTION")[1]
    rows = []
    for line in solution.splitlines():
        if not line.startswith(" "):
            continue
        name, epoch, *numbers = line.split()
        year, day, second = map(int, epoch.split(":"))
        time = datetime(2000 + year % 100, 1, 1, tzinfo=UTC)
        time += timedelta(days=day - 1, minutes=second // 60)
        values = dict(zip(["latitude", "longitude", "height"], SITES[name[:4]], strict=True))
        for key, number in zip(COLUMNS[path.name].split(), numbers, strict=False):
            values[key] = float(number) / (1 if key == "vapour" else 1000)
        values["error"] = within(values["error"], 0, 0.1)
        values["wet"] = within(values.get("wet", np.nan), 0, 1)
        rows.append((f"{name}-METO", time, values))
    return rows


def eccodes_reads_the_values_of_sinex_tro() -> None:
    lines = [",".join(map(str, [name, *place])) for name, place in SITES.items()]
    Path("list.csv").write_text("\n".join(["station,latitude,longitude,msl", *lines]))
    assert sorted(path.name for path in CORPUS.glob("sinex_tro/*")) == sorted(COLUMNS)
    faults = {"ABMF.2008.246.trop": "line 45,", "made_v200_combined.tro": "line 8,"}
    for name in COLUMNS:
        path = CORPUS / "sinex_tro" / name
        flags = ["--stations", "list.csv", "--analysis-centre", "METO", "-o", "out"]
        errors = bufr("cost2bufr", path, *flags, status=int(name in faults))
        assert faults.get(name, "") in errors
        assert_holds("out", sinex_rows(path))


def eccodes_reads_the_values_of_synthetic_gps_met() -> None:
    """In NOAA's layout of records, and in ARM's of times by stations, as classic and netCDF-4."""
    random = np.random.default_rng(59)
    start = datetime(2016, 5, 1, 0, 15, tzinfo=UTC)
    times = [start + timedelta(minutes=30 * step) for step in range(3)]
    names = ["AAAA", "BB01"]
    latitudes = random.uniform(20, 50, 2)
    delays = random.uniform(2, 2.6, (3, 2))
    celsius = random.uniform(-20, 30, (3, 2))
    celsius[1, 1] = -999.9
    rows: list[Row] = []
    for (time, station), delay in np.ndenumerate(delays):
        values: dict[str, float] = {"longitude": -100, "height": 812, "delay": delay}
        values["latitude"] = latitudes.item(station)
        values["temperature"] = within(celsius.item(time, station), -90, 70) + 273.15
        rows.append((f"{names[station]}-NOAA", times[time], values))

    letters = np.array(names, "S5").view("S1").reshape(2, 5)
    seconds = np.array([time.timestamp() for time in times])
    for has_records in [True, False]:
        for form in ["NETCDF3_CLASSIC", "NETCDF4"]:
            with netCDF4.Dataset("noaa.nc", "w", format=form) as file:  # type: ignore[arg-type]
                for name, size in {"recNum": None, "time": 3, "station": 2, "name": 5}.items():
                    file.createDimension(name, size)
                by_station = ("recNum",) if has_records else ("station",)
                by_time = ("recNum",) if has_records else ("time",)
                by_both = ("recNum",) if has_records else ("time", "station")
                repeats = 3 if has_records else 1
                ids = file.createVariable("staNam", "S1", (*by_station, "name"))
                ids[:] = np.tile(letters, (repeats, 1))
                for name, dimensions, numbers in [
                    ("timeObs", by_time, seconds.repeat(2 if has_records else 1)),
                    ("staLat", by_station, np.tile(latitudes, repeats)),
                    ("staLon", by_station, np.full(2 * repeats, -100.0)),
                    ("staElev", by_station, np.full(2 * repeats, 812.0)),
                    ("totalDelay", by_both, delays.ravel() if has_records else delays),
                    ("temperature", by_both, celsius.ravel() if has_records else celsius),
                ]:
                    file.createVariable(name, "f8", dimensions)[:] = numbers
                flags = file.createVariable("sfcMesType", "S1", by_both)
                flags[:] = np.array(list("oe*ooe"), "S1").reshape(flags.shape)
            bufr("cost2bufr", "noaa.nc", "-o", "out")
            assert_holds("out", rows)
            bufr("noaa2cost", "noaa.nc", "-o", "dat")
            samples = [line.split() for line in Path("dat").read_text().splitlines()]
            found = [words[3][-2:] for words in samples if len(words) == 16]
            assert found == ["3F", "FF", "3F", "1F", "3F", "1F"], found
