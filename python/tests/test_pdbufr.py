"""Every query of pdbufr's generic tests, put to both readers. pip fetches its source archive once."""

import importlib.util
import inspect
import subprocess
import sys
import tarfile
from collections import Counter
from pathlib import Path
from typing import Any

import bufr
import pandas
import pdbufr
import pdbufr.utils.testing
import pytest
from support import CORPUS, ROOT

VERSION = "0.16.0"
CORNER = ["nonCoordinateLatitude", "nonCoordinateLongitude"]

# The queries that need more than `required_columns=True`, by their test and their number in it.
# The manual explains each.
ROWS = {
    ("test_read_bufr_one_subsets_multiple_observations_filters", 2): "pressure",
    ("test_tropicalcyclone_1", 1): "windSpeedAt10M",
    ("test_tropicalcyclone_1", 2): "latitude",
    ("test_tropicalcyclone_2", 1): "windSpeedAt10M",
    ("test_new_synop_data", 2): "heightOfSensorAboveLocalGroundOrDeckOfMarinePlatform",
}
REFUSED = {("test_sat_compressed_1", 1): "different replications", ("test_bufr_header", 7): "did you mean"}


@pytest.fixture
def their_tests(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Any:
    archive = ROOT / f"target/query-inputs/pdbufr-{VERSION}.tar.gz"
    if not archive.exists():
        pip = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--dest", str(archive.parent)]
        subprocess.run([*pip, "--no-binary", "pdbufr", f"pdbufr=={VERSION}"], check=True)
    with tarfile.open(archive) as files:
        files.extractall(tmp_path, filter="data")
    folder = tmp_path / f"pdbufr-{VERSION}/tests"
    monkeypatch.setattr(pdbufr.utils.testing, "LOCAL_SAMPLE_DIR", str(folder / "sample_data"))
    # One test would download a file that the corpus has.
    monkeypatch.setattr(pdbufr.utils.testing, "get_remote_test_data", lambda name: str(CORPUS / "general" / name))
    spec = importlib.util.spec_from_file_location("their_tests", folder / "readers/generic/test_generic_reader.py")
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def require_same_values(own: Any, theirs: Any) -> None:
    assert len(own) == len(theirs)
    if len(theirs) > 0:
        assert set(own) == set(theirs)
        pandas.testing.assert_frame_equal(own[theirs.columns], theirs, check_dtype=False, rtol=1e-14, atol=0)


def compare(query: tuple[str, int], path: str, options: dict[str, Any], theirs: Any) -> None:
    options = {"required_columns": True, **options}
    options.pop("prefilter_headers", None)
    if query in REFUSED:
        with pytest.raises(bufr.QueryError, match=REFUSED[query]):
            bufr.read(path, **options)
        if len(theirs) == 0:
            return
        options["columns"] = [f"#4#{name}" if name in CORNER else name for name in options["columns"]]
    own = bufr.read(path, rows=ROWS.get(query), **options).to_pandas()
    require_same_values(own.rename(columns=lambda name: name.removeprefix("#4#")), theirs)


@pytest.mark.filterwarnings("ignore::bufr.BufrWarning")
def test_its_queries_give_its_values(their_tests: Any, monkeypatch: pytest.MonkeyPatch) -> None:
    read_bufr = pdbufr.read_bufr
    queries: Counter[str] = Counter()
    running = [""]

    def read_with_both(path: str, **options: Any) -> Any:
        theirs = read_bufr(path, **options)
        queries[running[0]] += 1
        compare((running[0], queries[running[0]]), path, options, theirs)
        return theirs

    monkeypatch.setattr(pdbufr, "read_bufr", read_with_both)
    for name, test in inspect.getmembers(their_tests, inspect.isfunction):
        if name.startswith("test_"):
            running[0] = name
            cases = [[case] for mark in getattr(test, "pytestmark", []) for case in mark.args[1]]
            for arguments in cases or [[]]:
                test(*arguments)
    assert queries.total() == 79
