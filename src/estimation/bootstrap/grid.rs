//! Hansen's (1999) grid bootstrap: an interval for the speed that keeps its coverage near a unit
//! root.
//!
//! The estimated speed is biased upward, and a percentile interval doubles that bias. Here each
//! trial speed is tested instead. Samples are simulated under it, and it is accepted if the real
//! sample's t statistic is ordinary among theirs.

use crate::estimation::history::Persistence;
use crate::math::simd::LANES;
use crate::math::stats;
use crate::progress::Progress;
use crate::simulation::QUANTILES;
use rayon::prelude::*;
use std::ops::Range;

/// Trials lie this many standard errors apart. The quantiles bend over about one, so a straight
/// line joins them well.
const SPACING: f64 = 0.4;
/// The grid starts with this many trials on each side of the estimate.
const FIRST_REACH: i32 = 10;
/// It grows by this many at a time, on a side where the interval has not ended.
const EXTENSION: i32 = 5;
const FURTHEST_REACH: i32 = 40;

// These are places in `QUANTILES`.
const LOW_99: usize = 0;
const LOW_95: usize = 1;
const MEDIAN: usize = 2;
const HIGH_95: usize = 3;
const HIGH_99: usize = 4;

/// The speeds that the sample does not rule out. An end that was not found is `None`.
#[derive(Clone, Debug)]
pub struct SpeedInterval {
    pub interval_95: [Option<f64>; 2],
    pub interval_99: [Option<f64>; 2],
    /// Under this speed, the estimate is as likely to be too high as too low.
    pub median_unbiased: Option<f64>,
    pub replications: usize,
    /// The trials are in order of rising speed.
    pub trials: Vec<Trial>,
}

#[derive(Clone, Copy, Debug)]
pub struct Trial {
    pub speed: f64,
    pub(super) persistence: f64,
    /// This is the real sample's t statistic against the trial speed. It rises with the speed.
    pub statistic: f64,
    /// These are the `QUANTILES` of the simulated statistics.
    pub quantiles: [f64; 5],
}

/// A way to test trial speeds against a real sample.
pub(super) trait SpeedTest: Sync {
    fn observed(&self) -> Option<Persistence>;

    /// The result is not finite where no speed gives that persistence.
    fn speed(&self, persistence: f64) -> f64;

    /// Gives the t statistics of each block of samples, by trial and then by lane. All trials share
    /// the draws.
    fn statistics(&self, trials: &[Trial], blocks: usize) -> Vec<Vec<f64>>;
}

impl SpeedInterval {
    pub(super) fn find(test: &dyn SpeedTest, replications: usize) -> Option<Self> {
        let grid = Grid {
            test,
            observed: test.observed()?,
            replications,
        };
        let trials = grid.trials_until_rejected();

        // The median is crossed at or below the estimate. Of several crossings, the nearest counts.
        let distance = |index: &usize| trials[*index].statistic.abs();
        let median_crossing = (1..trials.len())
            .filter(|index| grid.crossing(&trials, *index, MEDIAN).is_some())
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let centre = median_crossing
            .or_else(|| trials.iter().position(|trial| trial.statistic >= 0.0))
            .unwrap_or(trials.len())
            .max(1);

        Some(Self {
            interval_95: grid.interval(&trials, centre, LOW_95, HIGH_95),
            interval_99: grid.interval(&trials, centre, LOW_99, HIGH_99),
            median_unbiased: median_crossing
                .and_then(|index| grid.crossing(&trials, index, MEDIAN)),
            replications,
            trials,
        })
    }
}

struct Grid<'a> {
    test: &'a dyn SpeedTest,
    observed: Persistence,
    replications: usize,
}

impl Grid<'_> {
    /// Adds trials on each side until the outermost is rejected at 99%, or the grid is too wide.
    fn trials_until_rejected(&self) -> Vec<Trial> {
        let progress = Progress::new("Testing speeds", 4);
        let mut trials = self.trials(-FIRST_REACH..FIRST_REACH);
        progress.advance(2);

        let may_be_slower = |trial: &Trial| trial.statistic >= trial.quantiles[LOW_99];
        let may_be_faster = |trial: &Trial| trial.statistic <= trial.quantiles[HIGH_99];
        for reach in (FIRST_REACH..FURTHEST_REACH).step_by(EXTENSION as usize) {
            if trials.first().is_some_and(may_be_slower) {
                trials.splice(..0, self.trials(-reach - EXTENSION..-reach));
            }
            if trials.last().is_some_and(may_be_faster) {
                trials.extend(self.trials(reach..reach + EXTENSION));
            }
        }
        trials
    }

    /// Tests the speeds that lie so many spacings from the estimate, where such speeds exist.
    fn trials(&self, offsets: Range<i32>) -> Vec<Trial> {
        let untested = |offset: i32| {
            let statistic = f64::from(offset) * SPACING;
            let persistence = self.observed.value - statistic * self.observed.std_error;
            Trial {
                speed: self.test.speed(persistence),
                persistence,
                statistic,
                quantiles: [f64::NAN; 5],
            }
        };
        let mut trials: Vec<Trial> = offsets.map(untested).collect();
        trials.retain(|trial| trial.speed.is_finite());
        if trials.is_empty() {
            return trials;
        }

        let blocks = self
            .test
            .statistics(&trials, self.replications.div_ceil(LANES));
        trials
            .par_iter_mut()
            .enumerate()
            .for_each(|(index, trial)| {
                let mut statistics: Vec<f64> = blocks
                    .iter()
                    .flat_map(|block| &block[index * LANES..][..LANES])
                    .take(self.replications)
                    .copied()
                    .filter(|statistic| statistic.is_finite())
                    .collect();
                trial.quantiles = stats::quantiles(&mut statistics, QUANTILES);
            });
        trials.retain(|trial| trial.quantiles[LOW_99].is_finite());
        trials
    }

    /// Walks outward from `centre` to where the statistic first leaves the band between two
    /// quantiles. Away from the centre it may leave by either edge.
    fn interval(
        &self,
        trials: &[Trial],
        centre: usize,
        low: usize,
        high: usize,
    ) -> [Option<f64>; 2] {
        let exit = |index: usize, usual_edge: usize, other_edge: usize| {
            let by_other_edge = || {
                self.crossing(trials, index, other_edge)
                    .filter(|_| index != centre)
            };
            self.crossing(trials, index, usual_edge)
                .or_else(by_other_edge)
        };
        let slowest = (1..=centre).rev().find_map(|index| exit(index, low, high));
        let fastest = (centre..trials.len()).find_map(|index| exit(index, high, low));
        [slowest, fastest]
    }

    /// Finds the speed at which the statistic crosses a quantile, between the trial at `index` and
    /// the one before it.
    fn crossing(&self, trials: &[Trial], index: usize, quantile: usize) -> Option<f64> {
        let slower = trials.get(index - 1)?;
        let faster = trials.get(index)?;
        let before = slower.statistic - slower.quantiles[quantile];
        let after = faster.statistic - faster.quantiles[quantile];
        if (before < 0.0) == (after < 0.0) {
            return None;
        }

        let change = (faster.persistence - slower.persistence) * before / (before - after);
        Some(self.test.speed(slower.persistence + change))
    }
}
