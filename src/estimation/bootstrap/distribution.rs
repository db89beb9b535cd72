//! The estimates from many simulated samples, and their summary.

use crate::math::simd::LANES;
use crate::math::stats;
use crate::progress::Progress;
use rayon::prelude::*;

const BINS: usize = 30;
const MOST_TRACE_POINTS: usize = 100;
const FEWEST_IN_TRACE: usize = 20;

#[derive(Clone, Debug)]
pub struct Bootstrap {
    pub replications: usize,
    /// Each simulated sample has this many observations.
    pub length: usize,
    /// This many replications had no finite estimate. They are in none of the figures.
    pub failed: usize,
    /// These are in the model's order. A fixed parameter has no distribution.
    pub parameters: Vec<Option<Distribution>>,
}

#[derive(Clone, Debug)]
pub struct Distribution {
    pub median: f64,
    /// This is the median less the value that the samples were simulated with.
    pub bias: f64,
    pub interval_95: [f64; 2],
    pub interval_99: [f64; 2],
    pub histogram: Histogram,
    /// These are the 2.5%, 50% and 97.5% points of the first so many estimates. They show whether
    /// the interval has settled.
    pub trace: Vec<(usize, [f64; 3])>,
}

#[derive(Clone, Debug)]
pub struct Histogram {
    /// Each bin has its middle and its count.
    pub bins: Vec<(f64, usize)>,
    /// This many estimates lie so far out that they would squeeze the rest into one bin.
    pub outliers: usize,
}

impl Bootstrap {
    /// Summarises the estimates that `refit_block` gives for each block of samples. `truth` has the
    /// values that the samples are simulated with.
    pub(super) fn gather<T: AsRef<[f64]> + Send + Sync>(
        replications: usize,
        length: usize,
        truth: &[f64],
        free: &[usize],
        refit_block: impl Fn(u64) -> Vec<Option<T>> + Sync,
    ) -> Self {
        let block_count = replications.div_ceil(LANES) as u64;
        let progress = Progress::new("Bootstrapping", block_count);
        let blocks: Vec<_> = (0..block_count)
            .into_par_iter()
            .map(&refit_block)
            .inspect(|_| progress.advance(1))
            .collect();
        let attempts = blocks.into_iter().flatten().take(replications);
        let estimates: Vec<T> = attempts.flatten().collect();

        let distribution = |index: usize| {
            if estimates.is_empty() || !free.contains(&index) {
                return None;
            }
            let values = estimates.iter().map(|estimate| estimate.as_ref()[index]);
            Some(Distribution::of(values.collect(), truth[index]))
        };
        Self {
            replications,
            length,
            failed: replications - estimates.len(),
            parameters: (0..truth.len()).into_par_iter().map(distribution).collect(),
        }
    }
}

impl Distribution {
    fn of(mut estimates: Vec<f64>, truth: f64) -> Self {
        let trace = trace(&mut estimates);
        let levels = [0.0, 0.005, 0.025, 0.25, 0.5, 0.75, 0.975, 0.995, 1.0];
        let [
            lowest,
            low_99,
            low_95,
            lower_quartile,
            median,
            upper_quartile,
            high_95,
            high_99,
            highest,
        ] = stats::quantiles(&mut estimates, levels);

        // The histogram stops at Tukey's outer fences.
        let reach = 3.0 * (upper_quartile - lower_quartile);
        let low = lowest.max(lower_quartile - reach);
        let high = highest.min(upper_quartile + reach);
        Self {
            median,
            bias: median - truth,
            interval_95: [low_95, high_95],
            interval_99: [low_99, high_99],
            histogram: Histogram::of(&estimates, low, high),
            trace,
        }
    }
}

/// Each prefix is a quarter longer than the last, so all of them together cost little more than the
/// longest few. They are taken shortest first, because finding quantiles reorders a prefix.
fn trace(estimates: &mut [f64]) -> Vec<(usize, [f64; 3])> {
    let shorter = |length: &usize| Some(length * 4 / 5).filter(|length| *length >= FEWEST_IN_TRACE);
    let lengths: Vec<usize> = std::iter::successors(Some(estimates.len()), shorter)
        .take(MOST_TRACE_POINTS)
        .collect();

    let mut trace = Vec::with_capacity(lengths.len());
    for length in lengths.into_iter().rev() {
        let quantiles = stats::quantiles(&mut estimates[..length], [0.025, 0.5, 0.975]);
        trace.push((length, quantiles));
    }
    trace
}

impl Histogram {
    fn of(values: &[f64], low: f64, high: f64) -> Self {
        let width = (high - low) / BINS as f64;
        let mut counts = [0; BINS];
        let mut left_off = 0;
        for value in values {
            if (low..=high).contains(value) {
                let bin = ((value - low) / width) as usize;
                counts[bin.min(BINS - 1)] += 1;
            } else {
                left_off += 1;
            }
        }

        let middles = (0..BINS).map(|bin| low + (bin as f64 + 0.5) * width);
        Self {
            bins: middles.zip(counts).collect(),
            outliers: left_off,
        }
    }
}
