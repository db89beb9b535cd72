#!/usr/bin/env python3
"""Time `verify` on a large pack, weigh the manifest in each kind of workbook, and print Markdown tables.

First: cargo build --release.
"""

from __future__ import annotations

import io
import itertools
import random
import re
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZIP_DEFLATED, ZipFile

from timing import Bench, Trial, open_bench, parser_for, table

MANIFEST = "ratebook manifest"
STRINGS = "xl/sharedStrings.xml"
STRING_ITEM = re.compile(rb"<si>.*?</si>|<si/>", re.DOTALL)
STRING_CELL = re.compile(rb'<c [^>]*\bt="s"[^>]*><v>(\d+)</v>')
MARKET = "--curve swap-quotes.csv --option-quotes swaption-quotes.csv"
PACK = f"pack us-treasury-bills.xlsx {MARKET} --ufr 3.3% --cra 10bp --r0 2.2% --cashflows"
FLOWS = 50_000


def large_pack(bench: Bench) -> tuple[str, str]:
    """Its name in a table, and its command. No two cash flows fall at one time, so the pack cannot merge them."""
    count, draws = bench.size(FLOWS), random.Random(1)
    rows = (
        f"{60 * row / count:.6f},{draws.uniform(0, 2e4):.2f},{draws.uniform(0, 2e4):.2f}\n"
        for row in range(1, count + 1)
    )
    (bench.folder / "flows.csv").write_text("time,assets,liabilities\n" + "".join(rows), encoding="utf-8")
    return f"A pack with {count:,} cash flows", f"{PACK} flows.csv"


def written(bench: Bench, command: str) -> Path:
    book = bench.folder / "book.xlsx"
    bench.ratebook(f"{command} -o {book.name} --force")
    return book


def speed(bench: Bench) -> None:
    name, command = large_pack(bench)
    trials: dict[str, Trial] = {
        "`pack`": partial(bench.ratebook, f"{command} -o out.xlsx"),
        # With --strict, a run that leaves anything unchecked stops the benchmark.
        "`verify --strict`": partial(bench.ratebook, "verify --strict", written(bench, command)),
    }
    rows = [[job, f"{one.seconds:.2f}", f"{one.megabytes:.0f}"] for job, one in bench.best(trials).items()]
    table(f"{name}; `verify` should take under 10 s and 1,000 MB", ["Command", "Seconds", "Peak memory (MB)"], rows)


def manifest_part(parts: dict[str, bytes]) -> str:
    sheet = ElementTree.fromstring(parts["xl/workbook.xml"]).find(f".//{{*}}sheet[@name='{MANIFEST}']")
    if sheet is None:
        sys.exit(f'The workbook has no sheet "{MANIFEST}".')
    [key] = (value for attribute, value in sheet.items() if attribute.endswith("}id"))
    links = ElementTree.fromstring(parts["xl/_rels/workbook.xml.rels"])
    return next(f"xl/{link.attrib['Target']}" for link in links if link.get("Id") == key)


def without_manifest(parts: dict[str, bytes]) -> dict[str, bytes]:
    """Drops the sheet, and the shared strings that it alone uses. The result is for weighing, and would not open."""
    rest = dict(parts)
    own = set(STRING_CELL.findall(rest.pop(manifest_part(parts))))
    for content in rest.values():
        own.difference_update(STRING_CELL.findall(content))
    numbers = itertools.count()
    rest[STRINGS] = STRING_ITEM.sub(lambda item: b"" if b"%d" % next(numbers) in own else item[0], rest[STRINGS])
    return rest


def compressed_size(parts: dict[str, bytes]) -> int:
    buffer = io.BytesIO()
    with ZipFile(buffer, "w", ZIP_DEFLATED) as package:
        for part, content in parts.items():
            package.writestr(part, content)
    return len(buffer.getvalue())


def size(bench: Bench) -> None:
    jobs = (
        ("`run` on the Treasury bills", "run us-treasury-bills.xlsx"),
        ("`price` of the sample instruments", f"price instruments.csv --model hull-white {MARKET}"),
        ("A pack of the samples", f"{PACK} cash-flows.csv"),
        large_pack(bench),
    )
    rows = []
    for name, command in jobs:
        with ZipFile(written(bench, command)) as package:
            parts = {part: package.read(part) for part in package.namelist()}
        whole, bare = compressed_size(parts), compressed_size(without_manifest(parts))
        shares = (f"{(whole - bare) / base:.1%}" for base in (whole, bare))
        rows.append([name, f"{bare / 1e3:,.0f}", f"{whole / 1e3:,.0f}", *shares])
    header = ["Workbook", "Without (kB)", "With (kB)", "Share of the file", "Adds"]
    table("The manifest, which should add at most 20%", header, rows)


BENCHMARKS: dict[str, Callable[[Bench], None]] = {benchmark.__name__: benchmark for benchmark in (speed, size)}


def main() -> None:
    options = parser_for(__doc__, BENCHMARKS, runs=2).parse_args()
    with open_bench(options) as bench:
        bench.ratebook("samples")
        for name in [options.only] if options.only else BENCHMARKS:
            BENCHMARKS[name](bench)


if __name__ == "__main__":
    main()
