"""Sources, filters and faults of `read`, `batches` and `keys`."""

import datetime
import gzip
import io
import os
import pickle
from pathlib import Path
from typing import Any

import bufr
import fsspec
import numpy as np
import pandas
import pytest
from support import OCCULTATION, SYNOP, TEMP, flat_values, stations


def latitudes(source: Any, filters: Any = None, **options: Any) -> list[float]:
    return list(bufr.read(source, "latitude", filters, **options)["latitude"])


class Trickle:
    """A stream that cannot seek, and gives a few octets at a time."""

    def __init__(self, octets: bytes) -> None:
        self.file = io.BytesIO(octets)

    def read(self, size: int) -> bytes:
        return self.file.read(min(size, 7))


def test_values_are_those_of_other_decoders() -> None:
    levels = bufr.read(TEMP, ["airTemperature", "windSpeed"])
    np.testing.assert_array_equal(levels["airTemperature"], flat_values(TEMP, "012101"))
    np.testing.assert_array_equal(levels["windSpeed"], flat_values(TEMP, "011002"))


def test_every_kind_of_source_gives_the_same_rows(tmp_path: Path) -> None:
    octets = stations()
    plain = tmp_path / "a[1].bufr"
    plain.write_bytes(octets)
    packed = tmp_path / "b.bufr.gz"
    packed.write_bytes(gzip.compress(octets))
    fsspec.filesystem("memory").pipe("/reports/a.bufr", octets)
    with plain.open("rb") as file, gzip.open(packed) as unpacked, fsspec.open(plain.parent / packed.name) as remote:
        files: list[Any] = [file, unpacked, remote, io.BytesIO(octets), Trickle(gzip.compress(octets))]
        names: list[Any] = [plain, str(plain), packed, tmp_path / "*.gz", "memory://reports/*.bufr"]
        others: list[Any] = [octets, bytearray(octets), memoryview(octets), fsspec.open("memory://reports/a.bufr")]
        for source in [*files, *names, *others, bufr.messages(octets)]:
            assert latitudes(source) == [52.1, 52.21, -3.5], source
        assert not file.closed
    assert list(bufr.read([plain, octets], "count")["count"]) == [1, 2, 3, 4, 5, 6]


def test_without_columns_all_fields_of_a_row_are_given() -> None:
    sources: list[bufr.Source] = [stations(), io.BytesIO(stations()), Trickle(stations())]
    for source in sources:
        table = bufr.read(source, filters={"latitude": slice(0, None)})
        assert table.columns[:3] == ["blockNumber", "stationNumber", "stationOrSiteName"]
        assert list(table["airTemperature"]) == [278.15, 271.35]
    assert {"blockNumber", "pressure", "windSpeed"} <= set(bufr.read(TEMP))


def test_sources_that_cannot_be_read_raise_what_python_would(tmp_path: Path) -> None:
    for absent in ["absent.bufr", "*.bufr"]:
        with pytest.raises(FileNotFoundError, match=r"\.bufr"):
            latitudes(tmp_path / absent)
    with pytest.raises(IsADirectoryError) as caught:
        latitudes(tmp_path)
    assert caught.value.filename == str(tmp_path)
    with pytest.raises(TypeError, match='"rb"'):
        latitudes(io.StringIO("BUFR"))
    with pytest.raises(TypeError, match="not int"):
        latitudes(5)

    class Failing:
        def read(self, size: int) -> bytes:
            raise LookupError("the file's own")

    with pytest.raises(LookupError, match="the file's own"):
        latitudes(Failing())


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ({"stationNumber": 260}, [52.1]),
        ({"stationNumber": np.array([393, 1])}, [52.21]),
        ({"WMO_station_id": range(6000, 7000)}, [52.1]),
        ({"airTemperature": {271.35, None, np.nan}}, [52.21]),
        ({"airTemperature": np.float64(278.15)}, [52.1]),
        ({"latitude": slice(-3.5, 52.1)}, [52.1, -3.5]),
        ({"latitude": slice(-np.inf, 0)}, [-3.5]),
        ({"airTemperature": slice(None, None)}, [52.1, 52.21]),
        ({"stationOrSiteName": "De Bilt"}, [52.1]),
        ({"stationOrSiteName": lambda name: name.endswith("berg"), "count": lambda count: count > 1}, [52.21]),
        ({"data_datetime": datetime.datetime(2026, 1, 15, 13)}, [52.21]),
        ({"data_datetime": slice(pandas.Timestamp("2026-01-15T15:00+01:00"), None)}, [-3.5]),
        ({"data_datetime": slice(datetime.date(2026, 1, 15), np.datetime64("2026-01-15T12"))}, [52.1]),
        ({"data_datetime": lambda time: time.hour == 14}, [-3.5]),
        ({"geometry": lambda point: point == [120.0, -3.5, 0.0]}, [-3.5]),
        ({"count": 2, "compressedData": False}, [52.21]),
        ("latitude>0, airTemperature<275", [52.21]),
    ],
)
def test_filters(filters: Any, expected: list[float]) -> None:
    table = bufr.read(stations(), "latitude", filters)
    assert table.columns == ["latitude"]
    assert list(table["latitude"]) == expected


