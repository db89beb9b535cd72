#!/usr/bin/python3
"""Build workbooks with a ratebook binary, then check them in LibreOffice and the OOXML schema validator.

To add a check, write a function that takes a Bench and raises CheckError, and list it in CHECKS.
"""

from __future__ import annotations

import json
import math
import random
import re
import subprocess
import sys
from datetime import date, timedelta
from typing import Any
from zipfile import ZipFile

import excel_rules
import job_checks
import pack_checks
import rule_checks
import rule_damage
from addresses import Place
from check_workbook import StoredBook, faults_of, same
from harness import (
    EIOPA,
    EURIBOR,
    EURIBOR_OPTIMUM,
    EURIBOR_START,
    H15,
    INSTRUMENTS,
    ISRAEL,
    MEAN_VARIANCE,
    OUTSIDE_DATA,
    PLAUSIBLE_FLOOR,
    RETIREMENT,
    ROOT,
    SWAPS,
    SWAPTIONS,
    TREASURY,
    Bench,
    Check,
    flag,
    parts_of,
    require,
    require_none,
    require_rounds_to,
    require_rules,
    require_same,
    require_valid,
    run_checks,
    schema_error_count,
    stored_number,
    type_parameters,
    warning_codes,
)


def the_checker_notices_damage(bench: Bench) -> None:
    book = bench.build("--params", flag(EURIBOR_START), "--r0", "3%", "--steps", "4")
    damages = {
        "LibreOffice gets": "<c r='A9000'><f>1+1</f><v>3</v></c>",
        ": error": "<c r='A9000'><f>1/0</f><v>0</v></c>",
        "stores nan": "<c r='A9000'><v>NaN</v></c>",
        "out of order": "<c r='B9000'><v>1</v></c><c r='A9000'><v>1</v></c>",
    }
    for sign, cells in damages.items():
        damaged, ending = bench.path(), f"<row r='9000'>{cells}</row></sheetData>".encode()
        with ZipFile(book) as source, ZipFile(damaged, "w") as target:
            for part in source.namelist():
                content = source.read(part)
                target.writestr(part, content.replace(b"</sheetData>", ending) if "sheet1." in part else content)
        with bench.office.open(damaged) as live:
            require(any(sign in fault for fault in faults_of(StoredBook(damaged), live)), f"it misses {cells}")


def treasury_bills_recalculate(bench: Bench) -> None:
    bench.require_sound(bench.build(TREASURY))


def runaway_rates_recalculate(bench: Bench) -> None:
    bench.require_sound(bench.build(ISRAEL))


def euler_method_recalculates(bench: Bench) -> None:
    bench.require_sound(bench.build(TREASURY, "--method", "euler"))


def given_parameters_recalculate(bench: Bench) -> None:
    bench.require_sound(bench.build("--params", "speed=0.4,level=5%,volatility=1%", "--r0", "3%"))


def daily_rates_with_a_gap_recalculate(bench: Bench) -> None:
    draws, day, rate, lines = random.Random(1), date(2000, 1, 3), 0.03, ["date,rate (%)"]
    while len(lines) <= 5000:
        if day.weekday() < 5:
            rate += 0.5 * (0.04 - rate) / 252 + 0.01 * draws.gauss(0, 1) / math.sqrt(252)
            if not date(2008, 3, 5) < day < date(2008, 6, 20):
                lines.append(f"{day},{100 * rate:.5f}")
        day += timedelta(days=1)
    source, book = bench.path("csv"), bench.path()
    source.write_text("\n".join(lines) + "\n", encoding="utf-8")
    report = bench.ratebook("run", source, "-o", book)
    series = report["series"]
    require((series["count"], series["frequency"]) == (5000, "business-daily"), f"read as {series}")
    require("long-gaps" in warning_codes(report), "the gap gets no warning")
    bench.require_sound(book)


def input_template_is_valid(_: Bench) -> None:
    template = ROOT / "templates/input.xlsx"
    require_none(StoredBook(template).faults)
    require_valid(template)


