"""The command, the manual, the example and the stubs."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import bufr
import pytest
from bufr import _native
from support import CORPUS, OCCULTATION, ROOT, SYNOP, TEMP


def test_the_wheel_gives_the_command() -> None:
    command = Path(sys.executable).with_name("bufr")
    listing = subprocess.check_output([command, "query", "--fields", "WMO_station_id", SYNOP], text=True)
    assert listing.split()[:2] == ["WMO_station_id", "6201"]
    assert (
        subprocess.check_output([sys.executable, "-m", "bufr", "--version"], text=True).split()[1] == bufr.__version__
    )
    assert subprocess.run([command, "ls", "absent.bufr"], capture_output=True, check=False).returncode == 1
    assert subprocess.run([command, "--no-such-flag"], capture_output=True, check=False).returncode == 2


def test_importing_loads_no_optional_library() -> None:
    loaded = subprocess.check_output([sys.executable, "-c", "import bufr, sys; print(*sys.modules)"], text=True)
    assert not {"pandas", "pyarrow", "xarray", "dask", "fsspec"} & set(loaded.split())


@pytest.mark.filterwarnings("ignore:.*is mapped twice")
@pytest.mark.parametrize("page", ["docs/python.md", "README.md"])
def test_the_manuals_examples_run(page: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    inputs = {
        "synop.bufr": SYNOP,
        "temp.bufr": TEMP,
        "occultations.bufr": OCCULTATION,
        "aws.csv": CORPUS / "csv2bufr/aws-example.csv",
        "aws-template.json": CORPUS / "csv2bufr/aws-template.json",
        "samples": ROOT / "samples",
    }
    for name, path in inputs.items():
        (tmp_path / name).symlink_to(path.resolve())
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert examples or page == "README.md"
    exec("\n".join(examples), {})  # noqa: S102


@pytest.mark.parametrize("files", [[], ["--synop", str(SYNOP), "--temp", str(TEMP)]])
def test_the_example_draws(files: list[str], tmp_path: Path) -> None:
    figure = tmp_path / "figure.svg"
    subprocess.run([sys.executable, ROOT / "python/examples/map_and_sounding.py", figure, *files], check=True)
    assert f"{61 if files else 150} stations" in figure.read_text()


def test_the_stub_names_what_the_native_module_has() -> None:

    stub = ast.parse(Path(_native.__file__).with_name("_native.pyi").read_text())
    for node in stub.body:
        if isinstance(node, ast.ClassDef) and not node.bases:
            stated = {method.name for method in node.body if isinstance(method, ast.FunctionDef)}
            present = set(vars(getattr(_native, node.name))) - {"__doc__", "__module__"}
            assert stated == present, node.name
