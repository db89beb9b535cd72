"""Release checks that hold to Excel's own rules the kinds of output that no other check writes."""

from __future__ import annotations

import subprocess
from pathlib import Path

import excel_rules
import plain_book
from harness import (
    FAULTS,
    INSTRUMENTS,
    OUTSIDE_DATA,
    ROOT,
    SAMPLE_PACK,
    SWAPS,
    SWAPTIONS,
    TREASURY,
    Bench,
    Check,
    require,
    require_none,
    require_rules,
)

MARKET = ("--model", "hull-white", "--curve", SWAPS, "--option-quotes", SWAPTIONS)
Job = tuple[str | Path, ...]


def breaches_of(what: str, book: Path, source: Path | None = None) -> list[str]:
    """The first breach of each rule, so that one fault in many cells does not crowd out the rest."""
    firsts = {breach.rule: breach for breach in reversed(excel_rules.breaches(book, source))}
    return [f"{what}: {breach}" for breach in firsts.values()]


def breaches_of_edit(bench: Bench, command: str, source: Path, *more: str | Path) -> list[str]:
    return breaches_of(f"{command} {source.name}", bench.edit(command, source, *more)[0], source)


def samples(bench: Bench) -> Path:
    folder = bench.path("samples")
    bench.ratebook("samples", folder)
    return folder


def samples_and_templates_keep_excels_rules(bench: Bench) -> None:
    written = sorted(samples(bench).glob("*.xlsx"))
    require(bool(written), "no sample is a workbook")
    faults = [fault for book in written for fault in breaches_of(book.name, book)]
    for template in sorted((ROOT / "templates").glob("*.xlsx")):
        faults += breaches_of(f"new {template.stem}", bench.edit("new", template.stem)[0])
    require_none(faults)


def projections_keep_excels_rules(bench: Bench) -> None:
    folder = samples(bench)
    model, cases = folder / "with-profit.xlsx", ("--cases", folder / "model-points.csv")
    scenarios = (*MARKET, "--paths", "20")
    jobs: dict[str, Job] = {
        "scenarios": scenarios,
        "cases": cases,
        "both": (*scenarios, *cases),
        "one run": (*scenarios, *cases, "--show-run", "23"),
    }
    require_none(
        [one for what, job in jobs.items() for one in breaches_of(what, bench.edit("project", model, *job)[0])]
    )


def rarer_outputs_keep_excels_rules(bench: Bench) -> None:
    jobs: dict[str, Job] = {
        "Courtadon's model": ("run", TREASURY, "--model", "courtadon", "--bootstrap", "40"),
        "prices on a lattice": ("price", INSTRUMENTS, "--model", "bdt", "--curve", SWAPS, "--params", "volatility=20%"),
        "a diff of two runs": ("diff", bench.build(TREASURY), bench.build(TREASURY, "--method", "euler")),
    }
    require_none([fault for what, job in jobs.items() for fault in breaches_of(what, bench.edit(*job)[0])])


def saved_by_libreoffice(bench: Bench, book: Path, name: str) -> Path:
    saved = bench.folder / f"saved-{name}.xlsx"
    with bench.office.open(book) as live:
        live.save(saved)
    return saved


def edits_of_saved_files_keep_excels_rules(bench: Bench) -> None:
    run = saved_by_libreoffice(bench, bench.build(TREASURY), "run")
    pack = saved_by_libreoffice(bench, bench.edit(*SAMPLE_PACK)[0], "pack")
    report = saved_by_libreoffice(bench, bench.edit("new", "quarterly-report")[0], "report")
    # LibreOffice does not keep the Solver model.
    search = ("--objective", "rb_log_likelihood", "--changing", "rb_speed", "--goal", "max")
    require_none(
        breaches_of_edit(bench, "fill", run)
        + breaches_of_edit(bench, "fill", pack)
        + breaches_of_edit(bench, "fill", report, TREASURY)
        + breaches_of_edit(bench, "recalc", run, "--set=rb_speed=0.4")
        + breaches_of_edit(bench, "recalc", pack, "--set=rb_set_ufr=0.036")
        + breaches_of_edit(bench, "solve", run, "--set=rb_speed=0.4", *search)
    )


def text_too_long_for_excel_is_refused(bench: Bench) -> None:
    source, book = plain_book.write_book(bench.path(), {"S": [["LEN(B1)"]]}), bench.path()
    require_rules(bench.edit("recalc", source, f"--set=S!B1={'x' * 32_767}")[0])
    command: Job = (bench.binary, "recalc", source, f"--set=S!B1={'x' * 32_768}", "-o", book)
    done = subprocess.run(command, capture_output=True, timeout=300, check=False)
    require(done.returncode != 0 and not book.exists(), "--set takes a text of 32,768 characters")


def awkward_files_keep_excels_rules(bench: Bench) -> None:
    with_a_table = OUTSIDE_DATA / "workbooks/alm-cashflow-matching.xlsx"
    require_none(
        breaches_of_edit(bench, "fill", FAULTS / "workbook-saved-in-german.xlsx")
        + breaches_of_edit(bench, "fill", FAULTS / "template-with-inner-formula.xlsx", TREASURY)
        + breaches_of_edit(bench, "recalc", with_a_table, "--set=Inputs!B1=Q4 value")
        + breaches_of("run noncharacter-in-name.csv", bench.build(FAULTS / "noncharacter-in-name.csv", "--series=all"))
    )


CHECKS: list[Check] = [
    samples_and_templates_keep_excels_rules,
    projections_keep_excels_rules,
    rarer_outputs_keep_excels_rules,
    edits_of_saved_files_keep_excels_rules,
    text_too_long_for_excel_is_refused,
]
OUTSIDE_CHECKS: list[Check] = [awkward_files_keep_excels_rules]