def require_live(bench: Bench, speed: float) -> None:
    """Parameters typed into a fitted workbook give what the engine gives for the same --params."""
    params = {"speed": speed, "level": 0.06, "volatility": 0.008}
    given = (TREASURY, "--params", flag(params))
    fit, curve = bench.ratebook("fit", *given)["fit"], bench.ratebook("curve", *given)["curve"]
    second = StoredBook(bench.build(*given))
    with bench.office.open(bench.build(TREASURY)) as live:
        type_parameters(live, params)
        require_same("ln L", live.column("rb_log_likelihood"), [fit["log_likelihood"]])
        require_same("sum of v^2", live.column("rb_sum_v2"), [fit["sum_v2"]])
        for name in ("rb_residuals", "rb_path"):
            require_same(name, live.column(name), second.column(name))
        sheet = second.sheets["Term structure"]
        require(len(sheet.tables) >= 2, "Term structure lacks a data table")
        for table in reversed(sheet.tables):
            area = f"Term structure!{table[0]}:{table[-1]}"
            require_same(area, live.column(area), [sheet.values[place] for place in table])
        for key in ("price", "yield", "forward"):
            shown = [point[key] if point[key] >= PLAUSIBLE_FLOOR else "out of range" for point in curve["points"]]
            require_same(key, live.column(f"rb_curve_{key}"), shown)


def typed_parameters_are_live(bench: Bench) -> None:
    require_live(bench, 0.4)


def typed_zero_speed_is_live(bench: Bench) -> None:
    require_live(bench, 0.0)


def typed_tiny_speed_is_live(bench: Bench) -> None:
    require_live(bench, 1e-7)


def typed_negative_speed_is_live(bench: Bench) -> None:
    require_live(bench, -0.05)


def fresh_draws_move_the_path(bench: Bench) -> None:
    book = bench.build(TREASURY)
    stored = StoredBook(book).column("rb_path")
    with bench.office.open(book) as live:
        before = stored
        for _ in range(2):
            live.enter({"rb_fresh_draws": 1.0})
            path = live.column("rb_path")
            require_none(live.errors())
            require(all(isinstance(rate, float) for rate in path), "a fresh path holds words")
            require(path[0] == before[0] and not same(path[-1], before[-1]), "the path stands still, or leaves r0")
            before = path
        live.enter({"rb_fresh_draws": 0.0})
        require_same("the stored path", live.column("rb_path"), stored)


def a_resaved_workbook_runs_the_same(bench: Bench) -> None:
    book, resaved = bench.path(), bench.path()
    first = bench.ratebook("run", TREASURY, "-o", book)
    with bench.office.open(book) as live:
        live.save(resaved)
    second = bench.ratebook("run", resaved, "-o", bench.path())
    require_same("parameters", [*second["fit"]["params"].values()], [*first["fit"]["params"].values()], 1e-7)
    require_same("ln L", [second["fit"]["log_likelihood"]], [first["fit"]["log_likelihood"]])
    require("edits-not-carried" not in warning_codes(second), f"nothing was edited, yet: {second['warnings']}")


def a_typed_parameter_is_reported_as_lost(bench: Bench) -> None:
    edited = bench.path()
    with bench.office.open(bench.build(TREASURY)) as live:
        type_parameters(live, {"speed": 0.4})
        live.save(edited)
    warnings = bench.ratebook("run", edited, "-o", bench.path())["warnings"]
    lost = [warning["message"] for warning in warnings if warning["code"] == "edits-not-carried"]
    require(any("rb_speed" in message for message in lost), f"rb_speed is not named in {lost}")


def duckdb(query: str) -> Any:
    """The first row. This script needs Debian's Python for LibreOffice, and DuckDB is in the one on the PATH."""
    program = "import duckdb, json, sys; print(json.dumps(duckdb.sql(sys.argv[1]).fetchall()[0]))"
    done = subprocess.run(["python3", "-c", program, query], capture_output=True, text=True, timeout=300, check=False)
    require(done.returncode == 0, f"DuckDB: {done.stderr[-800:]}")
    return json.loads(done.stdout.splitlines()[-1])


def duckdb_reads_parquet_shards_as_the_whole_run(bench: Bench) -> None:
    job = ("simulate", str(TREASURY), "--steps", "360", "--tenors", "0.25,10", "--antithetic")
    whole = bench.path("csv")
    bench.ratebook(*job, "--paths", "2500", "-o", whole)
    # The second shard starts within a pair, and fills more than one row group.
    for first, paths in ((1, 37), (38, 2400), (2438, 63)):
        part = bench.folder / f"part-{first}.parquet"
        bench.ratebook(*job, "--first-path", str(first), "--paths", str(paths), "-o", part)
    parts = f"'{bench.folder}/part-*.parquet'"
    counts = duckdb(f'SELECT count(*), count(DISTINCT scenario), count("zero_0.25y") FROM {parts}')
    require(counts == [2500 * 361, 2500, 2500 * 361], f"the parts count {counts}")
    for one, other in ((parts, f"'{whole}'"), (f"'{whole}'", parts)):
        [extra] = duckdb(f"SELECT count(*) FROM (FROM {one} EXCEPT ALL FROM {other})")
        require(extra == 0, f"{extra} rows of {one} are not in {other}")


