#!/usr/bin/env python3
"""Measure how the `bufr` command scales with threads and input, and how fast it filters.

    benches/command.py [--bufr PATH] [--scale 0.1] [threads] [station] [growth]

Needs the corpus ($BUFR_SHARED, by default ../shared), GNU time, and for `station` the
eccodes package. Inputs are real messages repeated, up to 1 GB in the temporary folder.
Prints one line a result: case, measured, compared with, ratio, target.
"""

import argparse
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CORPUS = Path(os.environ.get("BUFR_SHARED", ROOT.parent / "shared")) / "corpus"
OCCULTATION = CORPUS / "ro" / "bfrPrf_C2E3.2020.349.21.26.R18_0001.0001_bufr"
GROUND_GNSS = CORPUS / "gnss" / "pgps_110.bufr"
MEGABYTE = 1_000_000
FEED = CORPUS / "gnss" / "pybufrkit_pgps_110.bufr"
FEED_MESSAGES = 4
STATION = "ARD2-LPTR"
STATION_MESSAGES = 364_000
PEER_MESSAGES = 400


@dataclass
class Cost:
    seconds: float
    megabytes: float


@dataclass
class Bench:
    bufr: Path
    folder: Path
    scale: float

    def repeated(self, unit: bytes, count: int) -> Path:
        """The one input file, filled anew."""
        path = self.folder / "input"
        with path.open("wb") as file:
            for _ in range(count):
                file.write(unit)
            file.flush()
            os.fsync(file.fileno())
        return path

    def of_size(self, unit: bytes, megabytes: float) -> Path:
        return self.repeated(unit, max(1, round(megabytes * self.scale * MEGABYTE / len(unit))))

    def output(self, *arguments: str | Path) -> bytes:
        return subprocess.run([self.bufr, *arguments], check=True, capture_output=True).stdout

    def measure(self, *arguments: str | Path, repeats: int = 1) -> Cost:
        """The best time and the highest peak of memory. The output is discarded."""
        # A child of this process would start with Python's own peak.
        peak = self.folder / "peak"
        command: list[str | Path] = ["time", "-f", "%M", "-o", peak, self.bufr, *arguments]
        cost = Cost(float("inf"), 0)
        for _ in range(repeats):
            start = time.perf_counter()
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
            cost.seconds = min(cost.seconds, time.perf_counter() - start)
            cost.megabytes = max(cost.megabytes, int(peak.read_text()) * 1024 / MEGABYTE)
        return cost


def show(case: str, measured: float, other: float, unit: str, target: str) -> None:
    figures = f"{measured:.3f} {unit}\t{other:.3f} {unit}\t{measured / other:.2f}"
    print(f"{case}\t{figures}\t{target}", flush=True)


def threads(bench: Bench) -> None:
    """1 GB of occultations on one thread and on two, and the memory beside that for 100 MB."""
    message = OCCULTATION.read_bytes()
    formats = ["json", "parquet"]

    def decode(path: Path, form: str, count: int) -> Cost:
        return bench.measure("decode", "--format", form, "--threads", str(count), path, repeats=3)

    path = bench.of_size(message, 100)
    small = {form: decode(path, form, 2) for form in formats}
    path = bench.of_size(message, 1000)
    for form in formats:
        one, two = decode(path, form, 1), decode(path, form, 2)
        show(f"{form}: one thread / two", one.seconds, two.seconds, "s", "1.7 or more")
        before = small[form].megabytes
        show(f"{form}: memory, 1 GB / 100 MB", two.megabytes, before, "MB", "about 1")


def eccodes_delays(path: Path, is_tuned: bool) -> list[float]:
    """The station's zenith delays, by array access. Tuned, ecCodes also skips attributes."""
    import eccodes

    delays = []
    with path.open("rb") as file:
        while (handle := eccodes.codes_bufr_new_from_file(file)) is not None:
            eccodes.codes_set(handle, "skipExtraKeyAttributes", int(is_tuned))
            eccodes.codes_set(handle, "unpack", 1)
            names = eccodes.codes_get_string_array(handle, "stationOrSiteName")
            values = eccodes.codes_get_array(handle, "#1#atmosphericPathDelayInSatelliteSignal")
            delays += [values[at] for at, name in enumerate(names) if name.rstrip() == STATION]
            eccodes.codes_release(handle)
    return delays


def station(bench: Bench) -> None:
    """One station, on one thread. ecCodes' time is scaled up from a share of the messages."""
    arguments = ["decode", "--format", "csv", "--threads", "1", "--station", STATION]
    count = round(STATION_MESSAGES * bench.scale)
    for case, file, messages in [
        ("a feed", FEED, FEED_MESSAGES),
        ("every message", GROUND_GNSS, 1),
    ]:
        path = bench.repeated(file.read_bytes(), PEER_MESSAGES // messages)
        delays = [float(row) for row in bench.output(*arguments, "--fields", "015031", path).split()[1:]]
        peers = {"ecCodes": float("inf"), "tuned ecCodes": float("inf")}
        for peer in [*peers, *peers]:
            start = time.perf_counter()
            expected = eccodes_delays(path, is_tuned=peer != "ecCodes")
            peers[peer] = min(peers[peer], (time.perf_counter() - start) * count / PEER_MESSAGES)
            if not delays or delays != [round(delay, 4) for delay in expected]:
                raise SystemExit("ecCodes and bufr disagree on the delays")
        path = bench.repeated(file.read_bytes(), count // messages)
        ours = bench.measure(*arguments, path, repeats=2)
        for peer, seconds in peers.items():
            show(f"station in {case}: {peer} / bufr", seconds, ours.seconds, "s", "100 or more")


def growth(bench: Bench) -> None:
    """Each command on a mixed input, and on ten times as much."""
    messages = OCCULTATION.read_bytes() + GROUND_GNSS.read_bytes()
    json = bench.output("decode", OCCULTATION, GROUND_GNSS)
    cases = [
        ("ls", messages, 50),
        ("decode", messages, 5),
        ("encode", json, 25),
        ("dump", messages, 0.5),
        ("check", messages, 2),
        ("query --fields data_datetime,latitude,bendingAngle", messages, 20),
    ]
    for command, unit, megabytes in cases:
        usual = bench.measure(*command.split(), bench.of_size(unit, megabytes), repeats=3)
        tenfold = bench.measure(*command.split(), bench.of_size(unit, 10 * megabytes), repeats=2)
        sizes = f"{10 * megabytes * bench.scale:g} MB / {megabytes * bench.scale:g} MB"
        show(f"{command}: time, {sizes}", tenfold.seconds, usual.seconds, "s", "about 10 or less")
        show(f"{command}: memory, {sizes}", tenfold.megabytes, usual.megabytes, "MB", "about 1")


def main() -> None:
    parts = {part.__name__: part for part in (threads, station, growth)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)} (default: all)")
    parser.add_argument("--bufr", type=Path, help="the command (default: a release build)")
    parser.add_argument("--scale", type=float, default=1, help="multiplies every input's size")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"no such part: {', '.join(unknown)}")
    if options.bufr is None:
        subprocess.run(["cargo", "build", "--release", "-p", "bufr-cli"], cwd=ROOT, check=True)
        options.bufr = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release/bufr"
    with tempfile.TemporaryDirectory() as folder:
        for name in options.parts or parts:
            parts[name](Bench(options.bufr, Path(folder), options.scale))


if __name__ == "__main__":
    main()
