#!/usr/bin/env python3
"""How often the intervals and ranges on Summary hold the truth, over samples that NumPy simulates.

A parameter's interval scores 1 if it holds the true value. A range of the future rate scores the
true chance of the rate landing in it, given the sample's last rate.
"""

import argparse
import json
import os
import subprocess
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats
from timing import table

Array = NDArray[np.float64]
LEVEL, FIRST_RATE, MONTHS = 0.0325, 0.0311, 119
# Every model has about this volatility at the first rate.
VOLATILITY = 0.0064
# A model without an exact step takes this many in a month, and its future is this many paths.
SUBSTEPS, FUTURE_PATHS = 4, 1000
SPEEDS = (0.05, 0.25, 1.0)


@dataclass(frozen=True)
class Case:
    model: str
    truth: dict[str, float]
    # The cases that the first table is not about get this share of the samples.
    share: float = 0.2
    method: str = ""
    # Shocks follow Student's t with these degrees of freedom, and are otherwise normal.
    degrees: int = 0

    def label(self) -> str:
        return (
            self.model + (f", {self.method}" if self.method else "") + (f", t({self.degrees})" if self.degrees else "")
        )

    def exponent(self) -> float:
        fixed = {"cir": 0.5, "pearson-sun": 0.5, "longstaff": 0.5, "courtadon": 1.0, "dothan": 1.0}
        return self.truth.get("gamma", fixed.get(self.model, 0.0))

    def volatility_at(self, rates: Array) -> Array:
        if self.model == "duffie-kan":
            return np.sqrt(np.maximum(self.truth["sigma0"] + self.truth["sigma1"] * rates, 0))
        height = np.maximum(rates - self.truth.get("floor", 0.0), 1e-12)
        return self.truth["volatility"] * height ** self.exponent()

    def drift_at(self, rates: Array) -> Array:
        if self.model == "longstaff":
            return self.truth["volatility"] ** 2 / 4 - self.truth["kappa"] * np.sqrt(np.abs(rates))
        if "drift" in self.truth:
            return self.truth["drift"] * rates ** self.exponent()
        return self.truth["speed"] * (self.truth["level"] - rates)

    def exact(self, rate: float, years: float) -> Any:
        """The distribution of the rate, where SciPy has it."""
        if self.degrees or self.model not in ("vasicek", "cir"):
            return None
        speed, volatility = self.truth["speed"], self.truth["volatility"]
        keep = np.exp(-speed * years)
        if self.model == "vasicek":
            return stats.norm(LEVEL + (rate - LEVEL) * keep, volatility * np.sqrt((1 - keep**2) / (2 * speed)))
        scale = volatility**2 * (1 - keep) / (4 * speed)
        return stats.ncx2(4 * speed * LEVEL / volatility**2, rate * keep / scale, scale=scale)

    def next_month(self, rates: Array, rng: np.random.Generator) -> Array:
        truth = self.truth
        if not self.degrees and self.model in ("vasicek", "cir"):
            keep, variance = np.exp(-truth["speed"] / 12), truth["volatility"] ** 2
            if self.model == "vasicek":
                sd = np.sqrt(variance * (1 - keep**2) / (2 * truth["speed"]))
                return np.asarray(rng.normal(LEVEL + (rates - LEVEL) * keep, sd))
            scale = variance * (1 - keep) / (4 * truth["speed"])
            degrees = 4 * truth["speed"] * LEVEL / variance
            return np.asarray(scale * rng.noncentral_chisquare(degrees, rates * keep / scale))

        substeps = 1 if self.degrees else SUBSTEPS
        years = 1 / (12 * substeps)
        for _ in range(substeps):
            if self.degrees:
                draws = rng.standard_t(self.degrees, rates.size) * np.sqrt(1 - 2 / self.degrees)
            else:
                draws = rng.standard_normal(rates.size)
            rates = rates + self.drift_at(rates) * years + self.volatility_at(rates) * np.sqrt(years) * draws
            if "jump_rate" in truth:
                count = rng.poisson(truth["jump_rate"] * years, rates.size)
                rates = rates + rng.normal(count * truth["jump_mean"], np.sqrt(count) * truth["jump_sd"])
            if self.exponent() and "floor" not in truth:
                rates = np.abs(rates)
        return rates

    def futures(self, rate: float, rng: np.random.Generator) -> list[Callable[[list[float]], Array]]:
        """The true chance of being at most at some rates, in one year and in ten."""
        if self.exact(rate, 1):
            return [self.exact(rate, years).cdf for years in (1, 10)]
        rates, ends = np.full(FUTURE_PATHS, rate), []
        for month in range(1, 121):
            rates = self.next_month(rates, rng)
            if month in (12, 120):
                ends.append(stats.ecdf(rates).cdf.evaluate)
        return ends


def reverting(model: str, speed: float, exponent: float, **more: float) -> Case:
    volatility = VOLATILITY / (FIRST_RATE - more.get("floor", 0.0)) ** exponent
    return Case(model, {"speed": speed, "level": LEVEL, "volatility": volatility, **more})


