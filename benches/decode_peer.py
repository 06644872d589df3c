#!/usr/bin/env python3
"""A peer of the decoding benchmarks: earth2bufr on one thread.

Usage: decode_peer.py FILE SUBSETS [COLUMN...]

FILE has many copies of one message of SUBSETS subsets, to spread the cost of opening it. With
COLUMNs, only those are read. The first line of the
answer has the numbers of one copy in rising order, without the missing ones. After that, each line
on standard input makes it decode the file again, and is answered with the nanoseconds of processor
time that this took.
"""

import sys
import time
from collections.abc import Iterator
from typing import Any

import earth2bufr
import pyarrow as pa


def numbers(array: Any) -> Iterator[float]:
    """Every number in an Arrow array. A delayed replication's count is the length of its list."""
    if pa.types.is_struct(array.type):
        for field in array.flatten():
            yield from numbers(field)
    elif pa.types.is_list(array.type) or pa.types.is_large_list(array.type):
        yield from array.value_lengths().to_pylist()
        yield from numbers(array.flatten())
    elif pa.types.is_integer(array.type) or pa.types.is_floating(array.type):
        yield from array.drop_null().to_pylist()


def main() -> None:
    path, subsets, *columns = sys.argv[1:]
    earth2bufr.set_num_threads(1)
    pa.set_cpu_count(1)

    def decode() -> Any:
        return earth2bufr.read_bufr(path, projection=columns or None)

    first_copy = decode()[0].slice(0, int(subsets))
    data = first_copy.drop_columns("_data_category").columns
    print(*sorted(number for column in data for number in numbers(column)), flush=True)
    for _ in sys.stdin:
        start = time.process_time_ns()
        decode()
        print(time.process_time_ns() - start, flush=True)


if __name__ == "__main__":
    main()