def test_a_filters_own_exception_comes_through() -> None:
    with pytest.raises(ZeroDivisionError):
        latitudes(stations(), {"latitude": lambda value: 1 / 0})


def test_required_columns_drop_messages_that_lack_them() -> None:
    source = stations() + bufr.write({"latitude": 1.0}, descriptors="301021")
    columns = ["latitude", "airTemperature"]
    assert len(bufr.read(source, columns)) == 4
    assert len(bufr.read(source, columns, required_columns=True)) == 3
    assert len(bufr.read(source, columns, required_columns=["latitude"])) == 4


def test_faulty_queries_are_explained() -> None:
    with pytest.raises(bufr.QueryError, match="did you mean airTemperature"):
        bufr.read(stations(), ["airTemprature"])
    with pytest.raises(bufr.QueryError, match="expected a number"):
        latitudes(stations(), {"latitude": "north"})
    with pytest.raises(bufr.QueryError, match="did you mean"):
        bufr.batches(stations(), ["airTemprature"])
    with pytest.warns(bufr.BufrWarning, match="the table is empty") as caught:
        empty = bufr.read(stations(), ["latitude", "stationOrSiteName", "data_datetime"], {"latitude": []})
    assert caught[0].filename == __file__
    assert empty.to_pandas().shape == empty.to_arrow().shape == (0, 3)


def test_damage_warns_or_raises_by_choice() -> None:
    first, second, third = (bytes(message) for message in bufr.messages(stations()))
    source = first + second[:-9] + third
    with pytest.warns(bufr.DamageWarning, match=f"<bytes>: message 2 at offset {len(first)}: "):
        assert latitudes(source) == [52.1, -3.5]
    assert latitudes(source, errors="ignore") == [52.1, -3.5]
    with pytest.raises(bufr.DecodeError) as caught:
        latitudes(source, errors="raise")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.message, error.offset) == ("<bytes>", 2, len(first))
    with pytest.warns(bufr.DamageWarning) as many:
        latitudes(second[:-9] * 50 + third)
    assert len(many) == 21
    assert "30 more" in str(many[-1].message)
    with pytest.warns(bufr.DamageWarning, match="cut short"):
        assert latitudes(gzip.compress(stations())[:-4]) == [52.1, 52.21, -3.5]
    with pytest.raises(bufr.DecodeError, match="no BUFR message"):
        latitudes(b"plain text", errors="raise")


def test_changed_octets_give_only_the_packages_own_errors() -> None:
    random = np.random.default_rng(17)
    sound = np.frombuffer(stations(), np.uint8)
    refusals = 0
    for _ in range(60):
        octets = sound.copy()
        octets[random.integers(len(octets), size=3)] = random.integers(256, size=3)
        refusals += any(finding.severity == "error" for finding in bufr.check(octets.tobytes()))
        with pytest.warns(bufr.BufrWarning):
            table = bufr.read(octets.tobytes(), ["data_datetime", "stationOrSiteName", "windSpeed"])
        assert len(table.to_pandas()) == len(table)
    assert 0 < refusals < 60


def test_local_tables(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    tables = tmp_path / "local.csv"
    tables.write_text("descriptor,name,unit,scale,reference,width\n012192,Probe temperature,K,2,0,16\n")
    octets = bufr.write({"012192": 288.15}, descriptors="012192", tables=tables)
    assert bufr.read(octets, "012192", tables=[tables])["012192"][0] == 288.15
    with pytest.raises(bufr.DecodeError, match="012192"):
        bufr.keys(octets, errors="raise")
    with pytest.raises(bufr.TableError, match="absent"):
        bufr.keys(octets, tables=tmp_path / "absent.csv")
    monkeypatch.setenv("BUFR_TABLES", os.fspath(tables))
    assert list(bufr.keys(octets)["sample"]) == ["288.15"]


def test_batches_read_no_further_than_they_must() -> None:
    file = io.BytesIO(SYNOP.read_bytes() * 200)
    first = next(iter(bufr.batches(file, "latitude", batch_rows=10)))
    assert len(first) == 10
    assert file.tell() < len(file.getvalue()) / 4
    batches = bufr.batches(SYNOP, "latitude", batch_rows=25)
    assert [len(batch) for batch in batches] == [25, 25, 11]
    assert list(np.concatenate([batch["latitude"] for batch in batches])) == flat_values(SYNOP, "005001")


def test_keys_lists_the_fields() -> None:
    listing = bufr.keys(stations()).to_pandas().set_index("key")
    assert list(listing.loc["airTemperature"]) == ["012101", "K", "once in the subset", "278.15"]


def test_columns_that_grow_into_huge_pages_equal_short_ones() -> None:
    columns = ["data_datetime", "meanFrequency", "bendingAngle"]
    short = bufr.read(OCCULTATION, columns)
    # Each column passes 2 MiB, and then doubles again.
    copies = 600_000 // len(short)
    long = bufr.read(OCCULTATION.read_bytes() * copies, columns)
    for name in columns:
        np.testing.assert_array_equal(long[name], np.tile(short[name], copies))
