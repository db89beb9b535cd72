"""Release checks of the starter workbooks: each is edited in LibreOffice, and then given to ratebook alone."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from harness import Bench, Check, require, require_same, require_valid


def edited_starter(bench: Bench, kind: str, entries: dict[str, float | str]) -> Path:
    starter, _ = bench.edit("new", kind)
    require_valid(starter)
    edited = bench.path()
    with bench.office.open(starter) as live:
        live.enter(entries)
        live.save(edited)
    return edited


def run_starter(bench: Bench, kind: str, entries: dict[str, float | str]) -> Any:
    job = edited_starter(bench, kind, entries)
    report = bench.ratebook(job)
    require(job.with_stem(f"{job.stem}-ratebook").is_file(), "there is no result beside the workbook")
    return report


def the_pack_starter_takes_its_edits(bench: Bench) -> None:
    quick: dict[str, float | str] = {"rb_set_paths": 2000.0}
    before = run_starter(bench, "pack", quick)["solvency"]
    # The example pays 6,493,000 after one year.
    after = run_starter(bench, "pack", {**quick, "'Cash flows'!B3": 7_493_000.0})["solvency"]
    added = 1_000_000 / (1 + after["base"][0])
    require_same("the added payment", [after["liabilities"]["base"] - before["liabilities"]["base"]], [added], 1e-4)


def the_scenarios_starter_takes_its_edits(bench: Bench) -> None:
    report = run_starter(bench, "scenarios", {"rb_set_paths": 40.0, "rb_set_model": "g2"})
    require((report["settings"]["paths"], report["fit"]["model"]) == (40, "g2"), f"it ran {report['settings']}")


def the_project_starter_takes_its_edits(bench: Bench) -> None:
    projection = run_starter(bench, "project", {"rb_set_paths": 30.0})["projection"]
    require((projection["runs"], projection["failed"]) == (3000, 0), f"it made {projection['runs']} runs")


CHECKS: list[Check] = [
    the_pack_starter_takes_its_edits,
    the_scenarios_starter_takes_its_edits,
    the_project_starter_takes_its_edits,
]
