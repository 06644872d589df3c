#!/usr/bin/env python3
"""The peer of the `query-*` benchmarks: earth2bufr, with its nested lists made into rows by hand.

It reads lines of a job's name. For each, it makes that job's table on one thread, and answers with
the input's path, the processor nanoseconds, the rows, and the count and sum of each column.

The inputs are real messages repeated, and are written to target/query-inputs. Some are samples from
pdbufr's source archive, which pip fetches once.
"""

import os
import subprocess
import sys
import tarfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import earth2bufr
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

ROOT = Path(__file__).resolve().parent.parent
CORPUS = Path(os.environ.get("BUFR_SHARED", ROOT.parent / "shared")) / "corpus"
INPUTS = ROOT / "target" / "query-inputs"
PDBUFR_VERSION = "0.16.0"
HIRS = "M02-HIRS-HIRxxx1B-NA-1.0-20181122114854.000000000Z-20181122132602-1304602.bufr"
OCCULTATIONS = [
    "IUTG14_EKMI_20150317_from_EGRR.gts",
    "bfrPrf_C001.2016.160.00.04.G10_0001.0007_bufr",
    "bfrPrf_C2E3.2020.349.21.26.R18_0001.0001_bufr",
]
TO_MINUTE = ["B004001", "B004002", "B004003", "B004004", "B004005"]
TO_SECOND = [*TO_MINUTE, "B004006"]
POSITION = ["B005001", "B006001"]
COARSE = {"B005001": "B005002", "B006001": "B006002"}
STATION = ["B001001", "B001002"]

Columns = list[Any]


def pdbufr_sample(name: str) -> bytes:
    archive = INPUTS / f"pdbufr-{PDBUFR_VERSION}.tar.gz"
    if not archive.exists():
        pip = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps"]
        source = ["--no-binary", "pdbufr", f"pdbufr=={PDBUFR_VERSION}", "--dest", str(INPUTS)]
        subprocess.run(pip + source, check=True, stdout=sys.stderr)
    with tarfile.open(archive) as files:
        sample = files.extractfile(f"pdbufr-{PDBUFR_VERSION}/tests/sample_data/{name}")
        assert sample is not None
        return sample.read()


def corpus(name: str) -> bytes:
    return (CORPUS / name).read_bytes()


CONTENTS: dict[str, Callable[[], bytes]] = {
    "synop": lambda: corpus("general/SYNOP_BUFR_2718.bufr") * 80,
    "temp": lambda: corpus("general/IUSK73_AMMC_040000.bufr") * 40,
    "aircraft": lambda: pdbufr_sample("perf_aircraft.bufr") * 2,
    "satellite": lambda: pdbufr_sample(HIRS),
    "ro": lambda: b"".join(corpus(f"ro/{name}") for name in OCCULTATIONS) * 50,
    "mixed": lambda: pdbufr_sample("perf_synop.bufr"),
}


def input_of(job: str) -> Path:
    path = INPUTS / f"{job}.bufr"
    if not path.exists():
        INPUTS.mkdir(parents=True, exist_ok=True)
        path.write_bytes(CONTENTS[job]())
    return path


def first(holder: Any, name: str) -> Any:
    """Names repeat, in a batch and in the structs of a list."""
    if isinstance(holder, pa.StructArray):
        return holder.field(holder.type.get_all_field_indices(name)[0])
    return holder.column(holder.schema.get_all_field_indices(name)[0])


def times(batch: Any, parts: list[str]) -> Any:
    year, month, day, hour, minute, *second = (np.asarray(first(batch, name)) for name in parts)
    months = ((year - 1970) * 12 + month - 1).astype("int64").astype("datetime64[M]")
    seconds = ((day - 1) * 24 + hour) * 3600 + minute * 60 + sum(second)
    milliseconds = np.rint(seconds * 1000).astype("int64").astype("timedelta64[ms]")
    return pa.array(months.astype("datetime64[ms]") + milliseconds)


