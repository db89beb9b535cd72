//! Total-return indices, which earn the short rate and move with rates and with each other.
//!
//! An index's share in the rates' shock is worked out from the path of the rate, and its other
//! shocks have streams of their own. So adding an index changes no path of the rate.

use super::draws::Draws;
use super::kernels::{DrawBuffer, FactorPaths};
use super::time_grid::TimeGrid;
use super::walker::Walker;
use crate::math::correlation::{Matrix, cholesky};
use crate::math::decay;
use crate::math::random::{Purpose, Streams, derived_seed};
use crate::math::simd::{LANES, Lanes};
use crate::models::{Diffusion, Dynamics, Moments, Scheme, variance_of_sum};

#[derive(Clone, Debug)]
pub struct Index {
    pub name: String,
    pub volatility: f64,
    /// The index earns this above the short rate in the real world.
    pub risk_premium: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Indices {
    pub list: Vec<Index>,
    /// The first row and column are for the change in the zero rate of [`Self::RATE_TENOR`].
    pub correlations: Matrix,
}

impl Indices {
    /// A table or a scenario file may have this many.
    pub const MOST: usize = 30;
    pub const RATE_TENOR: f64 = 10.0;
    /// Where a step's mean and variance are only approximate, it may be this long at most.
    pub const LONGEST_APPROXIMATE_STEP: f64 = 1.0 / 12.0;

    pub fn position(&self, name: &str) -> Option<usize> {
        self.list.iter().position(|index| index.name == name)
    }

    /// Says whether a rate that moves like this has one shock that is close to normal, for the
    /// indices to be correlated with.
    pub fn can_follow(dynamics: &Dynamics) -> bool {
        !matches!(
            dynamics,
            Dynamics::SquareRootSum(_) | Dynamics::Jumping(..) | Dynamics::Squares(_)
        )
    }

    /// Says whether the shocks of the rate can be told from the steps of this grid.
    pub fn suit(&self, grid: &TimeGrid) -> bool {
        let has_known_steps =
            grid.is_exact() || grid.dynamics.is_gaussian() || grid.scales.is_some();
        let is_short = |years: &f64| *years <= Self::LONGEST_APPROXIMATE_STEP + 1e-9;
        self.list.is_empty() || has_known_steps || grid.lengths.iter().all(is_short)
    }
}

/// The indices of a block of paths.
pub(super) struct IndexPaths<'a> {
    indices: &'a Indices,
    weights: Matrix,
    /// The first stands in for the shock of a rate that has none.
    streams: Vec<(Streams, DrawBuffer)>,
    /// These are Brownian motions that are independent. The first drives the rate.
    motions: Vec<Lanes>,
}

impl<'a> IndexPaths<'a> {
    pub fn new(indices: &'a Indices, draws: Draws, block: u64) -> Self {
        let stream = |number: usize| {
            let seed = derived_seed(draws.seed, number as u64);
            let streams = Draws { seed, ..draws }.streams(Purpose::Indices, block);
            (streams, DrawBuffer::of(Streams::normals))
        };
        let count = indices.correlations.len();
        Self {
            indices,
            weights: cholesky(&indices.correlations),
            streams: (0..count).map(stream).collect(),
            motions: vec![Lanes::default(); count],
        }
    }

    /// Moves the walker and the indices on together.
    pub fn advance_to(&mut self, walker: &mut Walker, grid: &TimeGrid, step: usize) {
        if self.indices.list.is_empty() {
            return walker.advance_to(step);
        }
        while walker.step < step {
            let years = grid.lengths[walker.step];
            let before = walker.factors.clone();
            walker.advance(1);
            let of_rate = rate_shocks(grid, years, &before, &walker.factors);

            let motions = self.motions.iter_mut().zip(&mut self.streams);
            for (number, (motion, (streams, normals))) in motions.enumerate() {
                let [draws] = normals.take(streams);
                for (lane, of_rate) in of_rate.0.into_iter().enumerate() {
                    let is_of_rate = number == 0 && of_rate.is_finite();
                    motion.0[lane] +=
                        years.sqrt() * if is_of_rate { of_rate } else { draws.0[lane] };
                }
            }
        }
    }

