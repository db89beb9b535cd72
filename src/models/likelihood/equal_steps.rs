//! A history reduced to what a likelihood with a linear drift and a constant volatility needs.
//!
//! Steps of one length share five sums, so a search costs the same on a million rates as on a
//! hundred.

use crate::rates::History;
use std::collections::BTreeMap;

/// The distinct lengths among the steps of a history.
#[derive(Clone, Debug, Default)]
pub struct StepLengths {
    pub years: Vec<f64>,
    /// This many steps have each length.
    pub counts: Vec<f64>,
    /// Each step has the index of its length here.
    pub kinds: Vec<u32>,
}

impl StepLengths {
    pub fn of(steps: &[f64]) -> Self {
        let mut lengths = Self::default();
        let mut kind_of_length = BTreeMap::new();
        for run in steps.chunk_by(|a, b| a == b) {
            let kind = *kind_of_length.entry(run[0].to_bits()).or_insert_with(|| {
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

    /// Lists the length of every step again.
    pub fn steps(&self) -> Vec<f64> {
        self.kinds
            .iter()
            .map(|kind| self.years[*kind as usize])
            .collect()
    }
}

/// Sums over steps that start at a rate and change it. The rates should be centred first, or their
/// variation loses digits.
#[derive(Clone, Copy, Debug, Default)]
pub struct RegressionSums {
    pub count: f64,
    pub rates: f64,
    pub squared_rates: f64,
    pub changes: f64,
    /// This sums rate × change.
    pub products: f64,
    pub squared_changes: f64,
}

impl RegressionSums {
    pub fn add(&mut self, rate: f64, change: f64) {
        self.count += 1.0;
        self.rates += rate;
        self.squared_rates += rate * rate;
        self.changes += change;
        self.products += rate * change;
        self.squared_changes += change * change;
    }

    /// Gives the sums over the steps that were added after `earlier`.
    pub fn since(&self, earlier: &Self) -> Self {
        Self {
            count: self.count - earlier.count,
            rates: self.rates - earlier.rates,
            squared_rates: self.squared_rates - earlier.squared_rates,
            changes: self.changes - earlier.changes,
            products: self.products - earlier.products,
            squared_changes: self.squared_changes - earlier.squared_changes,
        }
    }
}

/// The regression of the change in the rate on the rate, over the steps of one length.
#[derive(Clone, Copy, Debug, Default)]
pub struct EqualSteps {
    pub years: f64,
    pub count: f64,
    pub mean_rate: f64,
    pub mean_change: f64,
    /// This is Σ(rate − mean rate)².
    pub variation: f64,
    pub slope: f64,
    /// This is the sum of squares that no line explains.
    pub unexplained: f64,
}

impl EqualSteps {
    /// Groups the steps of a history by their length.
    pub fn group(history: History) -> Vec<Self> {
        let lengths = StepLengths::of(history.years);
        let mut groups: Vec<Vec<(f64, f64)>> = lengths
            .counts
            .iter()
            .map(|count| Vec::with_capacity(*count as usize))
            .collect();
        for (step, kind) in history.steps().zip(&lengths.kinds) {
            groups[*kind as usize].push((step.from, step.to - step.from));
        }

        let with_lengths = lengths.years.iter().zip(&groups);
        with_lengths
            .map(|(years, steps)| Self::regress(*years, steps))
            .collect()
    }

    pub fn from_sums(years: f64, sums: RegressionSums) -> Self {
        let mean_rate = sums.rates / sums.count;
        let mean_change = sums.changes / sums.count;
        let variation = sums.squared_rates - sums.rates * mean_rate;
        let covariation = sums.products - sums.rates * mean_change;

        let rates_vary = variation > 1e-13 * sums.squared_rates;
        let slope = if rates_vary {
            covariation / variation
        } else {
            0.0
        };
        let unexplained = sums.squared_changes - sums.changes * mean_change - slope * covariation;
        Self {
            years,
            count: sums.count,
            mean_rate,
            mean_change,
            variation: if rates_vary { variation } else { 0.0 },
            slope,
            unexplained: unexplained.max(0.0),
        }
    }

    /// Gives three numbers whose squares add up to Σ(change − expected change)², where the expected
    /// change is `at_mean_rate + slope × (rate − mean rate)`. Expanding the square would cancel.
    pub fn errors(&self, at_mean_rate: f64, slope: f64) -> [f64; 3] {
        [
            self.count.sqrt() * (self.mean_change - at_mean_rate),
            self.variation.sqrt() * (self.slope - slope),
            self.unexplained.sqrt(),
        ]
    }

    /// Each of `steps` is a rate and the change that follows it.
    fn regress(years: f64, steps: &[(f64, f64)]) -> Self {
        let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
            steps
                .iter()
                .map(|(rate, change)| term(*rate, *change))
                .sum()
        };
        let count = steps.len() as f64;
        let (first_rate, _) = steps[0];
        let mean_rate = first_rate + sum(&|rate, _| rate - first_rate) / count;
        let mean_change = sum(&|_, change| change) / count;

        let variation = sum(&|rate, _| (rate - mean_rate) * (rate - mean_rate));
        let slope = if variation > 0.0 {
            sum(&|rate, change| (rate - mean_rate) * (change - mean_change)) / variation
        } else {
            0.0
        };
        let unexplained =
            sum(&|rate, change| (change - mean_change - slope * (rate - mean_rate)).powi(2));

        Self {
            years,
            count,
            mean_rate,
            mean_change,
            variation,
            slope,
            unexplained,
        }
    }
}
