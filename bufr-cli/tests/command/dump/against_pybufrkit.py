"""Compare with PyBufrKit what the flat files leave out: bitmap ties, and NCEP's embedded tables.

Usage: against_pybufrkit.py CORPUS BUFR
"""

import json
import math
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pybufrkit.decoder import Decoder, generate_bufr_message

WITH_TIES = [
    "general/airc_142.bufr",
    "general/amv2_87.bufr",
    "general/b005_89.bufr",
    "general/metar_with_2_bias.bufr",
    "general/syno_1.bufr",
    "general/temp-land-with-substituted-values.bufr",
    "general/temp_101.bufr",
]
# Last, because PyBufrKit keeps embedded tables for the rest of the process.
WITH_TABLES = ["ncep/prepbufr.bufr"]


def theirs(path: Path) -> Iterator[list[tuple[Any, int | None]]]:
    """For each subset, its values, each with the index of its subject counted from 1."""
    for message in generate_bufr_message(Decoder(), path.read_bytes()):
        data = message.template_data.value
        for descriptors, values, links in zip(
            data.decoded_descriptors_all_subsets,
            data.decoded_values_all_subsets,
            data.bitmap_links_all_subsets,
            strict=False,
        ):
            # It lists operators without data among the values.
            kept = [at for at, it in enumerate(descriptors) if not 222000 <= it.id < 300000]
            index = {at: number for number, at in enumerate(kept, 1)}
            yield [(values[at], index.get(links.get(at))) for at in kept]


def same(their: Any, our: Any) -> bool:
    if isinstance(their, bytes):
        return bool(their.rstrip(b" \0").decode("latin-1") == our or set(their) == {0xFF})
    return their is our or (None not in (their, our) and math.isclose(their, our, rel_tol=1e-12))


def main(corpus: Path, bufr: str) -> None:
    for name in WITH_TIES + WITH_TABLES:
        lines = subprocess.check_output([bufr, "dump", "--format=json", corpus / name]).splitlines()
        subsets = [subset for line in lines for subset in json.loads(line)["subsets"]]
        ties = 0
        for their_subset, our_subset in zip(theirs(corpus / name), subsets, strict=True):
            for (value, subject), ours in zip(their_subset, our_subset, strict=True):
                if not same(value, ours["value"]) or subject != ours.get("subject"):
                    sys.exit(f"{name}: PyBufrKit has {value} for {subject}, and we have {ours}")
                ties += subject is not None
        if name in WITH_TIES and ties == 0:
            sys.exit(f"{name} has no ties")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
