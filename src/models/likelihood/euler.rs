//! The Euler likelihood of a linear drift, with a variance that depends on the rate.

use super::interface::Likelihood;
use crate::math::stats;
use crate::models::dynamics::Moments;
use crate::models::parameter::{DriftLayout, ReversionLayout};
use crate::rates::History;

/// The variance is all that differs between the models that share this likelihood.
pub trait Variance: Sync {
    /// Gives the variance per year. The logarithm of the rate comes with it, to save time.
    fn at(&self, values: &[f64], rate: f64, ln_rate: f64) -> f64;

    /// Sets its parameters in `values` so that the variance has a likely shape, at any scale.
    fn guess_shape(&self, values: &mut [f64], fixed: &[Option<f64>], mean_rate: f64);

    /// Multiplies the variance by `factor`.
    fn scale(&self, values: &mut [f64], factor: f64);
}

pub struct EulerLikelihood<'a, V> {
    history: History<'a>,
    ln_rates: Vec<f64>,
    drift: DriftLayout,
    variance: V,
}

/// One step of a history, as a point in the regression of the drift on the rate.
struct DriftPoint {
    weight: f64,
    rate: f64,
    drift: f64,
}

impl<'a, V: Variance> EulerLikelihood<'a, V> {
    pub fn new(history: History<'a>, drift: DriftLayout, variance: V) -> Self {
        let ln_rates = history.rates.iter().map(|rate| libm::log(*rate)).collect();
        Self {
            history,
            ln_rates,
            drift,
            variance,
        }
    }

    fn each_moments(&self, values: &[f64]) -> impl Iterator<Item = Moments> {
        let speed = values[self.drift.speed];
        let level = values[self.drift.level];
        let steps = self.history.steps().zip(&self.ln_rates);
        steps.map(move |(step, ln_rate)| Moments {
            mean: step.from + speed * (level - step.from) * step.years,
            sd: (self.variance.at(values, step.from, *ln_rate) * step.years).sqrt(),
        })
    }

    /// Regresses each step's drift on its rate, weighted by its precision under `values`.
    fn guess_drift(&self, values: &mut [f64], fixed: &[Option<f64>]) {
        let steps = self.history.steps().zip(self.each_moments(values));
        let points: Vec<DriftPoint> = steps
            .map(|(step, moments)| DriftPoint {
                weight: (step.years / moments.sd).powi(2),
                rate: step.from,
                drift: (step.to - step.from) / step.years,
            })
            .collect();
        let total = |term: &dyn Fn(&DriftPoint) -> f64| -> f64 {
            points.iter().map(|point| point.weight * term(point)).sum()
        };

        // The line passes through the weighted means, or through a drift of 0 at a fixed level.
        let fixed_level = fixed[self.drift.level];
        let weight = total(&|_| 1.0);
        let pivot_rate = fixed_level.unwrap_or_else(|| total(&|point| point.rate) / weight);
        let pivot_drift = match fixed_level {
            Some(_) => 0.0,
            None => total(&|point| point.drift) / weight,
        };
        let covariation = total(&|point| (point.rate - pivot_rate) * (point.drift - pivot_drift));
        let variation = total(&|point| (point.rate - pivot_rate) * (point.rate - pivot_rate));
        let slope = covariation / variation;

        let speed =
            fixed[self.drift.speed].unwrap_or(if slope.is_normal() { -slope } else { 1e-6 });
        values[self.drift.speed] = speed;
        values[self.drift.level] = fixed_level.unwrap_or(pivot_rate + pivot_drift / speed);
    }
}

impl<V: Variance> Likelihood for EulerLikelihood<'_, V> {
    fn first_guess(&self, fixed: &[Option<f64>]) -> Vec<f64> {
        let mut values = vec![0.0; fixed.len()];
        let mean_rate = stats::mean(self.history.rates);
        self.variance.guess_shape(&mut values, fixed, mean_rate);
        self.guess_drift(&mut values, fixed);

        let residuals = self.residuals(&values, self.history);
        let squares: f64 = residuals.iter().map(|residual| residual * residual).sum();
        self.variance
            .scale(&mut values, squares / residuals.len() as f64);
        values
    }

    fn moments(&self, values: &[f64]) -> Vec<Moments> {
        self.each_moments(values).collect()
    }

    fn log_densities(&self, values: &[f64]) -> Vec<f64> {
        Moments::normal_log_densities(self.each_moments(values), self.history)
    }
}

/// The power of the rate in the volatility.
#[derive(Clone, Copy)]
pub enum Exponent {
    Constant(f64),
    /// The exponent is the parameter with this index.
    Parameter(usize),
}

/// The variance volatility²·r^(2·exponent).
pub struct PowerOfRate {
    volatility_index: usize,
    exponent: Exponent,
}

impl<'a> EulerLikelihood<'a, PowerOfRate> {
    pub fn power_of_rate(
        history: History<'a>,
        layout: ReversionLayout,
        exponent: Exponent,
    ) -> Self {
        let variance = PowerOfRate {
            volatility_index: layout.volatility,
            exponent,
        };
        Self::new(history, layout.drift(), variance)
    }
}

impl Variance for PowerOfRate {
    fn at(&self, values: &[f64], rate: f64, ln_rate: f64) -> f64 {
        let power = match self.exponent {
            Exponent::Constant(0.5) => rate,
            Exponent::Constant(1.0) => rate * rate,
            Exponent::Constant(exponent) => libm::exp(2.0 * exponent * ln_rate),
            Exponent::Parameter(index) => libm::exp(2.0 * values[index] * ln_rate),
        };
        let volatility = values[self.volatility_index];
        volatility * volatility * power
    }

    fn guess_shape(&self, values: &mut [f64], fixed: &[Option<f64>], _mean_rate: f64) {
        values[self.volatility_index] = 1.0;
        if let Exponent::Parameter(index) = self.exponent {
            values[index] = fixed[index].unwrap_or(0.5);
        }
    }

    fn scale(&self, values: &mut [f64], factor: f64) {
        values[self.volatility_index] *= factor.sqrt();
    }
}
