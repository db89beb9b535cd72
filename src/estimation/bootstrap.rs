//! The distribution of the estimates: simulate a sample, refit it, and repeat.

use super::refit::Refit;
use crate::math::simd::LANES;
use crate::math::stats;
use crate::models::GaussianFactor;
use crate::progress::Progress;
use crate::simulation::Samples;
use rayon::prelude::*;

const BINS: usize = 30;
const TRACE_POINTS: usize = 100;

#[derive(Clone, Debug)]
pub struct Bootstrap {
    pub replications: usize,
    /// Observations in each simulated sample.
    pub length: usize,
    /// Replications without a finite estimate. They are in none of the figures.
    pub failed: usize,
    /// In the model's order; `None` for a parameter that is held fixed.
    pub parameters: Vec<Option<Distribution>>,
}

#[derive(Clone, Debug)]
pub struct Distribution {
    pub median: f64,
    /// The median less the value that the samples were simulated with.
    pub bias: f64,
    pub interval_95: [f64; 2],
    pub interval_99: [f64; 2],
    pub histogram: Histogram,
    /// The 2.5%, 50% and 97.5% points of the first so many estimates, to show whether they have settled.
    pub trace: Vec<(usize, [f64; 3])>,
}

#[derive(Clone, Debug)]
pub struct Histogram {
    /// The middle of each bin, with its count.
    pub bins: Vec<(f64, usize)>,
    /// Estimates so far out that they would squeeze the rest into one bin.
    pub left_off: usize,
}

impl Bootstrap {
    /// For Vasicek, whose samples need never be stored.
    pub fn by_sums(samples: Samples, truth: &[f64], refit: Refit, replications: usize) -> Self {
        let of_block = |block: u64| {
            let mut estimates = Vec::with_capacity(LANES);
            samples.visit_block(block, &[GaussianFactor::new(truth, 0.0)], |_, groups| {
                estimates.push(refit.estimate(groups))
            });
            estimates
        };
        let free: Vec<usize> = (0..truth.len())
            .filter(|index| refit.fixed[*index].is_none())
            .collect();
        Self::gather(
            replications,
            samples.lengths.kinds.len() + 1,
            truth,
            &free,
            of_block,
        )
    }

    /// `of_block` gives the estimates from a block of samples.
    pub fn gather<T: AsRef<[f64]> + Send + Sync>(
        replications: usize,
        length: usize,
        truth: &[f64],
        free: &[usize],
        of_block: impl Fn(u64) -> Vec<Option<T>> + Sync,
    ) -> Self {
        let blocks = replications.div_ceil(LANES) as u64;
        let progress = Progress::new("Bootstrapping", blocks);
        let estimates: Vec<_> = (0..blocks)
            .into_par_iter()
            .map(&of_block)
            .inspect(|_| progress.advance(1))
            .collect();
        let fitted: Vec<T> = estimates
            .into_iter()
            .flatten()
            .take(replications)
            .flatten()
            .collect();
        let distribution = |index: usize| {
            let values = || {
                fitted
                    .iter()
                    .map(|estimate| estimate.as_ref()[index])
                    .collect()
            };
            (free.contains(&index) && !fitted.is_empty())
                .then(|| Distribution::of(values(), truth[index]))
        };
        let parameters = (0..truth.len()).into_par_iter().map(distribution).collect();
        Self {
            replications,
            length,
            failed: replications - fitted.len(),
            parameters,
        }
    }
}

impl Distribution {
    fn of(mut values: Vec<f64>, truth: f64) -> Self {
        // Each prefix is a quarter longer than the last, so all of them together cost little more than the longest few.
        let lengths = std::iter::successors(Some(values.len()), |length| {
            Some(length * 4 / 5).filter(|length| *length >= 20)
        });
        let mut lengths: Vec<usize> = lengths.take(TRACE_POINTS).collect();
        lengths.reverse();
        let trace = lengths
            .into_iter()
            .map(|length| {
                (
                    length,
                    stats::quantiles(&mut values[..length], [0.025, 0.5, 0.975]),
                )
            })
            .collect();
        let [
            lowest,
            low_99,
            low_95,
            lower,
            median,
            upper,
            high_95,
            high_99,
            highest,
        ] = stats::quantiles(
            &mut values,
            [0.0, 0.005, 0.025, 0.25, 0.5, 0.75, 0.975, 0.995, 1.0],
        );
        // Tukey's outer fences.
        let reach = 3.0 * (upper - lower);
        let histogram = Histogram::of(
            &values,
            lowest.max(lower - reach),
            highest.min(upper + reach),
        );
        Self {
            median,
            bias: median - truth,
            interval_95: [low_95, high_95],
            interval_99: [low_99, high_99],
            histogram,
            trace,
        }
    }
}

impl Histogram {
    fn of(values: &[f64], low: f64, high: f64) -> Self {
        let width = (high - low) / BINS as f64;
        let mut bins: Vec<(f64, usize)> = (0..BINS)
            .map(|bin| (low + (bin as f64 + 0.5) * width, 0))
            .collect();
        for value in values.iter().filter(|value| (low..=high).contains(value)) {
            bins[(((value - low) / width) as usize).min(BINS - 1)].1 += 1;
        }
        Self {
            left_off: values.len() - bins.iter().map(|(_, count)| count).sum::<usize>(),
            bins,
        }
    }
}
