"""Fail unless pyarrow and DuckDB read what `bufr query` writes, and skip row groups: BUFR_COMMAND"""

import subprocess
import sys
import tempfile
from datetime import UTC, datetime
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.dataset
import pyarrow.ipc
import pyarrow.parquet

FIELDS = "data_datetime,latitude,stationNumber,stationOrSiteName,airTemperature"
DAYS = 3
MESSAGES_A_DAY = 4
SUBSETS = 1 << 15


def message(day: int) -> bytes:
    """Synthetic and compressed. All its subsets are alike, and lie further north each day."""
    name = int.from_bytes(b"Uccle".ljust(20))
    latitude = (90 + 10 * day) * 100
    values = [(2024, 12), (1, 4), (day, 6), (latitude, 15), (447, 10), (name, 160)]
    values.append((0xFFFF if day == 2 else 28015, 16))
    bits = "".join(f"{value:0{width}b}000000" for value, width in values)
    bits += "0" * (-len(bits) % 8)
    descriptors = [0xC10B, 0x0502, 0x0102, 0x010F, 0x0C65]
    sections = [
        bytes([0, 0, 98, 0, 0, 0, 0, 0, 0, 0, 40, 0, 7, 232, 1, day, 0, 0, 0]),
        b"\0" + SUBSETS.to_bytes(2) + b"\xc0" + b"".join(it.to_bytes(2) for it in descriptors),
        b"\0" + int(bits, 2).to_bytes(len(bits) // 8),
    ]
    body = b"".join((len(section) + 3).to_bytes(3) + section for section in sections)
    return b"BUFR" + (len(body) + 12).to_bytes(3) + b"\x04" + body + b"7777"


def spoil_row_group(path: Path, index: int) -> None:
    """Only a reader that skips the group can still read the file."""
    group = pyarrow.parquet.ParquetFile(path).metadata.row_group(index)
    octets = bytearray(path.read_bytes())
    for column in map(group.column, range(group.num_columns)):
        start = column.dictionary_page_offset or column.data_page_offset
        octets[start : start + column.total_compressed_size] = bytes(column.total_compressed_size)
    path.write_bytes(octets)


def check(bufr: str, folder: Path) -> None:
    source = folder / "days.bufr"
    source.write_bytes(b"".join(message(day) * MESSAGES_A_DAY for day in range(1, DAYS + 1)))

    def query(name: str, *flags: str) -> Path:
        command = [bufr, "query", "--fields", FIELDS, str(source), "-o", str(folder / name), *flags]
        subprocess.run(command, check=True)
        return folder / name

    parquet = query("days.parquet")
    table = pyarrow.parquet.read_table(parquet)
    arrow = pyarrow.ipc.open_file(query("days.arrow")).read_all()
    assert table.num_rows == DAYS * MESSAGES_A_DAY * SUBSETS and arrow.equals(table)
    assert table.slice(table.num_rows // 2, 1).to_pylist() == [
        {
            "data_datetime": datetime(2024, 1, 2, tzinfo=UTC),
            "latitude": 20.0,
            "stationNumber": 447,
            "stationOrSiteName": "Uccle",
            "airTemperature": None,
        }
    ]
    assert table.schema.field("stationNumber").type == pa.int64()
    assert arrow.schema.field("airTemperature").metadata[b"unit"] == b"K"
    notes = pyarrow.parquet.read_metadata(parquet).metadata[b"bufr.columns"]
    assert b'"airTemperature":{"descriptor":"012101","unit":"K"}' in notes
    assert duckdb.from_arrow(arrow).max("airTemperature").fetchall() == [(280.15,)]

    spoil_row_group(parquet, 0)
    later_rows = (DAYS - 1) * MESSAGES_A_DAY * SUBSETS
    dataset = pyarrow.dataset.dataset(parquet)
    noon = pa.scalar(datetime(2024, 1, 1, 12, tzinfo=UTC), pa.timestamp("ms", "UTC"))
    for name, least in [("latitude", 15), ("data_datetime", noon)]:
        assert dataset.to_table(filter=pyarrow.dataset.field(name) > least).num_rows == later_rows
    for test in ["latitude > 15", "data_datetime > timestamptz '2024-01-01 12:00:00+00'"]:
        total = duckdb.sql(f"select sum(stationNumber) from '{parquet}' where {test}").fetchall()
        assert total == [(447 * later_rows,)]

    assert pyarrow.parquet.read_table(query("none.parquet", "-w", "edition=2")).shape == (0, 5)
    assert pyarrow.ipc.open_file(query("none.arrow", "-w", "edition=2")).read_all().shape == (0, 5)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        check(sys.argv[1], Path(temporary))
