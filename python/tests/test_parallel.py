"""Parts, Dask, threads and Ctrl-C."""

import gzip
import io
import itertools
import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import bufr
import fsspec
import pandas
import pyarrow
import pytest
from distributed import Client, LocalCluster
from support import CORPUS, PREPBUFR, STATION_COLUMNS, SYNOP, stations

NCEP_OCCULTATIONS = CORPUS / "ncep/gnssro_kompsat5_20180415_00Z.bufr"


def read_in_parts(source: Any, columns: list[str], part_size: int) -> Any:
    parts = pickle.loads(pickle.dumps(bufr.split(source, part_size)))
    tables = [bufr.read(part, columns, errors="ignore").to_arrow() for part in parts]
    return pyarrow.concat_tables(tables).to_pydict()


@pytest.mark.filterwarnings("ignore::bufr.BufrWarning")
@pytest.mark.parametrize("part_size", [1, 200, 10**9])
def test_parts_give_the_rows_of_the_whole(part_size: int, tmp_path: Path) -> None:
    octets = b"junk" + stations()[:-9] + stations() + b"BUFR\0\0\xff\x04" + stations() + b"more junk"
    path = tmp_path / "mixed.bufr"
    path.write_bytes(octets)
    fsspec.filesystem("memory").pipe("/mixed.bufr", octets)
    sources: list[bufr.Source] = [path, octets, gzip.compress(octets)[:-4], "memory://mixed.bufr", b"", path]
    columns = ["count", *STATION_COLUMNS]
    whole = bufr.read(sources, columns, errors="ignore").to_arrow().to_pydict()
    assert len(whole["count"]) == 40
    assert read_in_parts(sources, columns, part_size) == whole
    parts = bufr.split(io.BytesIO(octets), part_size)
    assert [part.start for part in parts] + [len(octets)] == [0] + [part.stop for part in parts]
    places = [[(it.message, it.offset) for it in bufr.check(source)] for source in (parts, octets)]
    assert places[0] == places[1]


@pytest.mark.filterwarnings("ignore::bufr.BufrWarning")
def test_parts_carry_the_embedded_tables_in_force() -> None:
    def start_of(path: Path) -> bytes:
        return b"".join(map(bytes, itertools.islice(bufr.messages(path), 16)))

    def values_of(source: Any) -> list[Any]:
        return [message.values()[:40] for message in bufr.messages(source) if message.header["dataCategory"] != 11]

    octets = start_of(PREPBUFR) + start_of(NCEP_OCCULTATIONS)
    parts = bufr.split(octets, 1)
    assert len(parts) > 4
    assert [values for part in parts for values in values_of(part)] == values_of(octets)
    columns = ["count", "subsetNumber", "dataCategory"]
    assert read_in_parts(octets, columns, 1) == bufr.read(octets, columns).to_arrow().to_pydict()


def test_dask_on_two_workers() -> None:
    jobs: list[tuple[Any, list[str], Any, int]] = [
        ([SYNOP, stations()], ["count", *STATION_COLUMNS], {"latitude": lambda degrees: degrees < 53}, 2000),
        (PREPBUFR, ["STNM", "CLAT", "TMDB"], None, 20_000),
    ]
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        assert len(client.nthreads()) == 2
        for source, columns, filters, part_size in jobs:
            frame = bufr.read_dask(source, columns, filters, part_size=part_size)
            assert frame.npartitions > 2
            expected = bufr.read(source, columns, filters).to_pandas(nullable=True)
            pandas.testing.assert_frame_equal(frame.compute().reset_index(drop=True), expected, check_dtype=False)
            assert list(frame.compute().dtypes) == list(frame.dtypes)
            assert len(frame[columns[0]].compute()) == len(expected)


def test_threads_share_sources_and_tables() -> None:
    table = bufr.read(SYNOP, STATION_COLUMNS)

    def work(number: int) -> float:
        own = table if number % 3 else bufr.read(SYNOP, STATION_COLUMNS)
        return float(sum(own.to_pandas()["latitude"] if number % 2 else own["latitude"]))

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(work, range(24)))) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a named pipe")
def test_the_gil_is_released(tmp_path: Path) -> None:
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    # The reading waits for a thread of Python, which could not run if the reading held the GIL.
    writer = threading.Thread(target=pipe.write_bytes, args=[stations() * 1000])
    writer.start()
    assert len(bufr.read(pipe, "latitude")) == 3000
    writer.join()


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
@pytest.mark.parametrize("source", ["[open(sys.argv[1], 'rb').read() * 1000] * 100_000", "'/dev/stdin'"])
def test_ctrl_c_ends_a_long_or_waiting_read(source: str) -> None:
    code = f"""
import bufr, signal, sys
signal.signal(signal.SIGALRM, signal.default_int_handler)
source = {source}
signal.setitimer(signal.ITIMER_REAL, 0.5)
bufr.read(source, "latitude", "latitude>90")
"""
    command = [sys.executable, "-c", code, str(SYNOP)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            assert process.wait(timeout=60) == -signal.SIGINT
        finally:
            process.kill()
