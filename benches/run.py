#!/usr/bin/env python3
"""Time whole ratebook commands beside their peers, and print Markdown tables. Needs Linux or macOS.

First: cargo build --release && pip install -r benches/requirements.txt
"""

from __future__ import annotations

import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import peers
import xlwt
from peers import Job
from timing import ROOT, Bench, Timing, Trial, open_bench, parser_for, table, timed


def race(title: str, timings: dict[str, Timing], answer: str, of: Callable[[Any], float]) -> None:
    """The answers show that all did the same work."""
    numba = timings["Numba"].seconds
    rows = [
        [name, f"{one.seconds:.3f}", f"{numba / one.seconds:.2f}", f"{of(one.result):.5f}"]
        for name, one in timings.items()
    ]
    table(title, ["Program", "Seconds", "Times as fast as Numba", answer], rows)


def model(job: Job) -> str:
    return f"--params speed={job.speed},level={job.level},volatility={job.volatility} --r0 {job.r0} --scheme euler"


def forecast(bench: Bench) -> None:
    job = Job(0.3, 0.10, 0.03, 0.03, 5 / 1250, 1250, bench.size(200_000))
    fewer = job._replace(paths=job.paths // 20)
    peers.numba_forecast(job._replace(paths=1))  # Compiles it.
    trials = bench.variants(f"simulate {model(job)} --paths {job.paths} --steps {job.steps} --horizon 5") | {
        "Numba": timed(peers.numba_forecast, job),
        "NumPy": timed(peers.numpy_forecast, job),
        f"QuantLib, no integral, scaled from {fewer.paths:,} paths": timed(peers.quantlib_paths, fewer, scale=20),
    }

    def mean(result: Any) -> float:
        return float(result["forecast"]["mean"] if isinstance(result, dict) else np.ravel(result)[0])

    race(f"Forecast, {job.paths:,} paths of {job.steps:,} Euler steps", bench.best(trials), "Mean rate", mean)


def bootstrap(bench: Bench) -> None:
    length = 10_000
    job = Job(1.551, 0.0799, 0.06357, 0.0575, 1 / 260, length - 1, bench.size(20_000))
    peers.numba_bootstrap(job._replace(paths=1))  # Compiles it.
    trials = bench.variants(f"fit {model(job)} --dt 1/260 --bootstrap {job.paths} --bootstrap-length {length}") | {
        "Numba": timed(peers.numba_bootstrap, job),
        "NumPy": timed(peers.numpy_bootstrap, job),
    }

    def speed(result: Any) -> float:
        return float(result["bootstrap"]["median"]["speed"] if isinstance(result, dict) else np.median(result[:, 0]))

    race(f"Bootstrap, {job.paths:,} samples of {length:,} rates", bench.best(trials), "Median speed", speed)


def models(bench: Bench) -> None:
    curve, paths = bench.folder / "flat.csv", bench.size(50_000)
    curve.write_text("maturity,continuous zero rate\n30,3%\n", encoding="utf-8")
    cases = [
        ("Hull-White", Job(0.1, 0.0, 0.01, 0.03, 1 / 12, 360, paths), "QuantLib", peers.quantlib_hull_white),
        ("CIR", Job(0.3, 0.04, 0.1, 0.04, 1 / 12, 360, paths), "NumPy", peers.numpy_cir),
        ("CIR, Feller's condition failing", Job(0.1, 0.1, 0.5, 0.05, 1 / 12, 360, paths), "NumPy", peers.numpy_cir),
    ]
    rows = []
    for name, job, peer, work in cases:
        given = (
            f"--model cir --r0 {job.r0} --params level={job.level},"
            if job.level
            else f"--model hull-white --curve {curve.name} --params "
        )
        command = f"simulate {given}speed={job.speed},volatility={job.volatility} --horizon 30 --steps 360 --threads 1"
        trials: dict[str, Trial] = {"ratebook": partial(bench.ratebook, f"{command} --paths {paths}")}
        ours, theirs = bench.best(trials | {peer: timed(work, job)}).values()
        times = [f"{ours.seconds:.3f}", peer, f"{theirs.seconds:.3f}", f"{theirs.seconds / ours.seconds:.1f}"]
        rows.append([name, *times, f"{ours.result['forecast']['mean']:.4f} and {theirs.result:.4f}"])
    header = ["Model", "ratebook (s)", "Peer", "Peer (s)", "Times as fast", "Mean rates"]
    table(f"Exact paths on one thread, {paths:,} of 360 steps", header, rows)


def reading(bench: Bench) -> None:
    rows, read = [], partial(pd.read_csv, parse_dates=["date"], date_format="%Y-%m-%d")
    for count in (bench.size(100_000), bench.size(1_000_000)):
        path = bench.daily_rates(count)
        trials: dict[str, Trial] = {"ratebook": partial(bench.ratebook, "fit --bootstrap 0", path)}
        ours, theirs = bench.best(trials | {"pandas": timed(read, path)}).values()
        ratio = theirs.seconds / ours.seconds
        rows.append([f"{count:,}", f"{ours.seconds:.3f}", f"{theirs.seconds:.3f}", f"{ratio:.2f}"])
    header = ["Rows", "ratebook: read, fit, diagnose (s)", "pandas: read_csv alone (s)", "Times as fast as pandas"]
    table("Reading a CSV file", header, rows)


def long_table(bench: Bench, keys: int) -> Path:
    dates = ("2024-01-31", "2024-02-29", "2024-03-31")
    lines = (
        f"S{key},{date},{2 + (7 * key + 13 * month) % 300 / 100:.2f}\n"
        for key in range(keys)
        for month, date in enumerate(dates)
    )
    path = bench.folder / f"long-{keys}.csv"
    path.write_text("key,date,rate (%)\n" + "".join(lines), encoding="utf-8")
    return path


def stray_cells(bench: Bench) -> Path:
    """Each sheet has a short history, and one word in the last cell that an xls file can hold."""
    book = xlwt.Workbook()
    for name in ("First", "Second"):
        sheet = book.add_sheet(name)
        rows = [("date", "rate (%)"), *((f"2024-{month:02}-01", 3 + month / 100) for month in range(1, 13))]
        for row, (date, rate) in enumerate(rows):
            sheet.write(row, 0, date)
            sheet.write(row, 1, rate)
        sheet.write(65_535, 255, "stray")
    path = bench.folder / "stray.xls"
    book.save(str(path))
    return path


def layouts(bench: Bench) -> None:
    """Time and memory should grow in step with the cells of a file, wherever they stand."""
    trials: dict[str, Trial] = {}
    for keys in (bench.size(10_000), bench.size(100_000)):
        path = long_table(bench, keys)
        for command in ("inspect", "inspect --series S7"):
            trials[f"`{command}` on a long table of {keys:,} keys"] = partial(bench.ratebook, command, path)
    stray = partial(bench.ratebook, "inspect --sheet First", stray_cells(bench))
    trials["`inspect` on an xls file with a stray cell in the far corner"] = stray
    rows = [[name, f"{one.seconds:.3f}", f"{one.megabytes:.0f}"] for name, one in bench.best(trials).items()]
    table("Awkward layouts", ["Command", "Seconds", "Peak memory (MB)"], rows)


def pack_arguments(bench: Bench, paths: int) -> tuple[str, list[Path]]:
    """Both regimes, the value at risk, and scenarios that are tested over the hundred years of the cash flows."""
    flows = (f"{month / 12},{1e6 * (month <= 360)},{8e5 * 0.997**month:.0f}\n" for month in range(1, 1201))
    (bench.folder / "flows.csv").write_text("time,assets,liabilities\n" + "".join(flows), encoding="utf-8")
    for name in ("swap-quotes.csv", "swaption-quotes.csv"):
        shutil.copy(ROOT / "workbooks" / name, bench.folder)
    market = "--curve swap-quotes.csv --ufr 3.3% --cra 10bp --option-quotes swaption-quotes.csv --r0 2.2%"
    simulation = f"--paths {paths} --horizon 100 --steps 1200"
    return f"pack {market} --cashflows flows.csv {simulation} -o out.xlsx", [ROOT / "workbooks/us-treasury-bills.xlsx"]


def commands(bench: Bench) -> None:
    bills, paths = ROOT / "workbooks/us-treasury-bills.xlsx", bench.size(10_000)
    trials: dict[str, Trial] = {"`run` on the Treasury bills": partial(bench.ratebook, "run -o out.xlsx", bills)}
    for count in (bench.size(2_500), bench.size(100_000)):
        trials[f"`run` on {count:,} daily rates"] = partial(bench.ratebook, "run -o out.xlsx", bench.daily_rates(count))
    scenarios = f"simulate --paths {paths} --horizon 30 --steps 360 --tenors 1,5,10 -o out.csv"
    trials[f"{paths:,} scenarios of 360 steps and three tenors to CSV"] = partial(bench.ratebook, scenarios, bills)
    pack, files = pack_arguments(bench, bench.size(100_000))
    trials["`pack` with a history, 1,200 monthly cash flows and 100,000 paths"] = partial(bench.ratebook, pack, *files)
    rows = [[name, f"{one.seconds:.3f}", f"{one.megabytes:.0f}"] for name, one in bench.best(trials).items()]
    table("Whole commands, on all cores", ["Command", "Seconds", "Peak memory (MB)"], rows)


def monthly(bench: Bench) -> None:
    rates = ROOT / "tests/fixtures/one-month-rates.csv"
    ranking = bench.ratebook("fit --model every --bootstrap 0", rates).result["ranking"]
    names = sorted(entry["model"] for entry in ranking["models"])
    trials = {f"`{name}`": partial(bench.ratebook, f"run --model {name} -o out.xlsx", rates) for name in names}
    rows = [[name, f"{one.seconds:.2f}", f"{one.megabytes:.0f}"] for name, one in bench.best(trials).items()]
    table("`run` on 307 monthly rates, which should take under 5 s", ["Model", "Seconds", "Peak memory (MB)"], rows)


BENCHMARKS = {one.__name__: one for one in (forecast, bootstrap, models, reading, layouts, commands, monthly)}


def main() -> None:
    options = parser_for(__doc__, BENCHMARKS, runs=5).parse_args()
    with open_bench(options) as bench:
        print(
            "ratebook is timed as a whole command. A peer's time is its kernel alone on one thread, already compiled."
        )
        for name in [options.only] if options.only else BENCHMARKS:
            BENCHMARKS[name](bench)


if __name__ == "__main__":
    main()
