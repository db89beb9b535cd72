//! The Euler likelihood of a linear drift, with a variance that depends on the rate.

use super::{Likelihood, Moments};
use crate::rates::History;

/// What differs between the models that share this likelihood. Their first two parameters are the speed and the level.
pub trait Variance: Sync {
    /// Per year, at a rate whose logarithm is given too.
    fn at(&self, params: &[f64], rate: f64, ln_rate: f64) -> f64;
    /// Parameters whose variance has a likely shape, at any scale.
    fn shape(&self, fixed: &[Option<f64>], mean_rate: f64) -> Vec<f64>;
    /// Multiplies the variance by `factor`.
    fn scale(&self, params: &mut [f64], factor: f64);
}

pub struct Sample<'a, V> {
    history: History<'a>,
    ln_rates: Vec<f64>,
    variance: V,
}

impl<'a, V: Variance> Sample<'a, V> {
    pub fn new(history: History<'a>, variance: V) -> Self {
        Self {
            history,
            ln_rates: history.rates.iter().map(|rate| libm::log(*rate)).collect(),
            variance,
        }
    }

    fn each_moments(&self, params: &[f64]) -> impl Iterator<Item = Moments> {
        self.history
            .steps()
            .zip(&self.ln_rates)
            .map(move |(step, ln_rate)| Moments {
                mean: step.from + params[0] * (params[1] - step.from) * step.years,
                sd: (self.variance.at(params, step.from, *ln_rate) * step.years).sqrt(),
            })
    }
}

impl<V: Variance> Likelihood for Sample<'_, V> {
    fn first_guess(&self, fixed: &[Option<f64>]) -> Vec<f64> {
        let mut params = self
            .variance
            .shape(fixed, crate::math::stats::mean(self.history.rates));
        // The regression of each step's drift on its rate, weighted by its precision.
        let points: Vec<[f64; 3]> = (self.history.steps().zip(self.each_moments(&params)))
            .map(|(step, moments)| {
                [
                    (step.years / moments.sd).powi(2),
                    step.from,
                    (step.to - step.from) / step.years,
                ]
            })
            .collect();
        let total = |term: &dyn Fn(f64, f64) -> f64| {
            points.iter().map(|[w, x, y]| w * term(*x, *y)).sum::<f64>()
        };
        let weight = total(&|_, _| 1.0);
        let (x0, y0) = fixed[1].map_or(
            (total(&|x, _| x) / weight, total(&|_, y| y) / weight),
            |level| (level, 0.0),
        );
        let slope = total(&|x, y| (x - x0) * (y - y0)) / total(&|x, _| (x - x0) * (x - x0));
        params[0] = fixed[0].unwrap_or(if slope.is_normal() { -slope } else { 1e-6 });
        params[1] = fixed[1].unwrap_or(x0 + y0 / params[0]);
        let squares: f64 = self
            .residuals(&params, self.history)
            .iter()
            .map(|v| v * v)
            .sum();
        self.variance
            .scale(&mut params, squares / points.len() as f64);
        params
    }

    fn moments(&self, params: &[f64]) -> Vec<Moments> {
        self.each_moments(params).collect()
    }

    fn log_densities(&self, params: &[f64]) -> Vec<f64> {
        self.each_moments(params)
            .zip(&self.history.rates[1..])
            .map(|(step, to)| step.normal_log_density(*to))
            .collect()
    }
}

/// The variance σ²·r^(2·exponent). Without an exponent of its own, that is the fourth parameter.
pub struct PowerOfRate(pub Option<f64>);

impl Variance for PowerOfRate {
    fn at(&self, params: &[f64], rate: f64, ln_rate: f64) -> f64 {
        let power = match self.0 {
            Some(0.5) => rate,
            Some(1.0) => rate * rate,
            fixed => libm::exp(2.0 * fixed.unwrap_or_else(|| params[3]) * ln_rate),
        };
        params[2] * params[2] * power
    }

    fn shape(&self, fixed: &[Option<f64>], _: f64) -> Vec<f64> {
        [0.0, 0.0, 1.0]
            .into_iter()
            .chain(fixed.get(3).map(|exponent| exponent.unwrap_or(0.5)))
            .collect()
    }

    fn scale(&self, params: &mut [f64], factor: f64) {
        params[2] *= factor.sqrt();
    }
}
