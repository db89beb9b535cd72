#!/usr/bin/env python3
"""Time whole ratebook commands beside their peers, and print Markdown tables. Needs Linux or macOS.

First: cargo build --release && pip install -r benches/requirements.txt
"""

from __future__ import annotations

import argparse
import json
import math
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import peers
import xlwt
from peers import Job

ROOT = Path(__file__).resolve().parent.parent
# A child's peak memory starts at its parent's, so a bare interpreter starts the command, and not this large one.
LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_maxrss, file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
"""


@dataclass
class Timing:
    seconds: float
    result: Any
    megabytes: float = math.nan


Trial = Callable[[], Timing]


@dataclass
class Bench:
    binary: Path
    folder: Path
    runs: int
    quick: bool

    def size(self, full: int) -> int:
        return max(full // 50, 200) if self.quick else full

    def ratebook(self, arguments: str, *files: Path, simd: str = "") -> Timing:
        command = [sys.executable, "-IS", "-c", LAUNCHER, str(self.binary), *arguments.split(), *map(str, files)]
        environment = {**os.environ, "RATEBOOK_SIMD": simd}
        done = subprocess.run([*command, "--json"], cwd=self.folder, env=environment, capture_output=True, check=False)
        if done.returncode:
            sys.exit(f"ratebook {arguments}: {done.stderr.decode()}")
        seconds, peak = map(float, done.stderr.split()[-2:])
        # Otherwise the next run would also pay for deleting this one's output.
        for output in self.folder.glob("out.*"):
            output.unlink()
        return Timing(seconds, json.loads(done.stdout), peak * (1 if sys.platform == "darwin" else 1024) / 1e6)

    def variants(self, arguments: str) -> dict[str, Trial]:
        sets = {"": ""} | ({"avx2": ", AVX2"} if platform.machine() == "x86_64" else {})
        return {
            f"ratebook, {words}{label}": partial(self.ratebook, f"{arguments} --threads {threads}", simd=simd)
            for simd, label in sets.items()
            for threads, words in ((1, "1 thread"), (2, "2 threads"))
        }

    def best(self, trials: dict[str, Trial]) -> dict[str, Timing]:
        """The trials take turns, so that a busy spell on the machine does not fall on one alone."""
        rounds = [{name: trial() for name, trial in trials.items()} for _ in range(self.runs)]
        return {name: min((timings[name] for timings in rounds), key=lambda one: one.seconds) for name in trials}

    def daily_rates(self, count: int) -> Path:
        rate, rates = 3.0, []
        for draw in peers.generator().standard_normal(count).tolist():
            rate += 0.5 * (4.0 - rate) / 252 + draw / math.sqrt(252)
            rates.append(rate)
        days = np.busday_offset(np.datetime64("1990-01-01"), np.arange(count)).astype(str)
        path = self.folder / f"daily-{count}.csv"
        lines = (f"{day},{rate:.5f}\n" for day, rate in zip(days, rates, strict=True))
        path.write_text("date,rate (%)\n" + "".join(lines), encoding="utf-8")
        return path


def timed(work: Callable[..., Any], *arguments: Any, scale: float = 1.0) -> Trial:
    def trial() -> Timing:
        start = time.perf_counter()
        result = work(*arguments)
        return Timing((time.perf_counter() - start) * scale, result)

    return trial


def table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    print(f"\n### {title}\n", *("| " + " | ".join(line) + " |" for line in lines), sep="\n", flush=True)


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


BENCHMARKS = {benchmark.__name__: benchmark for benchmark in (forecast, bootstrap, models, reading, layouts, commands)}


def machine() -> str:
    """RATEBOOK_SIMD=avx2 changes nothing on a processor whose best is AVX2, so the reader needs to know."""
    info = Path("/proc/cpuinfo").read_text(encoding="utf-8") if sys.platform == "linux" else ""
    names = [line.partition(":")[2].strip() for line in info.splitlines() if line.startswith("model name")]
    sets = [name for flag, name in (("avx2", "AVX2"), ("avx512f", "AVX-512")) if flag in info.split()]
    return ", ".join([names[0] if names else platform.machine(), f"{os.cpu_count()} cores", *sets])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("ratebook", nargs="?", type=Path, default=ROOT / "target/release/ratebook", help="the binary")
    parser.add_argument("--only", choices=BENCHMARKS, help="run one benchmark")
    parser.add_argument("--runs", type=int, default=5, help="take the best of this many runs (default 5)")
    parser.add_argument("--quick", action="store_true", help="one run at small sizes, to see that it works")
    options = parser.parse_args()
    if not options.ratebook.is_file():
        parser.error(f"{options.ratebook} does not exist. Run cargo build --release, or name the binary.")
    runs = 1 if options.quick else max(options.runs, 1)
    print(f"{machine()}. Best of {runs}.")
    print("ratebook is timed as a whole command. A peer's time is its kernel alone on one thread, already compiled.")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options.ratebook.resolve(), Path(folder), runs, options.quick)
        for name in [options.only] if options.only else BENCHMARKS:
            BENCHMARKS[name](bench)


if __name__ == "__main__":
    main()
