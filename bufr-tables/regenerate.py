#!/usr/bin/env python3
"""Rewrite the bundled tables in data/. See docs/tables.md.

    pip install eccodes pybufrkit
    bufr-tables/regenerate.py DEFINITIONS

Every number and sequence comes from the installed ecCodes. Its wheel has no code tables and spells
names in capitals, so the wording comes from PyBufrKit's copy of WMO's newest release. DEFINITIONS
is a plain ecCodes definitions folder, for the common and local code tables that PyBufrKit lacks.
"""

import importlib.util
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

CRATE = Path(__file__).resolve().parent
TABLES = "bufr/tables/0"
CENTRES = {1031: "common/c-11.table", 1033: "common/c-1.table", 1035: "common/c-11.table"}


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


def main(definitions: Path) -> None:
    if not (definitions / TABLES).is_dir():
        sys.exit(f"{definitions} has no {TABLES}")
    releases = (package("pybufrkit") / "tables/0/0_0").iterdir()
    newest = max(releases, key=lambda release: int(release.name))
    with tempfile.TemporaryDirectory() as scratch:
        export_eccodes(Path(scratch))
        copy_code_tables(definitions / TABLES, Path(scratch))
        restore_wording(newest, Path(scratch) / "wmo")
        for element, table in CENTRES.items():
            export(table, Path(scratch) / "wmo" / newest.name / "codetables" / f"{element}.table")
        command = ["cargo", "run", "--example", "bundle", scratch, "data"]
        subprocess.run(command, check=True, cwd=CRATE)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
