#!/usr/bin/env python3
"""Measure the `bufr` command against an earlier build of it, on one thread.

    benches/release.py EARLIER_BUFR BUFR [--keep FOLDER]

Needs the corpus ($BUFR_SHARED, by default ../shared) and GNU time. The inputs are synthetic:
real messages whose measurements are scaled at random, so that no two messages are alike.
Prints one line a result: case, earlier, now, ratio, target.
"""

import argparse
import json
import random
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path

from command import CORPUS, GROUND_GNSS, MEGABYTE, OCCULTATION, Bench, show

SOURCES = {
    "occultations": [OCCULTATION, CORPUS / "ro" / "bfrPrf_C001.2016.160.00.04.G10_0001.0007_bufr"],
    "ground GNSS": [GROUND_GNSS],
}
MESSAGES = 1000
REPEATS = 3
# The command's words, the share of the messages that it reads, and its target.
CASES = [
    ("decode --format parquet --threads 1", 1, 3),
    ("check", 1, 5),
    ("dump", 0.1, 4),
    ("dump --format json", 0.1, 4),
    ("encode --threads 1", 0.5, 2),
]


def scaled(value: object, key: str, factors: Mapping[str, float]) -> object:
    """`value` with each number multiplied by the factor of its key, if that has one."""
    if isinstance(value, Mapping):
        return {name: scaled(member, name, factors) for name, member in value.items()}
    if isinstance(value, list):
        return [scaled(item, key, factors) for item in value]
    return value * factors[key] if key in factors and isinstance(value, int | float) else value


def distinct_messages(bench: Bench, sources: list[Path]) -> list[bytes]:
    text = bench.output("decode", *sources).decode()
    originals = [json.loads(line) for line in text.splitlines()]
    # Codes, counts and dates have no fraction, and stay as they are.
    measurements = sorted(set(re.findall(r'"(\w+)":-?\d+\.', text)))
    chance = random.Random(1)
    path = bench.folder / "scaled.json"
    with path.open("w") as file:
        for index in range(MESSAGES):
            factors = {key: chance.uniform(0.98, 1) for key in measurements}
            print(json.dumps(scaled(originals[index % len(originals)], "", factors)), file=file)
    octets = memoryview(bench.output("encode", path))
    messages = []
    while octets:
        length = int.from_bytes(octets[4:7])
        messages.append(bytes(octets[:length]))
        octets = octets[length:]
    if len(set(messages)) != MESSAGES:
        raise SystemExit("the messages are not all distinct")
    return messages


def compare(name: str, messages: list[bytes], earlier: Bench, now: Bench) -> None:
    for command, share, target in CASES:
        words = command.split()
        path = now.folder / f"{name.split()[-1]}-{share}"
        path.write_bytes(b"".join(messages[: round(share * len(messages))]))
        if words[0] == "encode":
            path.write_bytes(now.output("decode", path))
        times = [[it.measure(*words, path).seconds for it in (earlier, now)] for _ in range(REPEATS)]
        before, after = (min(seconds) for seconds in zip(*times, strict=True))
        show(f"{name}: {command}", before, after, "s", f"{target} or more")
        if "parquet" in words:
            before, after = (len(it.output(*words, path)) / MEGABYTE for it in (earlier, now))
            show(f"{name}: size of Parquet", before, after, "MB", "0.91 or more")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("earlier", type=Path, help="a release build of an earlier commit")
    parser.add_argument("bufr", type=Path, help="a release build of this one")
    parser.add_argument("--keep", type=Path, help="a folder in which the inputs stay")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = options.keep or Path(temporary)
        earlier, now = Bench(options.earlier, folder, 1), Bench(options.bufr, folder, 1)
        for name, sources in SOURCES.items():
            compare(name, distinct_messages(earlier, sources), earlier, now)


if __name__ == "__main__":
    main()
