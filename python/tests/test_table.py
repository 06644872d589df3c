"""The ways from a table into other libraries."""

import gc
import io
import pickle

import bufr
import duckdb
import numpy as np
import pandas
import polars
import pyarrow
import pytest
from support import STATION_COLUMNS, SYNOP, stations


@pytest.fixture
def table() -> bufr.Table:
    return bufr.read(stations(), [*STATION_COLUMNS, "geometry"])


def test_pandas(table: bufr.Table) -> None:
    expected = {
        "WMO_station_id": [6260, 10393, np.nan],
        "data_datetime": np.array(["2026-01-15T12", "2026-01-15T13", "2026-01-15T14"], "datetime64[ms]"),
        "stationOrSiteName": ["De Bilt", "Lindenberg", None],
        "latitude": [52.1, 52.21, -3.5],
        "airTemperature": [278.15, 271.35, np.nan],
        "geometry": [[5.18, 52.1, 0], [14.12, 52.21, 0], [120, -3.5, 0]],
    }
    frame = table.to_pandas()
    pandas.testing.assert_frame_equal(frame, pandas.DataFrame(expected), check_exact=True)
    assert frame.attrs["units"]["airTemperature"] == "K"
    assert table.to_pandas(nullable=True)["WMO_station_id"].tolist() == [6260, 10393, pandas.NA]


def test_arrow_consumers_see_nulls_and_units(table: bufr.Table) -> None:
    arrow = pyarrow.table(table)
    arrow.validate(full=True)
    assert arrow["WMO_station_id"].to_pylist() == [6260, 10393, None]
    assert arrow.schema.field("airTemperature").metadata == {b"unit": b"K", b"descriptor": b"012101"}
    assert pyarrow.schema(table) == arrow.schema
    assert polars.DataFrame(table)["stationOrSiteName"].to_list() == ["De Bilt", "Lindenberg", None]
    assert table.to_polars()["airTemperature"].null_count() == 1
    assert pandas.DataFrame.from_arrow(table).shape == (3, 6)
    reports = table  # noqa: F841
    assert duckdb.sql("select count(airTemperature), max(latitude) from reports").fetchall() == [(2, 52.21)]


def test_numpy_and_arrow_share_memory_that_outlives_the_table() -> None:
    table = bufr.read(stations(), "latitude")
    array = table["latitude"]
    assert table.to_arrow()["latitude"].chunk(0).buffers()[1].address == array.ctypes.data
    assert not array.flags.writeable
    del table
    gc.collect()
    assert list(array) == [52.1, 52.21, -3.5]


@pytest.mark.parametrize("views_first", [False, True])
def test_a_change_to_a_dataframe_changes_nothing_else(views_first: bool) -> None:
    table = bufr.read(stations(), "latitude")
    early = table["latitude"] if views_first else None
    one, other, last = table.to_pandas(), table.to_pandas(), table.to_pandas()
    assert np.shares_memory(one["latitude"], other["latitude"]) != views_first
    one.loc[0, "latitude"] = 1
    assert other.loc[0, "latitude"] == table["latitude"][0] == 52.1
    arrow = table.to_arrow()
    del table, other
    last.loc[0, "latitude"] = 2
    assert arrow["latitude"][0].as_py() == 52.1
    assert early is None or early[0] == 52.1


def test_wide_integers_with_gaps_are_not_rounded() -> None:
    wide = 2**53 + 1
    octets = bufr.write({"001050": pandas.Series([wide, None], dtype="Int64")}, descriptors="201171 001050 201000")
    table = bufr.read(octets, "001050")
    assert list(table["001050"]) == [wide, None]
    assert table.to_pandas()["001050"].tolist() == [wide, pandas.NA]
    assert next(bufr.messages(octets)).values()[0].value == wide


def test_a_pickle_keeps_all(table: bufr.Table) -> None:
    copy = pickle.loads(pickle.dumps(table))
    pandas.testing.assert_frame_equal(copy.to_pandas(), table.to_pandas())
    assert copy.to_arrow().equals(table.to_arrow(), check_metadata=True)


def test_display() -> None:
    octets = bufr.write({"001015": ["<b>", None], "012101": [None, 280.5]}, descriptors="001015 012101")
    table = bufr.read(octets, ["001015", "012101"])
    lines = ["bufr.Table: 2 × 2", "001015  012101", "text    K", "<b>     null", "null    280.5"]
    assert repr(table).splitlines() == lines
    assert "<td>&lt;b&gt;</td>" in table._repr_html_()
    assert "and the columns" in repr(bufr.read(SYNOP))


def test_batches_are_a_stream() -> None:
    batches = bufr.batches(io.BytesIO(SYNOP.read_bytes()), STATION_COLUMNS, batch_rows=20)
    assert [batch.num_rows for batch in pyarrow.RecordBatchReader.from_stream(batches)] == [20, 20, 20, 1]
    assert pyarrow.table(batches).equals(bufr.read(SYNOP, STATION_COLUMNS).to_arrow())
    assert duckdb.sql("select count(*) from batches").fetchall() == [(61,)]
    assert polars.DataFrame(batches).height == 61


def test_a_stream_reports_a_later_fault() -> None:
    whole = bufr.write({"001002": 1}, descriptors="001002")
    fraction = bufr.write({"001002": 1.5}, descriptors="202129 001002 202000")
    with pytest.raises(pyarrow.ArrowException, match="001002:float"):
        pyarrow.table(bufr.batches(whole + fraction, "001002", batch_rows=1))
    assert pyarrow.table(bufr.batches(whole + fraction, "001002:float", batch_rows=1))[0].to_pylist() == [1, 1.5]
