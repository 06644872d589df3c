"""Send the corpus through `bufr dump --format json` and `bufr encode`, and compare the values.

Usage: round_trip.py CORPUS BUFR [MAX_VALUES]

Each message is written as it was, and again with its compression switched. `bufr dump` must read the
same values from all three, and so must ecCodes if it reads the original. MAX_VALUES leaves out the
messages of each file from the one on that brings it above so many values.
"""

import collections
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import eccodes
import numpy as np
import numpy.typing as npt

FOLDERS = ["edge", "general", "gnss", "irregular", "ncep", "rass", "ro", "satellite"]
# ecCodes reads these originals against the rules, and so cannot judge what is made of them. In the
# last two, a base and an increment add up to all ones, which it takes for a number.
MISREAD = {"delayed_repetition.bufr", "two_reference_blocks.bufr", "sum_is_all_ones.bufr", "sentinel1.bufr"}

Reading = tuple[npt.NDArray[np.float64], set[str]]


def run(arguments: list[str], given: bytes = b"") -> bytes:
    done = subprocess.run([sys.argv[2], *arguments], input=given, capture_output=True, check=False)
    # `dump` fails on the messages that it cannot read, and those are no part of this test.
    if done.returncode != 0 and arguments[0] == "encode":
        sys.exit(done.stderr.decode())
    return done.stdout


def message_at(octets: bytes, offset: int) -> bytes:
    return octets[offset : offset + int.from_bytes(octets[offset + 4 : offset + 7], "big")]


def split(octets: bytes) -> Iterator[bytes]:
    offset = 0
    while offset < len(octets):
        yield (message := message_at(octets, offset))
        offset += len(message)


def read_with_eccodes(message: bytes) -> Reading | None:
    try:
        handle = eccodes.codes_new_from_message(message)
    except eccodes.CodesInternalError:
        return None
    try:
        eccodes.codes_set(handle, "skipExtraKeyAttributes", 1)
        eccodes.codes_set(handle, "unpack", 1)
        numbers = eccodes.codes_get_double_array(handle, "numericValues")
        has_text = eccodes.codes_get_size(handle, "stringValues") > 0
        texts = eccodes.codes_get_string_array(handle, "stringValues") if has_text else []
        return numbers, {text.rstrip(" ") for text in texts}
    except eccodes.CodesInternalError:
        return None
    finally:
        eccodes.codes_release(handle)


def agree(first: Reading, second: Reading) -> bool:
    if first[1] != second[1] or len(first[0]) != len(second[0]):
        return False
    # In place of a text, ecCodes gives 1000 times its place in a list, plus its length. Compression
    # changes the place.
    differ = first[0] != second[0]
    one, other = first[0][differ], second[0][differ]
    return bool(np.all((np.minimum(one, other) > 1000) & (one % 1000 == other % 1000)))


def check(path: Path, max_values: int, tally: collections.Counter[str]) -> None:
    octets = path.read_bytes()
    lines: list[bytes] = []
    heads = []
    command = [sys.argv[2], "dump", "--format=json", f"--max-values={max_values}", str(path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as dump:
        for line in dump.stdout or []:
            max_values -= line.count(b'{"index":')
            if max_values < 0:
                dump.kill()
                break
            lines.append(line)
            heads.append(json.loads(line[: line.index(b',"subsets":[')] + b"}"))
    if not lines:
        return
    originals = [message_at(octets, head["offset"]) for head in heads]
    expected = run(["dump", "--format=flat", "-"], b"".join(originals))
    readings = [None if path.name in MISREAD else read_with_eccodes(it) for it in originals]
    were_compressed = [head["header"]["compressed"] for head in heads]
    switches = {"--no-compress" if was else "--compress" for was in were_compressed}
    tally["messages"] += len(originals)

    for flags in [[], *([switch] for switch in sorted(switches))]:
        written = run(["encode", "--threads=1", *flags, "-"], b"".join(lines))
        if run(["dump", "--format=flat", "-"], written) != expected:
            sys.exit(f"{path} {flags}: the values differ")
        listed = run(["ls", "--format=json", "-"], written).splitlines()
        for index, message in enumerate(split(written)):
            is_switched = json.loads(listed[index])["header"]["compressed"] != were_compressed[index]
            if flags and not is_switched:
                continue
            if is_switched and not flags:
                sys.exit(f"{path}: the compression of message {index + 1} has changed")
            tally["switched"] += is_switched
            if (reading := readings[index]) is None:
                continue
            again = read_with_eccodes(message)
            if again is None or not agree(reading, again):
                sys.exit(f"{path} {flags}: ecCodes reads message {index + 1} differently")
            tally["switched, and confirmed" if flags else "confirmed"] += 1


def main() -> None:
    max_values = int(sys.argv[3]) if len(sys.argv) > 3 else 1 << 40
    tally: collections.Counter[str] = collections.Counter()
    with tempfile.TemporaryFile("w") as log:
        eccodes.codes_context_set_logging(log)
        for folder in FOLDERS:
            for path in sorted((Path(sys.argv[1]) / folder).iterdir()):
                if path.suffix not in {".gz", ".md"}:
                    check(path, max_values, tally)
    print(dict(tally))
    if tally["confirmed"] == 0 or tally["switched, and confirmed"] == 0:
        sys.exit("nothing was compared")


if __name__ == "__main__":
    main()