    /// Gives the logarithm of an index that has earned no interest.
    pub fn log_excess(&self, index: usize, lane: usize, time: f64, is_real_world: bool) -> f64 {
        let Index {
            volatility,
            risk_premium,
            ..
        } = self.indices.list[index];
        let motions = self.weights[index + 1].iter().zip(&self.motions);
        let motion: f64 = motions
            .map(|(weight, motion)| weight * motion.0[lane])
            .sum();
        let premium = if is_real_world { risk_premium } else { 0.0 };
        (premium - 0.5 * volatility * volatility) * time + volatility * motion
    }
}

/// Gives the step's shock to the zero rate, with a variance of 1. It is not finite for a rate that
/// cannot move.
fn rate_shocks(
    grid: &TimeGrid,
    years: f64,
    before: &[FactorPaths],
    after: &[FactorPaths],
) -> Lanes {
    let standardised = |moments: &dyn Fn(f64) -> Moments| {
        Lanes(std::array::from_fn(|lane| {
            let Moments { mean, sd } = moments(before[0].state.0[lane]);
            (after[0].state.0[lane] - mean) / sd
        }))
    };
    match &grid.dynamics {
        Dynamics::Gaussian(_) | Dynamics::Correlated(_) => {
            gaussian_shocks(grid, years, before, after)
        }
        Dynamics::Lognormal(_, model) => {
            standardised(&|state| model.factor().moments(state, years))
        }
        Dynamics::SquareRoot(state) | Dynamics::Power(state) => {
            standardised(&|rate| step_moments(state, rate, years, grid.scheme))
        }
        Dynamics::SquareRootSum(_) | Dynamics::Jumping(..) | Dynamics::Squares(_) => {
            unreachable!("these dynamics are refused, as they have no one normal shock")
        }
    }
}

/// A Gaussian factor's shock is its change less its drift, which is linear in its integral.
fn gaussian_shocks(
    grid: &TimeGrid,
    years: f64,
    before: &[FactorPaths],
    after: &[FactorPaths],
) -> Lanes {
    let factors = grid.dynamics.gaussian_factors();
    let slope = |index: usize| decay::average(factors[index].speed * Indices::RATE_TENOR);
    let variance = match &grid.dynamics {
        Dynamics::Correlated(pair) => {
            variance_of_sum(&pair.shock_covariances(), [slope(0), slope(1)])
        }
        _ => (0..factors.len())
            .map(|index| (slope(index) * factors[index].volatility).powi(2))
            .sum(),
    };

    let mut shocks = Lanes::default();
    for (index, (factor, (before, after))) in
        factors.iter().zip(before.iter().zip(after)).enumerate()
    {
        let weight = slope(index) / (variance * years).sqrt();
        for lane in 0..LANES {
            let area = match grid.scheme {
                Scheme::Exact => after.integral.0[lane] - before.integral.0[lane],
                Scheme::Euler => before.state.0[lane] * years,
            };
            let drift = factor.drift(0.0) * years - factor.speed * area;
            shocks.0[lane] += weight * (after.state.0[lane] - before.state.0[lane] - drift);
        }
    }
    shocks
}

/// These are exact for Euler's scheme and for a square root, and otherwise good for a short step.
fn step_moments(state: &Diffusion, rate: f64, years: f64, scheme: Scheme) -> Moments {
    let floored = rate.max(state.floor.unwrap_or(f64::NEG_INFINITY));
    if scheme == Scheme::Euler {
        return Moments {
            mean: rate + state.drift(floored) * years,
            sd: state.local_volatility(floored) * years.sqrt(),
        };
    }
    let drifting = years * decay::average(state.speed_at(floored) * years);
    let kept = libm::exp(-state.speed_at(floored) * years);
    let mean = rate + state.drift(floored) * drifting;
    let variance_at = |rate: f64| state.local_volatility(rate).powi(2);
    Moments {
        mean,
        sd: (drifting * (kept * variance_at(floored) + variance_at(mean)) / 2.0).sqrt(),
    }
}
