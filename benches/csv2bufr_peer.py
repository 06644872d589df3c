#!/usr/bin/env python3
"""The peer of the `csv2bufr` benchmark: WMO's csv2bufr, called as a library.

    csv2bufr_peer.py TABLE.csv MAPPING.json OUT.bufr

It prints the processor nanoseconds from the two file names to the written messages. Starting Python
and loading ecCodes are left out.
"""

import json
import sys
import time
from pathlib import Path

import csv2bufr


def main(table: Path, mapping: Path, output: Path) -> None:
    start = time.process_time_ns()
    with output.open("wb") as out:
        for result in csv2bufr.transform(table.read_text(), json.loads(mapping.read_text())):
            out.write(result["bufr4"])
    print(time.process_time_ns() - start)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