def cases() -> list[Case]:
    vasicek, cir = reverting("vasicek", 0.25, 0), reverting("cir", 0.25, 0.5)
    linear_variance = {"sigma0": VOLATILITY**2 / 2, "sigma1": VOLATILITY**2 / 2 / FIRST_RATE}
    return [
        *(replace(reverting("vasicek", speed, 0), share=1) for speed in SPEEDS),
        *(replace(reverting("cir", speed, 0.5), share=1) for speed in SPEEDS),
        *(reverting("ckls", speed, 1, gamma=1.0) for speed in SPEEDS),
        replace(vasicek, degrees=5),
        replace(cir, degrees=5),
        replace(cir, method="gmm"),
        replace(cir, method="martingale"),
        reverting("courtadon", 0.25, 1),
        Case("duffie-kan", {"speed": 0.25, "level": LEVEL, **linear_variance}),
        reverting("pearson-sun", 0.25, 0.5, floor=-0.01),
        reverting("vasicek-jump", 0.25, 0, volatility=0.004, jump_rate=2, jump_mean=0, jump_sd=0.004),
        Case("merton", {"drift": 0.001, "volatility": VOLATILITY}),
        Case("dothan", {"drift": 0.02, "volatility": VOLATILITY / FIRST_RATE}),
        Case("longstaff", {"kappa": 0.002, "volatility": VOLATILITY / FIRST_RATE**0.5}),
    ]


def scores(ratebook: str, case: Case, seed: int) -> dict[str, float]:
    """A sample that ratebook refuses has no scores."""
    rng = np.random.default_rng([seed, round(100 * case.truth.get("speed", 0)), *case.label().encode()])
    rates = [np.array([FIRST_RATE])]
    while len(rates) < MONTHS:
        rates.append(case.next_month(rates[-1], rng))
    lines = (f"{1999 + month // 12}-{month % 12 + 1:02}-18,{rate[0]:.12f}\n" for month, rate in enumerate(rates))
    sample = "date,rate\n" + "".join(lines)

    def run(job: str) -> Any:
        method = ["--method", case.method] if case.method else []
        options = ["--model", case.model, "--unit", "decimal", "--seed", str(seed), "--threads", "1", "--json"]
        command = [ratebook, *job.split(), *method, *options]
        return json.loads(subprocess.run(command, input=sample, capture_output=True, text=True, check=False).stdout)

    # The grid keeps the sample's own length, so short samples only save the time of the other bootstrap.
    fitted = run("fit - --bootstrap 320" + ("" if case.model == "vasicek" else " --bootstrap-length 12"))
    if "error" in fitted:
        return {}
    found = {}
    for name, interval in fitted["intervals"]["95"].items():
        if interval:
            low, high = (
                (-np.inf if interval[0] is None else interval[0]),
                (np.inf if interval[1] is None else interval[1]),
            )
            found[name] = float(low <= case.truth[name] <= high)
            found[f"{name} width"] = high - low
    if textbook := (fitted.get("residual_bootstrap") or {}).get("intervals", {}).get("95", {}).get("level"):
        found["textbook level"] = float(textbook[0] <= LEVEL <= textbook[1])

    simulated = run("simulate - --paths 2000 --steps 10")
    ranges = [simulated["prediction"]["one_year"], simulated["prediction"], simulated["forecast"]]
    in_one_year, in_ten = case.futures(float(rates[-1][0]), rng)
    for name, block, chance in zip(("1y", "10y", "fitted"), ranges, (in_one_year, in_ten, in_ten), strict=True):
        points = [block["quantiles"][level] for level in ("0.005", "0.025", "0.975", "0.995")]
        if None not in points:
            lowest, low, high, highest = chance(points)
            found |= {name: high - low, f"{name} width": points[2] - points[1], f"{name} below": lowest}
            found[f"{name} above"] = 1 - highest
    return found


def rows(case: Case, results: list[dict[str, float]]) -> tuple[list[str], list[str]]:
    def column(name: str) -> list[float]:
        return [result[name] for result in results if name in result]

    def mean(name: str, places: int = 1) -> str:
        return f"{100 * np.mean(column(name)):.{places}f}" if column(name) else ""

    def with_width(name: str, scale: float = 100) -> str:
        if not column(name):
            return ""
        width = scale * np.median(column(f"{name} width"))
        return f"{mean(name)} ({width:.2f})" if np.isfinite(width) else f"{mean(name)} (open)"

    other = next((name for name in ("gamma", "drift", "kappa") if name in case.truth), "")
    start = [case.label(), str(case.truth.get("speed", "")), f"{sum(map(bool, results)):,}"]
    intervals = [
        with_width("speed", 1),
        with_width("level"),
        with_width("volatility"),
        mean(other),
        mean("textbook level"),
    ]
    ranges = [with_width("1y"), mean("1y below", 2), mean("1y above", 2), with_width("10y"), with_width("fitted")]
    return start + intervals, start[:2] + ranges


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ratebook", nargs="?", default="target/release/ratebook", help="the binary")
    parser.add_argument("--samples", type=int, default=2000, help="for each case of Vasicek and CIR")
    parser.add_argument("--only", default="", help="run the cases whose label has this text")
    options = parser.parse_args()

    lines = []
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        for case in (case for case in cases() if options.only in case.label()):
            seeds = range(1, round(case.share * options.samples) + 1)
            lines.append(rows(case, list(pool.map(partial(scores, options.ratebook, case), seeds, chunksize=4))))
    start = ["Model", "True speed"]
    parameters = ["Samples fitted", "Speed", "Level", "Volatility", "Exponent or drift", "Textbook's level"]
    ranges = ["In 1 year", "Below its 0.5% point", "Above its 99.5% point", "In 10 years", "At the parameters, in 10"]
    table("Intervals", start + parameters, [intervals for intervals, _ in lines])
    table("Prediction ranges", start + ranges, [ranges for _, ranges in lines])


if __name__ == "__main__":
    main()
