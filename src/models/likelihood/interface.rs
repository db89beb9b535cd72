//! What a search may ask of the likelihood of a history.

use crate::models::dynamics::Moments;
use crate::rates::History;

/// A Gaussian log-likelihood with the volatility σ left open. Over n steps it is
/// −(n ln 2πσ²)/2 − `log_scale` − Σ`residuals`²/(2σ²).
pub struct SumOfSquares {
    pub residuals: Vec<f64>,
    pub log_scale: f64,
}

impl SumOfSquares {
    pub fn total(&self) -> f64 {
        self.residuals
            .iter()
            .map(|residual| residual * residual)
            .sum()
    }
}

/// The likelihood of one history, as a function of values in the model's order.
pub trait Likelihood: Sync {
    /// Gives rough estimates that suit the fixed values. A search starts there by default.
    fn first_guess(&self, fixed: &[Option<f64>]) -> Vec<f64>;

    /// Gives the moments at the end of each step, of the quantity that `observed` makes of a rate.
    fn moments(&self, values: &[f64]) -> Vec<Moments>;

    /// Gives the terms of the log-likelihood, one for each step.
    fn log_densities(&self, values: &[f64]) -> Vec<f64>;

    fn log_likelihood(&self, values: &[f64]) -> f64 {
        self.log_densities(values).iter().sum()
    }

    /// Says whether the next rate is normal, so that `moments` give the whole density.
    fn is_normal(&self) -> bool {
        true
    }

    /// Gives a parameter that this history confines, with its lowest and highest value.
    fn limits(&self) -> Option<(usize, [f64; 2])> {
        None
    }

    /// Gives the quantity whose step is closest to normal: the rate, or its logarithm.
    fn observed(&self, rate: f64) -> f64 {
        rate
    }

    /// Gives the standardised residual of each step. `history` must be that of this likelihood.
    fn residuals(&self, values: &[f64], history: History) -> Vec<f64> {
        history
            .steps()
            .zip(self.moments(values))
            .map(|(step, moments)| (self.observed(step.to) - moments.mean) / moments.sd)
            .collect()
    }

    /// Gives the form that Levenberg-Marquardt needs. It ignores the volatility in `values`.
    fn sum_of_squares(&self, _values: &[f64]) -> Option<SumOfSquares> {
        None
    }
}
