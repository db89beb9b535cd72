//! The distribution of the future rate, and the bond price, by Monte Carlo.

use super::estimate::Estimate;
use super::paths::Simulation;
use crate::math::simd::LANES;
use crate::math::stats::{self, Tally};
use crate::progress::Progress;
use rayon::prelude::*;

pub const QUANTILES: [f64; 5] = [0.005, 0.025, 0.5, 0.975, 0.995];
/// The size of a task is fixed, so that sums do not depend on the number of threads.
const BLOCKS_PER_TASK: usize = 16;
/// A fan keeps a rate for each of its times and paths, and no more than this many in all.
const MOST_FAN_RATES: u64 = 2_100_000;
/// A fan with fewer times than this gets no more paths for it.
const USUAL_FAN_TIMES: usize = 21;

/// The simulated rate at the horizon, and the price of the bond that matures then.
#[derive(Clone, Debug)]
pub struct Forecast {
    pub paths: u64,
    pub mean: f64,
    /// This is the Monte Carlo error of the mean. It shrinks with more paths, and `sd` does not.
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

#[derive(Default)]
struct AtHorizon {
    rate: Estimate,
    deflator: Estimate,
}

impl Simulation {
    pub fn forecast(&self) -> Forecast {
        let blocks = self.draws.blocks();
        let block_count = blocks.end - blocks.start;
        let progress = Progress::new("Simulating", block_count);

        let mut last_rates = vec![0.0; block_count as usize * LANES];
        let run_task = |(task, last_rates): (usize, &mut [f64])| {
            let first_block = blocks.start + (task * BLOCKS_PER_TASK) as u64;
            let part = self.walk_to_horizon(first_block, last_rates);
            progress.advance((last_rates.len() / LANES) as u64);
            part
        };
        let tasks = last_rates.par_chunks_mut(BLOCKS_PER_TASK * LANES);
        let parts: Vec<AtHorizon> = tasks.enumerate().map(run_task).collect();

        let mut total = AtHorizon::default();
        for part in parts {
            total.rate.merge(part.rate);
            total.deflator.merge(part.deflator);
        }

        let skipped = self.draws.lanes(blocks.start).start;
        let last_rates = &mut last_rates[skipped..][..self.draws.paths as usize];
        // Paths that have overflowed have no order, so they leave no quantiles either.
        let has_overflowed = !total.rate.paths.mean.is_finite();
        let unless_overflowed = |value: f64| if has_overflowed { f64::NAN } else { value };
        Forecast {
            paths: self.draws.paths,
            mean: total.rate.paths.mean,
            std_error: total.rate.std_error(),
            sd: total.rate.paths.standard_deviation(),
            chance_negative: unless_overflowed(share_negative(last_rates)),
            quantiles: stats::quantiles(last_rates, QUANTILES).map(unless_overflowed),
            bond: total.deflator.paths.mean,
            bond_std_error: total.deflator.std_error(),
        }
    }

    /// Fills `last_rates` with whole blocks of paths, from `first_block` on.
    fn walk_to_horizon(&self, first_block: u64, last_rates: &mut [f64]) -> AtHorizon {
        let mut deflators = Vec::with_capacity(last_rates.len());
        for (block, last_rates) in (first_block..).zip(last_rates.chunks_mut(LANES)) {
            let mut walker = self.start(block);
            walker.advance(self.grid.steps());
            last_rates.copy_from_slice(&walker.rates.0);

            let integrals = &walker.integrals.0[self.draws.lanes(block)];
            deflators.extend(integrals.iter().map(|integral| libm::exp(-integral)));
        }

        let skipped = self.draws.lanes(first_block).start;
        let wanted_rates = &last_rates[skipped..][..deflators.len()];
        AtHorizon {
            rate: Estimate::of(wanted_rates, self.draws, first_block),
            deflator: Estimate::of(&deflators, self.draws, first_block),
        }
    }

    /// A fan of so many times has no more paths than this.
    pub fn most_fan_paths(times: usize) -> u64 {
        MOST_FAN_RATES / times.max(USUAL_FAN_TIMES) as u64
    }

    /// Describes the rate at each of the ascending `steps`, from as many paths as it may keep.
    pub fn fan(&self, steps: &[usize]) -> Vec<FanPoint> {
        let most_paths = Self::most_fan_paths(steps.len());
        let mut limited = self.clone();
        limited.draws.paths = self.draws.paths.min(most_paths);

        let rates_by_step = |block: u64| {
            let mut walker = limited.start(block);
            let mut rows = Vec::with_capacity(steps.len());
            for step in steps {
                walker.advance_to(*step);
                rows.push(walker.rates.0[limited.draws.lanes(block)].to_vec());
            }
            rows
        };
        let blocks: Vec<_> = limited
            .draws
            .blocks()
            .into_par_iter()
            .map(rates_by_step)
            .collect();

        let point = |index: usize| {
            let mut rates: Vec<f64> = blocks
                .iter()
                .flat_map(|block| block[index].iter().copied())
                .collect();
            let tally = Tally::of(&rates);
            FanPoint {
                time: self.grid.times[steps[index]],
                mean: tally.mean,
                sd: tally.standard_deviation(),
                chance_negative: share_negative(&rates),
                quantiles: stats::quantiles(&mut rates, QUANTILES),
            }
        };
        (0..steps.len()).into_par_iter().map(point).collect()
    }
}

fn share_negative(rates: &[f64]) -> f64 {
    rates.iter().filter(|rate| **rate < 0.0).count() as f64 / rates.len() as f64
}
