#!/usr/bin/env python3
"""Check under Wine what ratebook.exe does when no shell shares its console, as when Explorer starts it.

It changes the Wine prefix that WINEPREFIX names, so run it through check_windows.sh, which makes one of its own.
"""

from __future__ import annotations

import argparse
import os
import pty
import re
import select
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# Wine draws its console with escape sequences, and moves the cursor in place of some spaces.
CONTROLS = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]|\s")
PATIENCE_SECONDS = 120
WAITING = "Press any key"


class CheckError(Exception):
    pass


class Window:
    """A program under Wine, in a console of its own."""

    def __init__(self, folder: Path, *words: str) -> None:
        self._terminal, inner = pty.openpty()
        command = ["setsid", "--wait", "--ctty", "wine", *words]
        self._process = subprocess.Popen(command, cwd=folder, stdin=inner, stdout=inner, stderr=inner)
        self._screen = ""

    def _read(self) -> None:
        while select.select([self._terminal], [], [], 0.2)[0]:
            self._screen += os.read(self._terminal, 65536).decode(errors="replace")

    def shows(self, text: str) -> bool:
        return CONTROLS.sub("", text) in CONTROLS.sub("", self._screen)

    def waits_at(self, text: str) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not self.shows(text) and time.monotonic() < deadline and self._process.poll() is None:
            self._read()
        time.sleep(2)
        require(self.shows(text) and self._process.poll() is None, f"it does not wait at {text!r}: {self._screen}")

    def press(self, key: str) -> None:
        os.write(self._terminal, key.encode())

    def ends_with(self, code: int) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while self._process.poll() is None and time.monotonic() < deadline:
            self._read()
        self._read()
        ended = self._process.poll()
        self._process.kill()
        require(ended == code, f"it ends with {ended}, not {code}: {self._screen}")


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise CheckError(otherwise)


def note_what_is_opened(log: Path) -> None:
    """Stands in for Excel, with a command that writes down each workbook that the shell opens."""
    for key, value in ((".xlsx", "book"), (r"book\shell\open\command", f'cmd.exe /c echo "%1" >>Z:{log}')):
        subprocess.run(["wine", "reg", "add", f"HKCR\\{key}", "/ve", "/d", value, "/f"], check=True)


def check(folder: Path) -> None:
    log = folder / "opened.txt"
    note_what_is_opened(log)

    window = Window(folder, "ratebook.exe")
    window.waits_at("Press Y")
    window.press("y")
    window.waits_at(WAITING)
    window.press("x")
    window.ends_with(0)
    require(len(list(folder.glob("start-*.xlsx"))) == 4, "it did not write the four starter workbooks")
    print("PASS with no file, it offers the starter workbooks")

    Window(folder, "ratebook.exe", "start-pack.xlsx").ends_with(0)
    time.sleep(2)
    require("start-pack-ratebook.xlsx" in log.read_text(encoding="utf-8"), "the result was not opened")
    print("PASS a dropped workbook runs, and its result is opened")

    window = Window(folder, "ratebook.exe", "start-fit.xlsx", "start-project.xlsx")
    window.waits_at(WAITING)
    require(window.shows("there are no rates"), "the refusal is not on the screen")
    require((folder / "start-project-ratebook.xlsx").is_file(), "the second file did not run")
    window.press("x")
    window.ends_with(3)
    print("PASS a refusal stays until a key is pressed, and stops no other file")

    log.unlink()
    for arguments, code in (("", 2), ("start-fit.xlsx", 3), ("start-project.xlsx", 0)):
        Window(folder, "cmd", "/c", f"ratebook.exe {arguments}").ends_with(code)
    require(not log.exists(), "a result was opened from a shell")
    print("PASS from a shell, it neither waits nor opens")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="ratebook.exe")
    options = parser.parse_args()
    if "WINEPREFIX" not in os.environ:
        parser.error("set WINEPREFIX to a prefix that may be changed")
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(options.program, Path(folder, "ratebook.exe"))
        try:
            check(Path(folder))
        except CheckError as error:
            print(f"FAIL {error}")
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
