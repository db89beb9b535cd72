"""The simulations in Numba, NumPy and QuantLib, all on one thread. Vasicek's take Euler steps.

Each forecast returns the mean rate at the horizon and the bond price. Each bootstrap returns a row of speed, level
and volatility for each replication.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numba
import numpy as np
import QuantLib as ql
from numpy.typing import NDArray

Array = NDArray[np.float64]
# NumPy steps this many paths at a time, so that its arrays stay in the cache.
BLOCK = 8192


class Job(NamedTuple):
    speed: float
    level: float
    volatility: float
    r0: float
    dt: float
    steps: int
    paths: int


def generator() -> np.random.Generator:
    return np.random.Generator(np.random.SFC64(1))


def _forecast(draws: np.random.Generator, job: Job) -> tuple[float, float]:
    keep, shift, sd = 1 - job.speed * job.dt, job.speed * job.level * job.dt, job.volatility * math.sqrt(job.dt)
    ends, deflators = np.empty(job.paths), np.empty(job.paths)
    for path in range(job.paths):
        rate, total = job.r0, 0.0
        for _ in range(job.steps):
            rate = keep * rate + (shift + sd * draws.standard_normal())
            total += rate
        ends[path], deflators[path] = rate, math.exp(-job.dt * (total + (job.r0 - rate) / 2))
    return float(ends.mean()), float(deflators.mean())


def _sums(draws: np.random.Generator, job: Job) -> Array:
    keep, sd = 1 - job.speed * job.dt, job.volatility * math.sqrt(job.dt)
    sums = np.empty((4, job.paths))
    for path in range(job.paths):
        gap, total, squares, cross = job.r0 - job.level, 0.0, 0.0, 0.0
        for _ in range(job.steps):
            following = keep * gap + sd * draws.standard_normal()
            total += gap
            squares += gap * gap
            cross += gap * following
            gap = following
        sums[0, path], sums[1, path], sums[2, path], sums[3, path] = total, squares, cross, gap
    return sums


_compiled_forecast = numba.njit(fastmath=True)(_forecast)
_compiled_sums = numba.njit(fastmath=True)(_sums)


def refit(job: Job, sums: Array) -> Array:
    """The exact-likelihood estimates, from each sample's sums of its gap to the level and its last gap."""
    (total, squares, cross, last), first, count = sums, job.r0 - job.level, job.steps
    mean, next_mean = total / count, (total + last - first) / count
    covariance = cross / count - mean * next_mean
    slope = covariance / (squares / count - mean**2)
    unexplained = (squares + last**2 - first**2) / count - next_mean**2 - slope * covariance
    speed = -np.log(slope) / job.dt
    level = job.level + (next_mean - slope * mean) / (1 - slope)
    return np.column_stack([speed, level, np.sqrt(unexplained * 2 * speed / (1 - slope**2))])


def numba_forecast(job: Job) -> tuple[float, float]:
    mean, bond = _compiled_forecast(generator(), job)
    return mean, bond


def numba_bootstrap(job: Job) -> Array:
    return refit(job, _compiled_sums(generator(), job))


def numpy_forecast(job: Job) -> tuple[float, float]:
    draws, keep, sd = generator(), 1 - job.speed * job.dt, job.volatility * math.sqrt(job.dt)
    # In units of sd from the level, a step needs neither a shift nor a scale.
    first, ends, deflators = (job.r0 - job.level) / sd, 0.0, 0.0
    for start in range(0, job.paths, BLOCK):
        gap = np.full(min(BLOCK, job.paths - start), first)
        total, noise = np.zeros_like(gap), np.empty_like(gap)
        for _ in range(job.steps):
            gap *= keep
            gap += draws.standard_normal(out=noise)
            total += gap
        ends += float((job.level + sd * gap).sum())
        deflators += float(np.exp(-job.dt * (job.level * job.steps + sd * (total + (first - gap) / 2))).sum())
    return ends / job.paths, deflators / job.paths


def numpy_bootstrap(job: Job) -> Array:
    draws, keep, sd = generator(), 1 - job.speed * job.dt, job.volatility * math.sqrt(job.dt)
    sums = np.zeros((4, job.paths))
    for start in range(0, job.paths, BLOCK):
        total, squares, cross, last = sums[:, start : start + BLOCK]
        gap, following, work = np.full_like(total, (job.r0 - job.level) / sd), np.empty_like(total), total.copy()
        for _ in range(job.steps):
            draws.standard_normal(out=following)
            following += np.multiply(gap, keep, out=work)
            total += gap
            squares += np.multiply(gap, gap, out=work)
            cross += np.multiply(gap, following, out=work)
            gap, following = following, gap
        last[:] = gap
    return refit(job, sums * np.array([[sd], [sd * sd], [sd * sd], [sd]]))


def quantlib_paths(job: Job) -> float:
    """The mean rate at the horizon. It leaves out the integral, which would time Python and not QuantLib."""
    process = ql.OrnsteinUhlenbeckProcess(job.speed, job.volatility, job.r0, job.level)
    uniform = ql.UniformRandomSequenceGenerator(job.steps, ql.UniformRandomGenerator(1))
    normal = ql.GaussianRandomSequenceGenerator(uniform)
    paths = ql.GaussianPathGenerator(process, job.dt * job.steps, job.steps, normal, False)
    return float(sum(paths.next().value().back() for _ in range(job.paths))) / job.paths


def quantlib_hull_white(job: Job) -> float:
    """The mean rate at the horizon, on a flat curve at r0. It leaves out the deflator, as `quantlib_paths` does."""
    curve = ql.YieldTermStructureHandle(ql.FlatForward(0, ql.NullCalendar(), job.r0, ql.Actual365Fixed()))
    process = ql.HullWhiteProcess(curve, job.speed, job.volatility)
    uniform = ql.UniformRandomSequenceGenerator(job.steps, ql.UniformRandomGenerator(1))
    normal = ql.GaussianRandomSequenceGenerator(uniform)
    paths = ql.GaussianPathGenerator(process, job.dt * job.steps, job.steps, normal, False)
    return float(sum(paths.next().value().back() for _ in range(job.paths))) / job.paths


def numpy_cir(job: Job) -> float:
    """The mean rate at the horizon, in exact steps and without the deflator."""
    draws, keep, total = generator(), math.exp(-job.speed * job.dt), 0.0
    scale, degrees = job.volatility**2 * (1 - keep) / (4 * job.speed), 4 * job.speed * job.level / job.volatility**2
    for start in range(0, job.paths, BLOCK):
        scaled = np.full(min(BLOCK, job.paths - start), job.r0 / scale)
        for _ in range(job.steps):
            scaled = draws.noncentral_chisquare(degrees, keep * scaled)
        total += scale * float(scaled.sum())
    return total / job.paths
