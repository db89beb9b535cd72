//! A history reduced to what a likelihood with a linear drift and constant volatility needs.
//!
//! Steps of one length share five sums, so a search costs the same on a million rates as on a hundred.

use crate::rates::History;
use std::collections::BTreeMap;

/// The distinct lengths among the steps of a history.
#[derive(Clone, Debug, Default)]
pub struct StepLengths {
    pub years: Vec<f64>,
    /// How many steps have each length.
    pub counts: Vec<f64>,
    /// For each step, the index of its length.
    pub kinds: Vec<u32>,
}

impl StepLengths {
    pub fn of(steps: &[f64]) -> Self {
        let (mut lengths, mut known) = (Self::default(), BTreeMap::new());
        for run in steps.chunk_by(|a, b| a == b) {
            let kind = *known.entry(run[0].to_bits()).or_insert_with(|| {
                lengths.years.push(run[0]);
                lengths.counts.push(0.0);
                lengths.years.len() - 1
            });
            lengths.counts[kind] += run.len() as f64;
            lengths
                .kinds
                .extend(std::iter::repeat_n(kind as u32, run.len()));
        }
        lengths
    }
}

/// The regression of the change in the rate on the rate, over the steps of one length.
#[derive(Clone, Copy, Debug, Default)]
pub struct EqualSteps {
    pub years: f64,
    pub count: f64,
    pub mean_rate: f64,
    pub mean_change: f64,
    /// Σ(rate − mean rate)².
    pub spread: f64,
    pub slope: f64,
    /// The sum of squares that no line explains.
    pub unexplained: f64,
}

impl EqualSteps {
    /// From Σx, Σx², Σd, Σxd and Σd² for rates x and changes d. Centre the rates first, or the spread loses digits.
    pub fn from_sums(years: f64, count: f64, [x, xx, d, xd, dd]: [f64; 5]) -> Self {
        let (mean_rate, mean_change) = (x / count, d / count);
        let (spread, covariance) = (xx - x * mean_rate, xd - x * mean_change);
        let (spread, slope) = if spread > 1e-13 * xx {
            (spread, covariance / spread)
        } else {
            (0.0, 0.0)
        };
        Self {
            years,
            count,
            mean_rate,
            mean_change,
            spread,
            slope,
            unexplained: (dd - d * mean_change - slope * covariance).max(0.0),
        }
    }

    /// Three numbers whose squares add up to Σ(change − expected change)², where the expected change is
    /// `at_mean_rate + slope × (rate − mean rate)`. Expanding the square instead would cancel.
    pub fn errors(&self, at_mean_rate: f64, slope: f64) -> [f64; 3] {
        [
            self.count.sqrt() * (self.mean_change - at_mean_rate),
            self.spread.sqrt() * (self.slope - slope),
            self.unexplained.sqrt(),
        ]
    }

    /// The steps of a history, by length.
    pub fn group(history: History) -> Vec<Self> {
        let lengths = StepLengths::of(history.years);
        let mut steps: Vec<Vec<(f64, f64)>> = lengths
            .counts
            .iter()
            .map(|count| Vec::with_capacity(*count as usize))
            .collect();
        for (step, kind) in history.steps().zip(&lengths.kinds) {
            steps[*kind as usize].push((step.from, step.to - step.from));
        }
        lengths
            .years
            .iter()
            .zip(&steps)
            .map(|(years, steps)| regress(*years, steps))
            .collect()
    }
}

fn regress(years: f64, steps: &[(f64, f64)]) -> EqualSteps {
    let sum = |term: &dyn Fn(f64, f64) -> f64| {
        steps
            .iter()
            .map(|(rate, change)| term(*rate, *change))
            .sum::<f64>()
    };
    let count = steps.len() as f64;
    let mean_rate = steps[0].0 + sum(&|rate, _| rate - steps[0].0) / count;
    let mean_change = sum(&|_, change| change) / count;
    let spread = sum(&|rate, _| (rate - mean_rate) * (rate - mean_rate));
    let slope = if spread > 0.0 {
        sum(&|rate, change| (rate - mean_rate) * (change - mean_change)) / spread
    } else {
        0.0
    };
    let unexplained =
        sum(&|rate, change| (change - mean_change - slope * (rate - mean_rate)).powi(2));
    EqualSteps {
        years,
        count,
        mean_rate,
        mean_change,
        spread,
        slope,
        unexplained,
    }
}
