#!/usr/bin/python3
"""Check that `verify` raises no false alarm after LibreOffice has recalculated and saved a workbook, in any locale."""

from __future__ import annotations

import math
import random
import sys
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import plain_book
from addresses import Place
from check_workbook import Office, StoredBook
from harness import (
    FAULTS,
    INSTRUMENTS,
    SAMPLE_PACK,
    SWAPS,
    SWAPTIONS,
    TREASURY,
    Bench,
    Check,
    require,
    require_none,
    require_rules,
    run_checks,
)

RESULTS = ("unchanged", "consistent", "reproduced")


class Signed(NamedTuple):
    kind: str
    book: Path
    digest: str


def write_panel(path: Path) -> Path:
    """Five years of monthly yields, from a slow level and a faster slope."""
    tenors, draws, level, slope = (1, 2, 5, 10, 20), random.Random(1), 4.0, -1.0
    lines = ["date," + ",".join(f"{tenor}Y (%)" for tenor in tenors)]
    for month in range(60):
        level += 0.01 * (4 - level) + draws.gauss(0, 0.15)
        slope += 0.05 * (-1 - slope) + draws.gauss(0, 0.25)
        yields = (level - slope * math.expm1(-0.6 * tenor) / (0.6 * tenor) + draws.gauss(0, 0.03) for tenor in tenors)
        lines.append(f"{2015 + month // 12}-{month % 12 + 1:02}-01," + ",".join(f"{one:.3f}" for one in yields))
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def outcome(code: int, report: Any) -> str:
    if "verification" not in report:
        return f"exit {code}: {str(report)[:400]}"
    results = {key: report["verification"].get(key) for key in (*RESULTS, "complete", "digest")}
    return f"exit {code}: {results}, differences {str(report.get('differences'))[:400]}"


def is_full_pass(code: int, report: Any) -> bool:
    found = report.get("verification", {})
    return code == 0 and found.get("complete") is True and all(found.get(key) == "passed" for key in RESULTS)


@cache
def signed_workbooks(bench: Bench) -> list[Signed]:
    """One of each kind, with the digest that its signer would note."""
    market = ("--model", "hull-white", "--curve", SWAPS, "--option-quotes", SWAPTIONS)
    books = {
        "run": bench.build(TREASURY),
        "run with a curve": bench.build(*market),
        "panel": bench.build(write_panel(bench.path("csv")), "--model", "vasicek2", "--bootstrap", "40"),
        "price": bench.edit("price", INSTRUMENTS, *market)[0],
        "pack": bench.edit(*SAMPLE_PACK)[0],
    }
    signed = []
    for kind, book in books.items():
        code, report = bench.verify(book, "--strict")
        require(is_full_pass(code, report), f"{kind}, as written: {outcome(code, report)}")
        require_rules(book)
        signed.append(Signed(kind, book, report["verification"]["digest"]))
    return signed


def saved(bench: Bench, office: Office, book: Path) -> Path:
    copy = bench.path()
    with office.open(book) as live:
        live.save(copy)
    return copy


def require_saves_verify(bench: Bench, office: Office, one_and_a_half: str) -> None:
    # FIXED is how the locale gets into a chart's title. An unknown locale would quietly be English.
    probe = saved(bench, office, plain_book.write_book(bench.path(), {"S": [["FIXED(1.5,1)"]]}))
    shown = StoredBook(probe).sheets["S"].values[Place(0, 0)]
    require(shown == one_and_a_half, f"the locale did not take effect: FIXED gives {shown!r}")
    faults = []
    for kind, book, digest in signed_workbooks(bench):
        code, report = bench.verify(saved(bench, office, book), "--strict", "--digest", digest)
        if not is_full_pass(code, report) or report["verification"]["digest"] != digest:
            faults.append(f"{kind}, signed as {digest}: {outcome(code, report)}")
    require_none(faults)


def a_save_in_english_verifies(bench: Bench) -> None:
    require_saves_verify(bench, bench.office, "1.5")


def a_save_in_german_verifies(bench: Bench) -> None:
    with Office(locale="de-DE") as office:
        require_saves_verify(bench, office, "1,5")


def a_save_in_french_verifies(bench: Bench) -> None:
    with Office(locale="fr-FR") as office:
        require_saves_verify(bench, office, "1,5")


def another_workbooks_digest_is_refused(bench: Bench) -> None:
    one, *others = signed_workbooks(bench)
    require(all(other.digest != one.digest for other in others), "two kinds of workbook have one digest")
    code, report = bench.verify(one.book, "--digest", others[0].digest)
    require(code == 1, outcome(code, report))


def saved_workbooks_without_a_manifest_verify(bench: Bench) -> None:
    """Release 1.0.0 wrote these, so they can pass, but not in full."""
    faults = []
    for name in ("pack-saved-in-german.xlsx", "workbook-saved-in-german.xlsx", "matched-pack-saved.xlsx"):
        code, report = bench.verify(FAULTS / name)
        if code != 0 or is_full_pass(code, report):
            faults.append(f"{name}: {outcome(code, report)}")
    require_none(faults)


CHECKS: list[Check] = [
    a_save_in_english_verifies,
    a_save_in_german_verifies,
    a_save_in_french_verifies,
    another_workbooks_digest_is_refused,
]
OUTSIDE_CHECKS: list[Check] = [saved_workbooks_without_a_manifest_verify]


if __name__ == "__main__":
    sys.exit(run_checks(__doc__, CHECKS, OUTSIDE_CHECKS, "the saved workbooks of 1.0.0"))