def scenario_sheet_is_valid(bench: Bench) -> None:
    book = bench.path()
    bench.ratebook("simulate", TREASURY, "--paths", "3", "--tenors", "1", "-o", book)
    require_valid(book)


def euribor_optimum_is_reached(bench: Bench) -> None:
    for optimizer in ("nelder-mead", "lm"):
        fit = bench.ratebook("fit", EURIBOR, "--optimizer", optimizer, "--start", flag(EURIBOR_START))["fit"]
        require(fit["optimizer"] == optimizer and fit["iterations"] > 0, f"{optimizer} did not search")
        for name, value in EURIBOR_OPTIMUM.items():
            require_same(f"{optimizer}: {name}", [fit["params"][name]], [value], 1e-6)
        require_same(f"{optimizer}: ln L", [fit["log_likelihood"]], [576.2173199716], 1e-12)


def euribor_recalculates(bench: Bench) -> None:
    bench.require_sound(bench.build(EURIBOR))


def euribor_start_values_are_live(bench: Bench) -> None:
    with bench.office.open(bench.build(EURIBOR)) as live:
        type_parameters(live, EURIBOR_START)
        require_same("sum of v^2", live.column("rb_sum_v2"), [48.0412988237])
        require_same("ln L", live.column("rb_log_likelihood"), [557.6624839726])


def worked_templates_recalculate(bench: Bench) -> None:
    for name in ("quarterly-report", "thesis"):
        template, _ = bench.edit("new", name)
        bench.require_recalculates(template)


def filled_template_recalculates(bench: Bench) -> None:
    template, _ = bench.edit("new", "quarterly-report")
    book, _ = bench.edit("fill", template, TREASURY)
    fitted, stored = bench.ratebook("fit", TREASURY), StoredBook(book)
    count = fitted["series"]["count"]
    require(len(StoredBook(template).column("rb_rates")) != count, "the block did not have to change length")
    require(len(stored.column("rb_rates")) == count, f"rb_rates does not hold {count} rates")
    require_same("rb_speed", stored.column("rb_speed"), [fitted["fit"]["params"]["speed"]])
    bench.require_recalculates(book)


def without_results(sheet: bytes, computed: set[Place]) -> bytes:
    def wipe(cell: re.Match[bytes]) -> bytes:
        if Place.parse(cell[1].decode()) not in computed:
            return cell[0]
        return re.sub(rb"<v>[^<]*</v>", b"", cell[0])

    return re.sub(rb'<c r="([A-Z]+\d+)"[^>]*(?<!/)>.*?</c>', wipe, sheet, flags=re.DOTALL)


def wiped_results_come_back(bench: Bench) -> None:
    require(any(sheet.tables for sheet in StoredBook(RETIREMENT).sheets.values()), "there is no data table to wipe")
    for source in (MEAN_VARIANCE, RETIREMENT):
        excel, parts, wiped = StoredBook(source), parts_of(source), bench.path()
        # Excel numbers the parts in the order of the tabs.
        for number, sheet in enumerate(excel.sheets.values(), 1):
            part = f"xl/worksheets/sheet{number}.xml"
            parts[part] = without_results(parts[part], sheet.computed)
        with ZipFile(wiped, "w") as package:
            for part, content in parts.items():
                package.writestr(part, content)
        cells = [(name, place) for name, sheet in excel.sheets.items() for place in sorted(sheet.computed)]
        blank, ours = StoredBook(wiped), StoredBook(bench.edit("recalc", wiped)[0])
        require(all(blank.sheets[name].values[place] is None for name, place in cells), "a result was not wiped")
        got, wanted = ([book.sheets[name].values[place] for name, place in cells] for book in (ours, excel))
        require_same(source.name, got, wanted)


