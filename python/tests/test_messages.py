"""`messages`, `check` and `write`."""

import datetime
import io
import json
from pathlib import Path
from typing import Any

import bufr
import eccodes
import numpy as np
import pandas
import polars
import pytest
from support import CORPUS, PREPBUFR, SYNOP, flat_values, stations


def by_eccodes(octets: bytes, key: str) -> list[Any]:
    handle = eccodes.codes_new_from_message(octets)
    try:
        eccodes.codes_set(handle, "unpack", 1)
        return list(eccodes.codes_get_array(handle, key))
    finally:
        eccodes.codes_release(handle)


def test_a_message_has_its_place_header_values_and_octets() -> None:
    octets = stations()
    first, second, third = bufr.messages(b"ISMN01 EHDB 151200\r\r\n" + octets)
    assert (first.number, first.offset, first.heading) == (1, 21, "ISMN01 EHDB 151200")
    assert second.header["typical_datetime"] == datetime.datetime(2026, 1, 15, 13)
    assert second.descriptors[:2] == ["301001", "001015"]
    assert second.values()[2] == (1, "001015", "stationOrSiteName", "Lindenberg", "CCITT IA5")
    assert third.values()[-1].value is None
    assert b"".join(map(bytes, [first, second, third])) == octets
    assert "2026-01-15 13:00:00" in repr(second)


def test_values_and_headers_are_those_of_other_decoders() -> None:
    found = list(bufr.messages(SYNOP))
    values = [value.value for message in found for value in message.values() if value.descriptor == "012101"]
    np.testing.assert_array_equal(np.array(values, float), flat_values(SYNOP, "012101"))
    for key in ["edition", "bufrHeaderCentre", "dataSubCategory", "numberOfSubsets", "typicalHour"]:
        assert [found[0].header[key]] == by_eccodes(found[0].octets, key)


def test_a_message_keeps_the_tables_that_came_before_it() -> None:
    *_, last = bufr.messages(PREPBUFR)
    assert "STNM" in {value.key for value in last.values()}
    [alone] = bufr.messages(last.octets)
    with pytest.raises(bufr.DecodeError, match="message 1 at offset 0"):
        alone.values()


def test_check_gives_findings() -> None:
    assert [it for it in bufr.check(stations()) if it.severity == "error"] == []
    finding = bufr.check(stations()[:-5])[-1]
    assert (finding.rule, finding.severity, finding.message) == ("damaged-message", "error", 3)
    assert str(finding).startswith("error: <bytes>: message 3 at offset ")
    assert finding not in bufr.check(stations()[:-5], ignore="damaged-message")
    assert [it.rule for it in bufr.check(b"")] == ["empty-file"]
    with pytest.raises(ValueError, match="damaged-message"):
        bufr.check(b"", ignore=["damaged"])


@pytest.mark.parametrize("kind", [dict, pandas.DataFrame, polars.DataFrame, lambda it: polars.DataFrame(it).to_arrow()])
def test_eccodes_reads_what_is_written(kind: Any) -> None:
    data = {
        "stationOrSiteName": ["De Bilt", "Lindenberg"],
        "data_datetime": [datetime.datetime(2026, 1, 15, hour, tzinfo=datetime.timezone.utc) for hour in (6, 7)],
        "airTemperature": np.array([278.15, np.nan], np.float32),
    }
    octets = bufr.write(
        kind(data),
        descriptors=[1015, 301011, "301012", "012101"],
        header={"bufrHeaderCentre": 78},
        rows_per_message=None,
        compress=True,
    )
    assert [name.strip() for name in by_eccodes(octets, "stationOrSiteName")] == data["stationOrSiteName"]
    assert by_eccodes(octets, "hour") == [6, 7]
    assert by_eccodes(octets, "airTemperature") == pytest.approx([278.15, eccodes.CODES_MISSING_DOUBLE])
    assert by_eccodes(octets, "bufrHeaderCentre") + by_eccodes(octets, "compressedData") == [78, 1]


def test_a_table_and_a_profile_are_written(tmp_path: Path) -> None:
    file = io.BytesIO()
    table = bufr.read(stations(), ["WMO_station_id", "airTemperature"])
    assert bufr.write(table, file, descriptors="307080") == file.getvalue()
    assert bufr.read(file.getvalue(), table.columns).to_arrow().equals(table.to_arrow())
    path = tmp_path / "sounding.bufr"
    bufr.write({"pressure": np.array([[100000, 85000]])}, path, descriptors="309052", counts=[2, 0])
    assert by_eccodes(path.read_bytes(), "pressure") == [100000, 85000]


@pytest.mark.filterwarnings("ignore:.*is mapped twice")
def test_a_mapping_gives_the_values_of_csv2bufr() -> None:
    folder = CORPUS / "csv2bufr"
    frame = pandas.read_csv(folder / "aws-example.csv")
    expected = [message.values() for message in bufr.messages(folder / "aws-example.expected.bufr")]
    for mapping in [folder / "aws-template.json", json.loads((folder / "aws-template.json").read_text())]:
        assert [message.values() for message in bufr.messages(bufr.write(frame, mapping=mapping))] == expected


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        ({"airTemperature": [280, 9000]}, "9000"),
        ({"airTemperature": ["warm"]}, "warm"),
        ({"windSpeed": [1]}, "windSpeed"),
        ({"airTemperature": [280, 281], "latitude": [1]}, "differ in length"),
        ({"airTemperature": [[280], [281, 282]]}, "holds lists"),
        ({"airTemperature": np.array([1j])}, "complex"),
    ],
)
def test_unfit_data_is_refused_and_nothing_is_written(data: Any, complaint: str, tmp_path: Path) -> None:
    with pytest.raises(bufr.EncodeError, match=complaint):
        bufr.write(data, tmp_path / "out.bufr", descriptors="301021 012101")
    assert not list(tmp_path.iterdir())
