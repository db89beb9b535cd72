#!/usr/bin/env python3
"""Run the commands of Markdown pages as a reader would, with the ratebook that is on the PATH.

Each page starts in an empty folder. A `sh` block holds one command to a line, which must succeed unless the line ends
in `# exits with N`. Every line of a `text` block must appear in the output of the `sh` block before it.
"""

from __future__ import annotations

import argparse
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BLOCK = re.compile(r"^```(sh|text)\n(.*?)^```", re.MULTILINE | re.DOTALL)
EXIT = re.compile(r"# exits with (\d+)$")


class PageError(Exception):
    pass


def run(line: str, folder: Path) -> str:
    words, stated = shlex.split(line, comments=True), EXIT.search(line)
    print(f"$ {line}", flush=True)
    place = ROOT if words[0] == "cargo" else folder
    done = subprocess.run(words, cwd=place, capture_output=True, encoding="utf-8", check=False)
    if done.returncode != (int(stated[1]) if stated else 0):
        raise PageError(f"it exits with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout + done.stderr


def follow(page: Path, folder: Path, done_elsewhere: list[str]) -> None:
    # A reader of the README stands in the checkout.
    if page.resolve().parent == ROOT:
        shutil.copytree(ROOT / "workbooks", folder / "workbooks")
    blocks, output = BLOCK.findall(page.read_text(encoding="utf-8")), ""
    if not blocks:
        raise PageError("it has no commands")
    for language, block in blocks:
        if language == "sh":
            output = "".join(run(line, folder) for line in block.splitlines() if line not in done_elsewhere)
        elif missing := [line for line in block.splitlines() if squeezed(line) not in squeezed(output)]:
            raise PageError(f"the output lacks {missing}:\n{output}")


def squeezed(text: str) -> str:
    return " ".join(text.split())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="+", type=Path)
    parser.add_argument("--done", action="append", default=[], metavar="COMMAND", help="one that the caller has run")
    options = parser.parse_args()
    for page in options.pages:
        with tempfile.TemporaryDirectory() as folder:
            try:
                follow(page, Path(folder), options.done)
            except PageError as error:
                print(f"FAIL {page}: {error}")
                return 1
        print(f"PASS {page}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
