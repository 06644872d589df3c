"""Every file of the corpus through every converter that takes it."""

import lzma
import os
import re
import subprocess
from pathlib import Path

from tools import CORPUS

# What marks a file as worth offering to a converter: 3 10 026 and 3 07 022 as Section 3 has them.
OCCULTATION = b"\xca\x1a"
GROUND = b"\xc7\x16"


def run(*words: str | Path) -> subprocess.CompletedProcess[str]:
    done = subprocess.run([os.environ["BUFR"], *words], capture_output=True, text=True, check=False)
    assert done.returncode in range(4), (words, done.stderr)
    return done


def encodes(converter: str, source: Path, *flags: str) -> bool:
    """Whether there is an output. If it fails `bufr check`, the converter must have said so."""
    output = Path("out.bufr")
    output.unlink(missing_ok=True)
    conversion = run(converter, source, "-o", output, *flags)
    if not output.exists():
        return False
    check = run("check", output)
    has_warned = "fails `bufr check`" in conversion.stderr
    assert has_warned == (check.returncode != 0), (source, conversion.stderr, check.stdout)
    return True


def decodes(converter: str, source: Path, *flags: str) -> Path | None:
    output = Path("decoded")
    output.unlink(missing_ok=True)
    run(converter, source, "-o", output, *flags)
    return output if output.exists() else None


def what_converters_write_passes_check_or_has_a_warning() -> None:
    encoded = {"ropp": 0, "cost": 0, "occultation": 0, "ground": 0}
    for path in sorted(CORPUS.glob("*/*")):
        if not path.is_file() or path.name.endswith((".flat.gz", ".tsv.gz", ".md")):
            continue
        octets = path.read_bytes()
        if path.suffix == ".xz":
            octets = lzma.decompress(octets)
            path = Path("unpacked")
            path.write_bytes(octets)
        if octets.startswith((b"CDF", b"\x89HDF", b"\x1f\x8b")) and encodes("ropp2bufr", path):
            encoded["ropp"] += 1
            if len(octets) < 2_000_000:
                assert encodes("ropp2bufr", path, "-p", "0")
        if b"COST-716" in octets:
            encoded["cost"] += encodes("cost2bufr", path)
        starts = b"".join(octets[found.start() :][:200] for found in re.finditer(b"BUFR", octets))
        if OCCULTATION in starts and (decoded := decodes("bufr2ropp", path, "-m")):
            encoded["occultation"] += encodes("ropp2bufr", decoded)
        if GROUND in starts and (decoded := decodes("bufr2cost", path)):
            encoded["ground"] += encodes("cost2bufr", decoded)
    assert min(encoded.values()) >= 2, encoded
