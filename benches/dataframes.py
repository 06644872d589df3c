"""The Python package against earth2bufr and pdbufr, from a file's name to a pandas DataFrame.

`benches/dataframes` builds the package and runs this. The inputs and earth2bufr's rows are those of
`query_peer.py`. Times are processor times on one thread, without imports, and the best of several
rounds in turn. pdbufr takes seconds, and runs once. Nothing is timed before all values agree.
"""

import argparse
import statistics
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import bufr
import earth2bufr
import numpy as np
import pdbufr
import pyarrow as pa
import query_peer

ROUNDS = 15
# Tables of under a megabyte would only show the memory that any reading takes.
MEMORY_COPIES = 10
PLACE = ["data_datetime", "latitude", "longitude"]
STATION = ["blockNumber", "stationNumber"]
AIR = ["airTemperature", "dewpointTemperature"]
WIND = ["windDirection", "windSpeed"]
COLUMNS = {
    "synop": [*PLACE, *STATION, "pressureReducedToMeanSeaLevel", *AIR, *WIND],
    "temp": [*PLACE, *STATION, "pressure", "nonCoordinateGeopotentialHeight", *AIR, *WIND],
    "aircraft": [*PLACE, "aircraftFlightNumber", "airTemperature", *WIND],
    "satellite": [*PLACE, "tovsOrAtovsOrAvhrrInstrumentationChannelNumber", "brightnessTemperature"],
    "ro": [*PLACE, "satelliteIdentifier", "meanFrequency", "impactParameter", "bendingAngle"],
}

IMPORT_PROBE = "import time, numpy; start = time.perf_counter(); import bufr; print(time.perf_counter() - start)"
MEMORY_PROBE = """
import re, sys, bufr, pandas

def kilobytes(name):
    return int(re.search(name + r":\\s*(\\d+)", open("/proc/self/status").read())[1])

path, copies, *columns = sys.argv[1:]
# Loads the code and the BUFR tables, which any process does once.
bufr.read(next(bufr.messages(path)), columns).to_pandas()
open("/proc/self/clear_refs", "w").write("5")
before = kilobytes("VmRSS")
frame = bufr.read([path] * int(copies), columns).to_pandas()
print((kilobytes("VmHWM") - before) * 1024, frame.memory_usage(deep=True).sum())
"""


def ours(job: str, path: Path) -> Any:
    return bufr.read(path, COLUMNS[job]).to_pandas()


def by_earth2bufr(job: str, path: Path) -> Any:
    columns = [pa.chunked_array(chunks) for chunks in zip(*query_peer.JOBS[job](path), strict=True)]
    return pa.table(columns, names=COLUMNS[job]).to_pandas(use_threads=False, split_blocks=True)


def require_agreement(own: Any, other: Any, peer: str) -> None:
    assert len(own) == len(other), f"{len(own)} rows, and {len(other)} from {peer}"
    for name in own:
        problem = f"{name} differs from that of {peer}"
        if own[name].dtype.kind == "M":
            assert (own[name] == other[name].dt.round("ms")).all(), problem
        elif own[name].dtype.kind == "O":
            assert list(own[name].fillna("")) == list(other[name].fillna("").str.rstrip(" \0")), problem
        else:
            # The peers multiply by inexact powers of ten.
            np.testing.assert_allclose(own[name], other[name].astype(float), rtol=1e-12, err_msg=problem)


def seconds(work: Callable[[], object], clock: Callable[[], float] = time.process_time) -> float:
    start = clock()
    work()
    return clock() - start


def race_earth2bufr(job: str, path: Path) -> list[float]:
    require_agreement(ours(job, path), by_earth2bufr(job, path), "earth2bufr")
    rounds = [(seconds(lambda: ours(job, path)), seconds(lambda: by_earth2bufr(job, path))) for _ in range(ROUNDS)]
    return [min(times) for times in zip(*rounds, strict=True)]


def time_pdbufr(job: str, path: Path) -> float:
    start = time.process_time()
    frame = pdbufr.read_bufr(path, columns=COLUMNS[job])
    elapsed = time.process_time() - start
    # Its table of occultations lacks most rows, and holds errors in place of angles.
    if job != "ro":
        require_agreement(ours(job, path), frame, "pdbufr")
    return elapsed


def gain_of_two_threads(job: str, path: Path) -> float:
    """How much sooner, by the clock on the wall, two threads have read eight files than one."""

    def elapsed(threads: int) -> float:
        with ThreadPoolExecutor(threads) as pool:
            return seconds(lambda: list(pool.map(lambda _: len(ours(job, path)), range(8))), time.perf_counter)

    one, two = (min(times) for times in zip(*((elapsed(1), elapsed(2)) for _ in range(5)), strict=True))
    return float(one / two)


def probe(code: str, *arguments: str) -> list[float]:
    output = subprocess.check_output([sys.executable, "-W", "ignore", "-c", code, *arguments])
    return [float(word) for word in output.split()]


def report(case: str, own: float, peer: str, other: float) -> None:
    print(f"python-{case}\t{own * 1e9:.0f}\t{peer}\t{other * 1e9:.0f}\t{other / own:.2f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-pdbufr", action="store_true", help="leave out the peer that takes a minute")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", bufr.BufrWarning)
    earth2bufr.set_num_threads(1)
    pa.set_cpu_count(1)
    paths = {job: query_peer.input_of(job) for job in COLUMNS}

    races = {job: race_earth2bufr(job, path) for job, path in paths.items()}
    own = {job: race[0] for job, race in races.items()}
    peers = {"earth2bufr": {job: race[1] for job, race in races.items()}}
    if not arguments.no_pdbufr:
        peers["pdbufr"] = {job: time_pdbufr(job, path) for job, path in paths.items()}
    for peer, times in peers.items():
        for job in paths:
            report(job, own[job], peer, times[job])
        report("mean", statistics.geometric_mean(own.values()), peer, statistics.geometric_mean(times.values()))

    print(f"\njob\tgain of two threads\tpeak MB for {MEMORY_COPIES} copies\ttable MB\tratio")
    for job, path in paths.items():
        peak, size = probe(MEMORY_PROBE, str(path), str(MEMORY_COPIES), *COLUMNS[job])
        print(f"{job}\t{gain_of_two_threads(job, path):.2f}\t{peak / 1e6:.1f}\t{size / 1e6:.1f}\t{peak / size:.2f}")
    print(f"\nimport bufr, after NumPy: {min(probe(IMPORT_PROBE)[0] for _ in range(ROUNDS)) * 1e3:.1f} ms")


if __name__ == "__main__":
    main()
