//! The distribution of the rate at the horizon, and the bond price, by Monte Carlo.

use super::{Draws, Simulation};
use crate::math::simd::LANES;
use crate::math::stats::{self, Tally};
use crate::progress::Progress;
use rayon::prelude::*;

pub const QUANTILES: [f64; 5] = [0.005, 0.025, 0.5, 0.975, 0.995];
/// Fixed, so that sums do not depend on the number of threads.
const BLOCKS_PER_TASK: usize = 16;
const FAN_RATES: u64 = 2_100_000;

#[derive(Clone, Debug)]
pub struct Forecast {
    pub paths: u64,
    pub mean: f64,
    /// The Monte Carlo error of the mean. It shrinks with more paths; `sd` does not.
    pub std_error: f64,
    pub sd: f64,
    pub quantiles: [f64; 5],
    pub chance_negative: f64,
    pub bond: f64,
    pub bond_std_error: f64,
}

/// The simulated rate at one time.
#[derive(Clone, Copy, Debug)]
pub struct FanPoint {
    pub time: f64,
    pub mean: f64,
    pub sd: f64,
    pub quantiles: [f64; 5],
    pub chance_negative: f64,
}

/// Of single paths, and of the independent units among them: antithetic pairs, or else single paths again.
#[derive(Clone, Copy, Default)]
pub struct Estimate {
    pub paths: Tally,
    units: Tally,
}

impl Estimate {
    pub fn of(values: &[f64], antithetic: bool, starts_mid_pair: bool) -> Self {
        let paths = Tally::of(values);
        let pairs = || {
            values[usize::from(starts_mid_pair)..]
                .chunks_exact(2)
                .map(|pair| (pair[0] + pair[1]) / 2.0)
                .collect::<Vec<_>>()
        };
        Self {
            paths,
            units: if antithetic {
                Tally::of(&pairs())
            } else {
                paths
            },
        }
    }

    pub fn merged(self, other: Self) -> Self {
        Self {
            paths: self.paths.merged(other.paths),
            units: self.units.merged(other.units),
        }
    }

    pub fn std_error(self) -> f64 {
        self.units.standard_deviation() / self.units.count.sqrt()
    }
}

impl Simulation {
    pub fn forecast(&self) -> Forecast {
        let blocks = self.draws.blocks();
        let progress = Progress::new("Simulating", blocks.end - blocks.start);
        let mut ends = vec![0.0; (blocks.end - blocks.start) as usize * LANES];
        let task = |(task, ends): (usize, &mut [f64])| {
            let mut deflators = Vec::with_capacity(ends.len());
            let first = blocks.start + (task * BLOCKS_PER_TASK) as u64;
            for (block, ends) in (first..).zip(ends.chunks_mut(LANES)) {
                let mut walker = self.start(block);
                walker.advance(self.grid.steps());
                ends.copy_from_slice(&walker.rates.0);
                deflators.extend(
                    walker.integrals.0[self.draws.lanes(block)]
                        .iter()
                        .map(|integral| libm::exp(-integral)),
                );
            }
            progress.advance((ends.len() / LANES) as u64);
            let skipped = self.draws.lanes(first).start;
            [&ends[skipped..][..deflators.len()], &deflators]
                .map(|values| Estimate::of(values, self.draws.antithetic, skipped % 2 == 1))
        };
        let parts: Vec<[Estimate; 2]> = ends
            .par_chunks_mut(BLOCKS_PER_TASK * LANES)
            .enumerate()
            .map(task)
            .collect();
        let [rate, bond] = [0, 1].map(|which| {
            parts
                .iter()
                .fold(Estimate::default(), |total, part| total.merged(part[which]))
        });
        let ends = &mut ends[self.draws.lanes(blocks.start).start..][..self.draws.paths as usize];
        // Paths that have overflowed have no order, so they leave no quantiles either.
        let or_none = |value: f64| {
            if rate.paths.mean.is_finite() {
                value
            } else {
                f64::NAN
            }
        };
        Forecast {
            paths: self.draws.paths,
            mean: rate.paths.mean,
            std_error: rate.std_error(),
            sd: rate.paths.standard_deviation(),
            chance_negative: or_none(
                ends.iter().filter(|rate| **rate < 0.0).count() as f64 / self.draws.paths as f64,
            ),
            quantiles: stats::quantiles(ends, QUANTILES).map(or_none),
            bond: bond.paths.mean,
            bond_std_error: bond.std_error(),
        }
    }

    /// The rate at each of `steps`, which ascend. It keeps a rate for each step and path, so it limits the paths.
    pub fn fan(&self, steps: &[usize]) -> Vec<FanPoint> {
        let paths = self.draws.paths.min(FAN_RATES / steps.len().max(21) as u64);
        let fewer = Self {
            draws: Draws {
                paths,
                ..self.draws
            },
            ..self.clone()
        };
        let of_block = |block: u64| {
            let mut walker = fewer.start(block);
            let visit = |step: &usize| {
                walker.advance_to(*step);
                walker.rates.0[fewer.draws.lanes(block)].to_vec()
            };
            steps.iter().map(visit).collect::<Vec<_>>()
        };
        let blocks: Vec<_> = fewer.draws.blocks().into_par_iter().map(of_block).collect();
        let at = |index: usize| {
            let mut rates: Vec<f64> = blocks
                .iter()
                .flat_map(|block| block[index].iter().copied())
                .collect();
            let tally = Tally::of(&rates);
            FanPoint {
                time: self.grid.times[steps[index]],
                mean: tally.mean,
                sd: tally.standard_deviation(),
                chance_negative: rates.iter().filter(|rate| **rate < 0.0).count() as f64
                    / tally.count,
                quantiles: stats::quantiles(&mut rates, QUANTILES),
            }
        };
        (0..steps.len()).into_par_iter().map(at).collect()
    }
}