def shared_workbooks_survive_recalc(bench: Bench) -> None:
    sources, faults = sorted((OUTSIDE_DATA / "workbooks").glob("*.xls[xm]")), []
    require(bool(sources), "there are no shared workbooks")
    for source in sources:
        book, report = bench.edit("recalc", source)
        counts = report["recalculation"]
        accounted = counts["matched"] + counts["volatile"] + len(counts["not_recalculated"])
        if not accounted == counts["cells"] > 0:
            faults.append(f"{source.name}: {accounted} of {counts['cells']} cells match, are volatile or are listed")
        before, after = parts_of(source), parts_of(book)
        # A chart keeps a copy of its points, which new random numbers move.
        changing = r"workbook|worksheets/\w+" + (r"|charts/chart\d+" if counts["volatile"] else "")
        for part in sorted(before.keys() | after.keys()):
            may_change = part in before and part in after and re.fullmatch(rf"xl/({changing})\.xml", part)
            if before.get(part) != after.get(part) and not may_change:
                faults.append(f"{source.name}: {part} differs")
        if schema_error_count(book) > schema_error_count(source):
            faults.append(f"{source.name}: more schema errors than before")
        faults += [f"{source.name}: {breach}" for breach in excel_rules.breaches(book, source)]
    require_none(faults)


def stale_eiopa_shocks_are_refreshed(bench: Bench) -> None:
    euro_one_year_up = ("Spot_NO_VA_shock_UP", "C11")
    require(round(stored_number(EIOPA, *euro_one_year_up), 5) != 0.03529, "the published shock is not stale")
    book, _ = bench.edit("recalc", EIOPA)
    require_rounds_to("the euro 1-year up rate", stored_number(book, *euro_one_year_up), 0.03529, 5)
    require_rules(book, EIOPA)


def solve_reaches_the_euribor_optimum(bench: Bench) -> None:
    start = [f"--set=rb_{name}={value}" for name, value in EURIBOR_START.items()]
    book, report = bench.edit("solve", bench.build(EURIBOR), *start)
    require_rounds_to("ln L at the start", report["solver"]["start_objective"], 557.6625, 4)
    require_rounds_to("the reported ln L", report["solver"]["objective"], 576.2173, 4)
    require_rounds_to("the stored ln L", StoredBook(book).column("rb_log_likelihood")[0], 576.2173, 4)
    require_rules(book)


def solve_reaches_excels_portfolio(bench: Bench) -> None:
    equal_weights = [f"--set=data!{column}20=0.125" for column in "BCDEFGHI"]
    book, report = bench.edit("solve", MEAN_VARIANCE, "--sheet", "data", *equal_weights)
    require(abs(report["solver"]["start_objective"] - 67.3586) > 1, "the start was not moved")
    require_rounds_to("the reported objective", report["solver"]["objective"], 67.3586, 4)
    require_rounds_to("the stored objective", stored_number(book, "data", "B22"), 67.3586, 4)
    require_rules(book, MEAN_VARIANCE)


ONE_MONTH = ROOT / "tests/fixtures/one-month-rates.csv"
QUICK = ("--paths", "2000", "--steps", "40", "--bootstrap", "64")


def every_model_recalculates(bench: Bench) -> None:
    curve = ("--curve", SWAPS)
    for arguments in (
        *((TREASURY, "--model", model) for model in ("cir", "ckls", "duffie-kan", "dothan", "all")),
        (ISRAEL, "--model", "cir"),
        (TREASURY, *curve),
        (*curve, "--model", "cir"),
        (*curve, "--model", "hull-white", "--option-quotes", SWAPTIONS),
        (*curve, "--model", "black-karasinski", "--params", "speed=0.1,volatility=25%"),
        (*curve, "--model", "bdt", "--params", "volatility=20%"),
        *((ONE_MONTH, "--model", model, *QUICK) for model in ("merton", "longstaff", "pearson-sun", "vasicek-jump")),
        (ONE_MONTH, "--model", "ait-sahalia", *QUICK),
        (ONE_MONTH, "--model", "cir", "--method", "gmm", *QUICK),
        (*curve, "--model", "richard", "--params", "price_volatility=2%", "--smooth", "svensson", *QUICK),
        (*curve, "--model", "quadratic", *QUICK),
    ):
        bench.require_sound(bench.build(*arguments))


