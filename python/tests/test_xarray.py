"""Profiles by level."""

import gzip
from pathlib import Path

import bufr
import numpy as np
import xarray
from support import CORPUS, OCCULTATION, flat_values

NAN = np.nan


def sounding(station: int, pressures: list[int]) -> bytes:
    data = {"WMO_station_id": station, "latitude": 50.0, "pressure": [pressures], "windSpeed": [[3.5]]}
    return bufr.write(data, descriptors="309052", counts=[len(pressures), 0])


def test_short_profiles_are_padded(tmp_path: Path) -> None:
    path = tmp_path / "soundings.bufr.gz"
    path.write_bytes(gzip.compress(sounding(1001, [90000]) + sounding(1002, [100000, 85000, 70000])))
    dataset = xarray.open_dataset(path, drop_variables="year")
    assert dict(dataset.sizes) == {"profile": 2, "level": 3}
    np.testing.assert_array_equal(dataset.pressure, [[90000, NAN, NAN], [100000, 85000, 70000]])
    assert list(dataset.WMO_station_id.values) == [1001, 1002]
    assert (dataset.windSpeed.units, dataset.latitude.units) == ("m s-1", "degrees_north")
    assert "latitude" in dataset.coords
    assert "year" not in dataset
    assert "units" not in dataset.radiosondeType.attrs


def test_each_replication_of_an_occultation_has_a_dimension() -> None:
    dataset = xarray.open_dataset(OCCULTATION, engine="bufr")
    assert dict(dataset.sizes) == {"profile": 1, "level": 200, "level_item": 3, "level_2": 150, "level_3": 100}
    assert dataset.latitude_level.dims == ("profile", "level")
    assert dataset.atmosphericRefractivity.dims == ("profile", "level_2")


def test_ragged_and_compressed_levels_hold_the_values_of_other_decoders() -> None:
    for name in ["synthetic_ragged.bufr", "synthetic_three_subsets.bufr", "synthetic_compressed.bufr"]:
        path = CORPUS / "ro" / name
        dataset = xarray.open_dataset(path, engine="bufr", columns=["impactParameter"], errors="raise")
        signals = iter(flat_values(path, "007040"))
        levels = iter(flat_values(path, "031001"))
        expected = np.full(dataset.impactParameter.shape, NAN)
        for profile, count in enumerate(flat_values(path, "031002")[::3]):
            for level in range(int(count)):
                values = [next(signals) for _ in range(int(next(levels)))]
                if values:
                    expected[profile, level, : len(values)] = values
        np.testing.assert_array_equal(dataset.impactParameter, expected)
