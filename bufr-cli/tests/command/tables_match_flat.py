"""Fail unless the tables of each file hold its flat values: BUFR_COMMAND FILE...

Every block is read with pyarrow, from Parquet and from CSV. Each flat line must be a cell.
"""

import json
import subprocess
import sys
from collections import defaultdict

import pyarrow
import pyarrow.csv
import pyarrow.parquet

Value = float | str | None
COUNTS = {"031000", "031001", "031002"}


def decode(bufr: str, path: str, *flags: str) -> bytes:
    return subprocess.run([bufr, "decode", path, *flags], check=True, capture_output=True).stdout


def flat(bufr: str, path: str) -> dict[tuple[int, int], list[tuple[str, Value]]]:
    """The descriptors and values of each subset."""
    subsets = defaultdict(list)
    for line in decode(bufr, path, "--format", "flat").decode().splitlines():
        message, subset, descriptor, value = line.split("\t")
        if descriptor not in COUNTS:
            parsed = None if value == "MISSING" else json.loads(value)
            subsets[int(message), int(subset)].append((descriptor, parsed))
    return subsets


def check(bufr: str, path: str) -> None:
    listing = decode(bufr, path, "--list-fields").decode().split("--template ")[1:]
    cells: dict[tuple[int, int], list[tuple[str, Value]]] = defaultdict(list)
    for heading, *lines in map(str.splitlines, listing):
        block = ["--block", heading.split()[-1]]
        parquet = decode(bufr, path, "--format", "parquet", *block)
        table = pyarrow.parquet.read_table(pyarrow.BufferReader(parquet))
        columns = json.loads(table.schema.metadata[b"bufr.columns"])

        text = pyarrow.BufferReader(decode(bufr, path, "--format", "csv", *block))
        options = pyarrow.csv.ConvertOptions(column_types=table.schema, strings_can_be_null=True)
        assert pyarrow.csv.read_csv(text, convert_options=options).equals(table), (path, block)

        # The other columns belong to enclosing blocks, or repeat an item of an inner one.
        names = [line.split()[0] for line in lines if "(one of" not in line]
        own = [name for name in names if columns[name]["descriptor"]]
        assert all(columns[name]["unit"] for name in own)
        for row in table.select(["message", "subset", *own]).to_pylist():
            key = row["message"], row["subset"]
            cells[key] += [(columns[name]["descriptor"], row[name]) for name in own]

    def order(cell: tuple[str, Value]) -> tuple[str, str]:
        return cell[0], repr(float(cell[1]) if isinstance(cell[1], int) else cell[1])

    expected = flat(bufr, path)
    assert expected.keys() == cells.keys(), path
    for key, values in expected.items():
        assert sorted(values, key=order) == sorted(cells[key], key=order), (path, key)


if __name__ == "__main__":
    for file in sys.argv[2:]:
        check(sys.argv[1], file)
