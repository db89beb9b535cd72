//! The distribution of one step of the rate.

use crate::rates::History;
use std::f64::consts::TAU;

/// Whether a step follows the model's true distribution or Euler's normal approximation to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    Exact,
    Euler,
}

/// The mean and the standard deviation at the end of a step, given where it starts.
#[derive(Clone, Copy, Debug)]
pub struct Moments {
    pub mean: f64,
    pub sd: f64,
}

impl Moments {
    /// Takes the moments of each step of a history, and gives the density of the rate at its end.
    pub fn normal_log_densities(
        steps: impl IntoIterator<Item = Self>,
        history: History,
    ) -> Vec<f64> {
        let ends = steps.into_iter().zip(&history.rates[1..]);
        ends.map(|(moments, next)| moments.normal_log_density(*next))
            .collect()
    }

    pub fn normal_log_density(self, value: f64) -> f64 {
        -libm::log(self.sd * TAU.sqrt()) - 0.5 * ((value - self.mean) / self.sd).powi(2)
    }
}
