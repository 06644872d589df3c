"""Follow docs/tutorial.md in an empty folder, as someone with only a git dependency would.

The command `bufr` must be on the PATH. The libraries come from the checkout's last commit.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# The paragraph before a fenced block, the block's language, and its text.
BLOCK = re.compile(r"^([^\n]*)\n\n```(\w+)[^\n]*\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def run(command: str, folder: Path) -> str:
    # The other crates that are built outside the checkout have the same dependencies.
    build = {"CARGO_TARGET_DIR": str(ROOT / "target/tmp/consumers"), "CARGO_PROFILE_DEV_DEBUG": "false"}
    done = subprocess.run(
        command, shell=True, cwd=folder, env=os.environ | build, capture_output=True, text=True, check=False
    )
    if done.returncode != 0 or "warning" in done.stderr:
        sys.exit(f"`{command}` ended with status {done.returncode}:\n{done.stderr}")
    return done.stdout


def run_commands(lines: str, folder: Path) -> Path:
    """Return the folder that the commands end in."""
    for line in lines.splitlines():
        if line.startswith("cd "):
            folder /= line.removeprefix("cd ")
        elif not line.startswith("cargo install"):
            run(line.replace("URL", ROOT.as_uri()), folder)
    return folder


def follow(page: str, folder: Path) -> int:
    """Return the number of programs that were run."""
    printed = ""
    programs = 0
    for introduction, language, text in BLOCK.findall(page):
        if saved := re.fullmatch(r"Save this as `(.+)`:", introduction):
            (folder / saved[1]).write_text(text)
        elif language == "sh":
            folder = run_commands(text, folder)
        elif language == "rust":
            (folder / "src/main.rs").write_text(text)
            printed = run("cargo run --quiet", folder)
            programs += 1
        elif introduction != "It prints:" or printed != text:
            sys.exit(f"the tutorial shows\n{text}but the program prints\n{printed}")
    return programs


def main() -> None:
    page = (ROOT / "docs/tutorial.md").read_text()
    if 2 * len(BLOCK.findall(page)) != page.count("```"):
        sys.exit("a block of the tutorial does not follow a paragraph")
    with tempfile.TemporaryDirectory() as folder:
        print(f"ran the tutorial's {follow(page, Path(folder))} programs")


if __name__ == "__main__":
    main()
