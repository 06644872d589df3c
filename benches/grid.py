#!/usr/bin/env python3
"""Measure `bufr grid` against `bufr decode --format parquet`, and how its memory grows.

    benches/grid.py PATH_OF_BUFR [--profiles 100000]

Needs the corpus ($BUFR_SHARED, by default ../shared), GNU time, eccodes and netCDF4. The input is
two real messages that have all five quantities, moved to 200 latitudes and
repeated: 1.3 GB in the temporary folder. The grids are written there too, and Parquet is discarded.
Prints one line a result: case, measured, compared with, ratio, target.
"""

import argparse
import tempfile
from pathlib import Path

import eccodes
import netCDF4
from command import CORPUS, MEGABYTE, Bench, show

MESSAGES = [
    CORPUS / "ro" / "IUTG14_EKMI_20150317_from_EGRR.gts",
    CORPUS / "ro" / "bfrPrf_C001.2016.160.00.04.G10_0001.0007_bufr",
]
PLACES = 200


def spread_messages() -> bytes:
    """One message for each of `PLACES` latitudes, all in one month."""
    messages = []
    for first, path in enumerate(MESSAGES):
        with path.open("rb") as file:
            handle = eccodes.codes_bufr_new_from_file(file)
        eccodes.codes_set(handle, "unpack", 1)
        eccodes.codes_set(handle, "year", 2016)
        eccodes.codes_set(handle, "month", 6)
        for place in range(first, PLACES, len(MESSAGES)):
            # Neighbours in the file lie far apart, as real ones do.
            eccodes.codes_set(handle, "#1#latitude", 180 * (place * 77 % PLACES + 0.5) / PLACES - 90)
            eccodes.codes_set(handle, "pack", 1)
            messages.append(eccodes.codes_get_message(handle))
    return b"".join(messages)


def check(folder: Path, profiles: int) -> None:
    """Each of the five grids counts every profile at a height of 10 km."""
    counts = []
    for path in folder.glob("zgrid*"):
        with netCDF4.Dataset(path) as file:
            counts += [it[0, 50].sum() for name, it in file.variables.items() if name.endswith("_num")]
    assert counts == [profiles] * 5, counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("bufr", type=Path, help="a release build of the command")
    parser.add_argument("--profiles", type=int, default=100_000)
    arguments = parser.parse_args()
    copies = max(10, arguments.profiles // PLACES)
    messages = spread_messages()

    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.bufr.resolve(), Path(folder), 1)
        output = bench.folder / "grids"
        path = bench.repeated(messages, copies // 10)
        small = bench.measure("grid", path, "-o", output, "--threads", "2")
        path = bench.repeated(messages, copies)
        for threads in ["1", "2"]:
            parquet = bench.measure("decode", path, "--format", "parquet", "--threads", threads, repeats=3)
            grid = bench.measure("grid", path, "-o", output, "--threads", threads, repeats=3)
            check(output, copies * PLACES)
            show(f"--threads {threads}: grid / Parquet", grid.seconds, parquet.seconds, "s", "3 or less")

    show("memory: all profiles / a tenth", grid.megabytes, small.megabytes, "MB", "the trace's growth")
    added = (copies - copies // 10) * PLACES
    growth = (grid.megabytes - small.megabytes) * MEGABYTE / added
    print(f"memory for each further profile\t{growth:.0f} octets")


if __name__ == "__main__":
    main()
