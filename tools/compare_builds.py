#!/usr/bin/env python3
"""Runs the jobs of compare_jobs.txt with two builds, and compares exit codes, messages and files byte for byte."""

from __future__ import annotations

import argparse
import os
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from string import Template
from tempfile import TemporaryDirectory
from zipfile import ZipFile, is_zipfile

ROOT = Path(__file__).resolve().parent.parent
JOBS = ROOT / "tools/compare_jobs.txt"
INPUT_FOLDERS = ["workbooks", "templates", "tests/fixtures"]
# The bytes shown on each side of a difference.
CONTEXT = 60

Files = dict[str, bytes]


@dataclass
class Job:
    command: str
    is_kept: bool


@dataclass
class Result:
    streams: Files
    written: Files


def choices(text: str) -> list[str]:
    group = re.search(r"\{([^{}]*)\}", text)
    if group is None:
        return [" ".join(text.split())]
    before, after = text[: group.start()], text[group.end() :]
    return [job for choice in group[1].split("|") for job in choices(before + choice + after)]


def read_jobs(path: Path) -> Iterator[Job]:
    defined: dict[str, str] = {}
    for line in path.read_text(encoding="utf-8").splitlines():
        if not line or line.startswith("#"):
            continue
        text = Template(line).substitute(defined)
        if definition := re.fullmatch(r"(\w+) = (.*)", text):
            defined[definition[1]] = definition[2]
        else:
            yield from (Job(command, text.startswith("+")) for command in choices(text.removeprefix("+")))


def files_under(folder: Path) -> Files:
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def run(binary: Path, job: Job, available: Files) -> Result:
    """In a fresh folder, with the files that the job names."""
    arguments = shlex.split(job.command)
    inputs = {name: available[name] for name in arguments if name in available}
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name, content in inputs.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(content)
        # The help shows the name by which the program was called.
        command = ["ratebook", *arguments]
        done = subprocess.run(command, executable=binary, cwd=folder, capture_output=True, timeout=600, check=False)
        written = {name: content for name, content in files_under(folder).items() if content != inputs.get(name)}
    return Result({"exit code": b"%d" % done.returncode, "stdout": done.stdout, "stderr": done.stderr}, written)


def parts(content: bytes) -> Files:
    """Empty for a file that is no workbook."""
    if not is_zipfile(BytesIO(content)):
        return {}
    with ZipFile(BytesIO(content)) as package:
        return {part: package.read(part) for part in package.namelist()}


def differences(old: Files, new: Files, within: str = "") -> Iterator[str]:
    for name in old | new:
        if name not in old or name not in new:
            yield f"{within}{name}: only from the {'old' if name in old else 'new'} build"
        elif old[name] != new[name]:
            inner = list(differences(parts(old[name]), parts(new[name]), f"{name}, "))
            yield from inner or [f"{within}{name}: {first_difference(old[name], new[name])}"]


def first_difference(old: bytes, new: bytes) -> str:
    at = len(os.path.commonprefix([old, new]))
    near = slice(max(at - CONTEXT, 0), at + CONTEXT)
    return f"from byte {at}\n    old {old[near]!r}\n    new {new[near]!r}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old", type=Path, help="the binary from before a change")
    parser.add_argument("new", type=Path, help="the binary from after it")
    parser.add_argument("--only", default="", metavar="TEXT", help="compare the jobs whose arguments hold this text")
    options = parser.parse_args()
    jobs = list(read_jobs(JOBS))
    if not any(options.only in job.command for job in jobs):
        parser.error(f"no job holds {options.only!r}")

    available = {name: content for folder in INPUT_FOLDERS for name, content in files_under(ROOT / folder).items()}
    passed = failed = 0
    for job in jobs:
        is_chosen = options.only in job.command
        if not is_chosen and not job.is_kept:
            continue
        old = run(options.old.resolve(), job, available)
        if job.is_kept and not old.written:
            sys.exit(f"The old build writes nothing for: {job.command}\n{old.streams['stderr'].decode()}")
        if is_chosen:
            new = run(options.new.resolve(), job, available)
            if found := list(differences(old.streams | old.written, new.streams | new.written)):
                print(f"FAIL ratebook {job.command}", *found, sep="\n  ", flush=True)
                failed += 1
            else:
                passed += 1
        if job.is_kept:
            available |= old.written
    print(f"{passed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
