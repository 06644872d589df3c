"""Runs our command, and reads what it writes with ecCodes."""

import os
import subprocess
from pathlib import Path

import eccodes
import numpy as np
from numpy.typing import ArrayLike, NDArray

Values = NDArray[np.float64]
CORPUS = Path(os.environ["BUFR_SHARED"]) / "corpus"


def bufr(*words: str | Path, status: int = 0) -> str:
    """Runs the command, checks its exit status, and returns its standard error."""
    command = [os.environ["BUFR"], *words]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert run.returncode == status, run.stderr
    return run.stderr


class Message:
    """A message as ecCodes decodes it. Missing values are NaN."""

    def __init__(self, handle: int) -> None:
        eccodes.codes_set(handle, "unpack", 1)
        self.handle = handle
        self.subsets = self.integer("numberOfSubsets")

    def integer(self, key: str) -> int:
        return int(eccodes.codes_get(self.handle, key))

    def integers(self, keys: str) -> list[int]:
        return [self.integer(key) for key in keys.split()]

    def names(self) -> list[str]:
        names = eccodes.codes_get_string_array(self.handle, "stationOrSiteName")
        return [name.strip() for name in names]

    def values(self, key: str) -> Values:
        values: Values = eccodes.codes_get_double_array(self.handle, key)
        return np.where(values == eccodes.CODES_MISSING_DOUBLE, np.nan, values)


def messages(path: str | Path) -> list[Message]:
    with open(path, "rb") as file:
        handles = iter(lambda: eccodes.codes_bufr_new_from_file(file), None)
        return [Message(handle) for handle in handles]


def assert_rounded(found: ArrayLike, expected: ArrayLike, step: float) -> None:
    """The same values are missing, and the rest agree to half a step."""
    np.testing.assert_allclose(np.asarray(found), np.asarray(expected), rtol=0, atol=step * 0.500001)


def headings(path: str | Path) -> list[str]:
    """The headings that ecCodes' gts_ls finds."""
    command = ["gts_ls", "-p", "TT,AA,II,CCCC,YY,GG,gg", str(path)]
    lines = subprocess.check_output(command, text=True).splitlines()
    rows = [line.split() for line in lines[2:] if "messages" not in line]
    return [f"{''.join(r[:3])} {r[3]} {''.join(r[4:])}" for r in rows if r]
