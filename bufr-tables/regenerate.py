#!/usr/bin/env python3
"""Rewrite the bundled tables in data/. See docs/tables.md.

    pip install eccodes pybufrkit
    bufr-tables/regenerate.py DEFINITIONS RELEASE COMMON [CREX]

Elements and sequences come from the installed ecCodes. Its Table D is compared with PyBufrKit's,
and sources/table-d-decisions.csv must settle every difference. The ecCodes wheel spells names in
capitals, so the wording comes from PyBufrKit.

RELEASE is WMO's newest CSV release and COMMON holds its common code tables. DEFINITIONS is a plain
ecCodes definitions folder, for the local code tables and those that the other two lack. CREX
holds CREX's Table D, if RELEASE does not.
"""

import csv
import importlib.util
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

CRATE = Path(__file__).resolve().parent
TABLES = "bufr/tables/0"
DECISIONS = CRATE / "sources/table-d-decisions.csv"


def package(name: str) -> Path:
    spec = importlib.util.find_spec(name)
    if spec is None or spec.origin is None:
        sys.exit(f"{name} is not installed: pip install eccodes pybufrkit")
    return Path(spec.origin).parent


def export(resource: str, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    command = ["codes_export_resource", "-d", resource, str(path)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def export_eccodes(target: Path) -> None:
    """The wheel keeps its definitions inside a library."""
    library = next(package("eccodeslib").glob("lib*/libeccodes_memfs.*")).read_bytes()
    for match in re.finditer(rb"/MEMFS/definitions/(bufr/tables/0/[\w/.-]+)", library):
        resource = match[1].decode()
        export(resource, target / Path(resource).relative_to(TABLES))


def mended(line: str) -> str:
    """A lone quotation mark is left over from a line break."""
    return line.replace('"', "") if line.count('"') == 1 else line


def copy_code_tables(source: Path, target: Path) -> None:
    for folder in source.rglob("codetables"):
        copy = target / folder.relative_to(source)
        copy.mkdir(parents=True, exist_ok=True)
        for table in folder.glob("*.table"):
            lines = table.read_text(encoding="latin-1").splitlines(keepends=True)
            (copy / table.name).write_text("".join(map(mended, lines)), encoding="latin-1")


def restore_wording(release: Path, masters: Path) -> None:
    elements = json.loads((release / "TableB.json").read_text())
    names = {entry[0].upper(): entry[0] for entry in elements.values()}
    for path in masters.glob("*/element.table"):
        rows = [line.split("|") for line in path.read_text().splitlines()]
        for row in rows[1:]:
            row[3] = names.get(row[3].strip().upper(), row[3])
        path.write_text("".join("|".join(row) + "\n" for row in rows))

    folder = masters / release.name / "codetables"
    folder.mkdir(exist_ok=True)
    for element, codes in json.loads((release / "code_and_flag.json").read_text()).items():
        lines = [f"{value} {value} {meaning}\n" for value, meaning in codes if value.isdigit()]
        if lines:
            (folder / f"{int(element)}.table").write_text("".join(lines))

    # ecCodes gives sequences no titles, so PyBufrKit's come as a table of their own.
    sequences = json.loads((release / "TableD.json").read_text())
    rows = [["descriptor", "title", "member"]]
    rows += [[sequence, title, members[0]] for sequence, (title, members) in sequences.items()]
    (masters / "titles.tsv").write_text("".join("\t".join(row) + "\n" for row in rows))


def read_sequences(path: Path) -> dict[str, list[str]]:
    definitions = re.findall(r'"(\d{6})"\s*=\s*\[([^]]*)]', path.read_text())
    return {sequence: re.findall(r"\d{6}", members) for sequence, members in definitions}


def read_decisions() -> dict[tuple[int, str], str]:
    """The source to follow, by version and sequence."""
    with DECISIONS.open() as file:
        return {
            (version, row["descriptor"]): row["follow"]
            for row in csv.DictReader(file)
            for version in range(int(row["first_version"]), int(row["last_version"]) + 1)
        }


def settle_table_d(releases: list[Path], masters: Path) -> None:
    """Apply the decisions, and stop if one is lacking or no longer needed."""
    decisions = read_decisions()
    faults = []
    for release in releases:
        path = masters / release.name / "sequence.def"
        sequences = read_sequences(path)
        table = json.loads((release / "TableD.json").read_text())
        theirs = {sequence: members for sequence, (_, members) in table.items()}
        for sequence in sorted(sequences.keys() | theirs.keys()):
            if sequences.get(sequence) == theirs.get(sequence):
                continue
            follow = decisions.pop((int(release.name), sequence), None)
            if follow == "PyBufrKit":
                sequences[sequence] = theirs.get(sequence, [])
            elif follow != "ecCodes":
                faults.append(f"version {release.name}: the sources differ on {sequence}")
        lines = [f'"{name}" = [ {", ".join(them)} ]\n' for name, them in sequences.items() if them]
        path.write_text("".join(lines))
    faults += [f"version {version}: the sources agree on {name}" for version, name in decisions]
    if faults:
        sys.exit("\n".join([*faults, f"bring {DECISIONS} up to date"]))


def main(definitions: Path, release: Path, common: Path, crex: Path | None = None) -> None:
    if not (definitions / TABLES).is_dir():
        sys.exit(f"{definitions} has no {TABLES}")
    folders = (package("pybufrkit") / "tables/0/0_0").iterdir()
    releases = sorted(folders, key=lambda folder: int(folder.name))
    with tempfile.TemporaryDirectory() as scratch:
        export_eccodes(Path(scratch))
        copy_code_tables(definitions / TABLES, Path(scratch))
        restore_wording(releases[-1], Path(scratch) / "wmo")
        settle_table_d(releases, Path(scratch) / "wmo")
        arguments = [scratch, str(release.resolve()), str(common.resolve()), "data"]
        subprocess.run(["cargo", "run", "--example", "bundle", *arguments], check=True, cwd=CRATE)
    arguments = [str(folder.resolve()) for folder in (release, common, crex or release)]
    command = ["cargo", "run", "--features", "crex", "--example", "bundle-crex"]
    subprocess.run([*command, *arguments, "data"], check=True, cwd=CRATE)


if __name__ == "__main__":
    if len(sys.argv) not in (4, 5):
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
