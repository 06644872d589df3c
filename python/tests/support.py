"""Where the tests find their inputs."""

import gzip
import os
from pathlib import Path

import bufr

ROOT = Path(__file__).resolve().parents[2]
CORPUS = Path(os.environ.get("BUFR_SHARED", ROOT.parent / "shared")) / "corpus"
SYNOP = CORPUS / "general/SYNOP_BUFR_2718.bufr"
TEMP = CORPUS / "general/IUSK73_AMMC_040000.bufr"
PREPBUFR = CORPUS / "ncep/prepbufr.bufr"
OCCULTATION = ROOT / "samples/synthetic-occultation.bufr"

STATION_COLUMNS = ["WMO_station_id", "data_datetime", "stationOrSiteName", "latitude", "airTemperature"]


def stations() -> bytes:
    """Three synthetic reports, a message each. The last has gaps."""
    data = {
        "WMO_station_id": [6260, 10393, None],
        "stationOrSiteName": ["De Bilt", "Lindenberg", None],
        "data_datetime": ["2026-01-15T12:00", "2026-01-15T13:00", "2026-01-15T14:00"],
        "latitude": [52.1, 52.21, -3.5],
        "longitude": [5.18, 14.12, 120.0],
        "airTemperature": [278.15, 271.35, None],
    }
    return bufr.write(data, descriptors="301001 001015 301011 301012 301021 012101")


def flat_values(path: Path, descriptor: str) -> list[float]:
    """The values of one element as the corpus gives them, from other decoders."""
    lines = gzip.decompress(Path(f"{path}.flat.gz").read_bytes()).decode().splitlines()
    cells = (line.split("\t") for line in lines)
    return [float(value.replace("MISSING", "nan")) for _, _, own, value in cells if own == descriptor]