def prices_recalculate_and_are_live(bench: Bench) -> None:
    typed = {"speed": 0.3, "volatility": 0.02}
    for model, more in (("hull-white", ("--curve", str(SWAPS))), ("vasicek", ("--r0", "2%"))):
        level = {"level": 0.04} if model == "vasicek" else {}
        job = ("price", INSTRUMENTS, "--model", model, *more, "--params")
        book, _ = bench.edit(*job, flag({"speed": 0.05, "volatility": 0.008} | level))
        bench.require_sound(book)
        wanted = [price["value"] for price in bench.ratebook(*job, flag(typed | level))["prices"]]
        with bench.office.open(book) as live:
            type_parameters(live, typed)
            require_same(model, live.column("rb_instrument_value"), wanted)


def ckls_matches_its_reference(bench: Bench) -> None:
    """Ecdat's one-month rates, June 1964 to December 1989. Source: SciPy on the same rates."""
    path = ONE_MONTH
    models = {one["model"]: one for one in bench.ratebook("fit", path, "--model", "all")["ranking"]["models"]}
    params = models["ckls"]["params"]
    found = [params["speed"] * params["level"], -params["speed"], params["volatility"], params["gamma"]]
    found += [models["ckls"]["log_likelihood"], *(models[name]["exact_log_likelihood"] for name in ("vasicek", "cir"))]
    wanted = [0.020816, -0.275547, 1.000657, 1.439765, 1164.303060, 1063.338382, 1116.374614]
    for got, value in zip(found, wanted, strict=True):
        require_rounds_to("a figure of the Irates fits", got, value, 6)


def euribor_fits_of_other_models(bench: Bench) -> None:
    """Source: SciPy on the same rates."""
    cir = bench.ratebook("fit", EURIBOR, "--model", "cir")["fit"]
    for got, value in zip(
        [*cir["params"].values(), cir["log_likelihood"]], [0.222758, 0.032558, 0.034150, 584.423851], strict=True
    ):
        require_rounds_to("a figure of CIR", got, value, 6)
    wide = bench.ratebook("fit", EURIBOR, "--model", "duffie-kan")["fit"]
    require(wide["on_boundary"] == ["sigma0"], "Duffie-Kan is not on its boundary")
    require_rounds_to("Duffie-Kan's ln L", wide["log_likelihood"], 586.7101, 4)


def each_factor_fits_the_treasury_panel_better(bench: Bench) -> None:
    errors = []
    for model in ("vasicek2", "vasicek3"):
        book, report = bench.edit("run", H15, "--model", model, "--resample", "monthly")
        bench.require_sound(book)
        errors.append(report["panel"]["rmse"])
    require(errors[1] < errors[0] < 0.0025, f"the errors are {errors}")


CHECKS: list[Check] = [
    the_checker_notices_damage,
    *rule_damage.CHECKS,
    treasury_bills_recalculate,
    runaway_rates_recalculate,
    euler_method_recalculates,
    given_parameters_recalculate,
    daily_rates_with_a_gap_recalculate,
    input_template_is_valid,
    typed_parameters_are_live,
    typed_zero_speed_is_live,
    typed_tiny_speed_is_live,
    typed_negative_speed_is_live,
    fresh_draws_move_the_path,
    a_resaved_workbook_runs_the_same,
    a_typed_parameter_is_reported_as_lost,
    duckdb_reads_parquet_shards_as_the_whole_run,
    scenario_sheet_is_valid,
    worked_templates_recalculate,
    filled_template_recalculates,
    every_model_recalculates,
    prices_recalculate_and_are_live,
    ckls_matches_its_reference,
    *job_checks.CHECKS,
    *pack_checks.CHECKS,
    *rule_checks.CHECKS,
]
# These need data that its publishers do not let the project carry.
OUTSIDE_CHECKS: list[Check] = [
    euribor_optimum_is_reached,
    euribor_recalculates,
    euribor_fits_of_other_models,
    each_factor_fits_the_treasury_panel_better,
    euribor_start_values_are_live,
    wiped_results_come_back,
    shared_workbooks_survive_recalc,
    stale_eiopa_shocks_are_refreshed,
    solve_reaches_the_euribor_optimum,
    solve_reaches_excels_portfolio,
    *pack_checks.OUTSIDE_CHECKS,
    *rule_checks.OUTSIDE_CHECKS,
]


if __name__ == "__main__":
    sys.exit(run_checks(__doc__, CHECKS, OUTSIDE_CHECKS, "the Euribor figures and the outside workbooks"))
