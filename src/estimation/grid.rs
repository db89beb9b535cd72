//! Hansen's (1999) grid bootstrap: an interval for the speed that keeps its coverage near a unit root.
//!
//! The estimated speed is biased upward, and a percentile interval doubles that bias. Here each trial speed is
//! tested instead: samples are simulated under it, and it is accepted if the real sample's t statistic is ordinary
//! among theirs.

use super::refit::{Persistence, Refit, mean_step};
use crate::math::simd::LANES;
use crate::math::stats;
use crate::models::{EqualSteps, GaussianFactor};
use crate::progress::Progress;
use crate::simulation::{QUANTILES, Samples};
use rayon::prelude::*;

/// Between trials, in standard errors. The quantiles bend over about one, so a straight line joins them well.
const SPACING: f64 = 0.4;
/// Trials that share one set of draws.
const BATCH: i32 = 10;
/// How far the search for an end goes on each side, in trials.
const REACH: i32 = 40;

/// An end that was not found is `None`.
#[derive(Clone, Debug)]
pub struct SpeedInterval {
    pub interval_95: [Option<f64>; 2],
    pub interval_99: [Option<f64>; 2],
    /// The speed under which the estimate is as likely to be too high as too low.
    pub median_unbiased: Option<f64>,
    pub replications: usize,
    /// By rising speed.
    pub trials: Vec<Trial>,
}

#[derive(Clone, Copy, Debug)]
pub struct Trial {
    pub speed: f64,
    persistence: f64,
    /// The real sample's t statistic against this speed. It rises with the speed.
    pub statistic: f64,
    /// Of the simulated statistics, at `QUANTILES`.
    pub quantiles: [f64; 5],
}

struct Grid<'a> {
    samples: Samples<'a>,
    groups: &'a [EqualSteps],
    refit: Refit,
    observed: Persistence,
    step: f64,
    replications: usize,
}

impl SpeedInterval {
    pub fn find(
        samples: Samples,
        groups: &[EqualSteps],
        refit: Refit,
        replications: usize,
    ) -> Option<Self> {
        let grid = Grid {
            samples,
            groups,
            refit,
            observed: refit.persistence(groups)?,
            step: mean_step(groups),
            replications,
        };
        let progress = Progress::new("Testing speeds", 4);
        let mut trials = grid.trials(-BATCH..BATCH);
        progress.advance(2);
        for start in (BATCH..REACH).step_by(BATCH as usize / 2) {
            if trials
                .first()
                .is_some_and(|trial| trial.statistic >= trial.quantiles[0])
            {
                trials.splice(..0, grid.trials(-start - BATCH / 2..-start));
            }
            if trials
                .last()
                .is_some_and(|trial| trial.statistic <= trial.quantiles[4])
            {
                trials.extend(grid.trials(start..start + BATCH / 2));
            }
        }
        // The median is crossed at or below the estimate. Of several crossings, the one nearest the estimate counts.
        let crossings = (1..trials.len())
            .filter(|at| grid.crossing(&trials[at - 1], &trials[*at], 2).is_some());
        let centre = crossings.min_by(|a, b| {
            trials[*a]
                .statistic
                .abs()
                .total_cmp(&trials[*b].statistic.abs())
        });
        let from = centre
            .or_else(|| trials.iter().position(|trial| trial.statistic >= 0.0))
            .unwrap_or(trials.len())
            .max(1);
        let pair = |at: usize, quantile: usize| {
            grid.crossing(trials.get(at - 1)?, trials.get(at)?, quantile)
        };
        // The run of accepted speeds ends where the statistic first leaves the band, by either edge.
        let leaves = |at: usize, edges: [usize; 2]| {
            pair(at, edges[0]).or_else(|| pair(at, edges[1]).filter(|_| at != from))
        };
        let interval = |low: usize, high: usize| {
            [
                (1..=from).rev().find_map(|at| leaves(at, [low, high])),
                (from..trials.len()).find_map(|at| leaves(at, [high, low])),
            ]
        };
        Some(Self {
            interval_95: interval(1, 3),
            interval_99: interval(0, 4),
            median_unbiased: centre.and_then(|at| pair(at, 2)),
            replications,
            trials,
        })
    }

    /// Whether a speed of 0 or below cannot be ruled out.
    pub fn reaches_zero(&self) -> bool {
        self.interval_95[0].is_none_or(|low| low <= 0.0)
    }
}

impl Grid<'_> {
    /// The trials at these multiples of the spacing from the estimate, leaving out speeds that do not exist.
    fn trials(&self, offsets: std::ops::Range<i32>) -> Vec<Trial> {
        let trial = |offset: i32| {
            let statistic = f64::from(offset) * SPACING;
            let persistence = self.observed.value - statistic * self.observed.std_error;
            Trial {
                speed: self.refit.speed(persistence, self.step),
                persistence,
                statistic,
                quantiles: [f64::NAN; 5],
            }
        };
        let mut trials: Vec<Trial> = offsets
            .map(trial)
            .filter(|trial| trial.speed.is_finite())
            .collect();
        // Under each speed, the level and volatility are those that fit the real sample best.
        let models: Vec<GaussianFactor> = trials
            .iter()
            .map(|trial| {
                GaussianFactor::new(&self.refit.at_speed(self.groups, trial.speed).params, 0.0)
            })
            .collect();
        let of_block = |block: usize| {
            let mut statistics = Vec::with_capacity(trials.len() * LANES);
            self.samples
                .visit_block(block as u64, &models, |model, groups| {
                    let found = self.refit.persistence(groups);
                    statistics.push(found.map_or(f64::NAN, |found| {
                        (found.value - trials[model].persistence) / found.std_error
                    }));
                });
            statistics
        };
        let blocks = if trials.is_empty() {
            0
        } else {
            self.replications.div_ceil(LANES)
        };
        let blocks: Vec<Vec<f64>> = (0..blocks).into_par_iter().map(of_block).collect();
        trials
            .par_iter_mut()
            .enumerate()
            .for_each(|(index, trial)| {
                let all = blocks
                    .iter()
                    .flat_map(|block| &block[index * LANES..][..LANES])
                    .take(self.replications);
                trial.quantiles = stats::quantiles(
                    &mut all
                        .copied()
                        .filter(|statistic| statistic.is_finite())
                        .collect::<Vec<_>>(),
                    QUANTILES,
                );
            });
        trials.retain(|trial| trial.quantiles[0].is_finite());
        trials
    }

    /// The speed between two trials at which the statistic crosses one of the quantiles.
    fn crossing(&self, slower: &Trial, faster: &Trial, quantile: usize) -> Option<f64> {
        let [before, after] =
            [slower, faster].map(|trial| trial.statistic - trial.quantiles[quantile]);
        let persistence = slower.persistence
            + (faster.persistence - slower.persistence) * before / (before - after);
        ((before < 0.0) != (after < 0.0)).then(|| self.refit.speed(persistence, self.step))
    }
}