def subsets(path: Path, names: list[str], may_be_coarse: bool = False) -> list[Columns]:
    tables = []
    projection = TO_MINUTE + names + (list(COARSE.values()) if may_be_coarse else [])
    for batch in earth2bufr.read_bufr(path, projection=projection, projection_missing="skip"):
        own = [name if name in batch.schema.names else COARSE[name] for name in names]
        tables.append([times(batch, TO_MINUTE), *(first(batch, name) for name in own)])
    return tables


def levels(path: Path, outer: list[str], lists: str, inner: list[str]) -> list[Columns]:
    paths = [f"{lists}.{name}" for name in inner]
    mode = "structural" if lists.startswith("fixed") else "flat"
    tables = []
    for batch in earth2bufr.read_bufr(path, projection=TO_SECOND + outer + paths, fixed_replication=mode):
        items = first(batch, lists)
        owners = pc.list_parent_indices(items)
        of_subsets = [times(batch, TO_SECOND), *(first(batch, name) for name in outer)]
        of_items = [first(items.flatten(), name) for name in inner]
        tables.append([column.take(owners) for column in of_subsets] + of_items)
    return tables


def occultations(path: Path) -> list[Columns]:
    tables = []
    for batch in earth2bufr.read_bufr(path, projection=[*TO_SECOND, "B001007", "B031002"]):
        level_lists = first(batch, "B031002")
        all_levels = level_lists.flatten()
        signal_lists = first(all_levels, "B031001")
        level_of_row = pc.list_parent_indices(signal_lists)
        subset_of_row = pc.list_parent_indices(level_lists).take(level_of_row)
        signals = signal_lists.flatten()
        tables.append(
            [
                times(batch, TO_SECOND).take(subset_of_row),
                *(first(all_levels, name).take(level_of_row) for name in POSITION),
                first(batch, "B001007").take(subset_of_row),
                *(first(signals, name) for name in ["B002121", "B007040", "B015037"]),
            ]
        )
    return tables


def mixed(path: Path) -> list[Columns]:
    """Thousands of batches come, so they are joined before any other work is done."""
    names = POSITION + STATION + ["B010051", "B012004"]
    batches = earth2bufr.read_bufr(path, projection=TO_MINUTE + names, projection_missing="skip")
    tables = [pa.Table.from_batches([batch]) for batch in batches]
    table = pa.concat_tables(tables, promote_options="default").combine_chunks()
    return [[times(table, TO_MINUTE), *(first(table, name) for name in names)]]


WIND = ["B011001", "B011002"]
SOUNDING = ["B007004", "B010009", "B012101", "B012103", *WIND]
JOBS: dict[str, Callable[[Path], list[Columns]]] = {
    "synop": lambda it: subsets(it, [*POSITION, *STATION, "B010051", "B012101", "B012103", *WIND]),
    "temp": lambda it: levels(it, POSITION + STATION, "B031002", SOUNDING),
    "aircraft": lambda it: subsets(it, [*POSITION, "B001006", "B012001", *WIND], may_be_coarse=True),
    "satellite": lambda it: levels(it, POSITION, "fixed_1_01_019__occ_0", ["B002150", "B012063"]),
    "ro": occultations,
    "mixed": mixed,
}


def summary(chunks: Columns) -> list[float]:
    """The count of the values and their sum. A text counts as its length, without padding."""
    column = pa.chunked_array(chunks) if isinstance(chunks[0], pa.Array) else chunks[0]
    if pa.types.is_string(column.type):
        column = pc.utf8_length(pc.utf8_rtrim(column, " \0"))
    numbers = column.cast(pa.int64()) if pa.types.is_timestamp(column.type) else column
    return [pc.count(column).as_py(), pc.sum(numbers.cast(pa.float64())).as_py() or 0]


def main() -> None:
    earth2bufr.set_num_threads(1)
    pa.set_cpu_count(1)
    for line in sys.stdin:
        job = line.strip()
        path = input_of(job)
        start = time.process_time_ns()
        tables = JOBS[job](path)
        nanoseconds = time.process_time_ns() - start
        rows = sum(len(table[0]) for table in tables)
        figures = [it for chunks in zip(*tables, strict=True) for it in summary(list(chunks))]
        print(path, nanoseconds, rows, *figures, sep="\t", flush=True)


if __name__ == "__main__":
    main()
