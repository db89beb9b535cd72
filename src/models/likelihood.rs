//! The ability to be fitted to one history.

use crate::rates::History;

/// How a step of the rate is distributed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    Exact,
    Euler,
}

/// A step's distribution, given where it starts.
#[derive(Clone, Copy, Debug)]
pub struct Moments {
    pub mean: f64,
    pub sd: f64,
}

impl Moments {
    pub fn normal_log_density(self, value: f64) -> f64 {
        -libm::log(self.sd * std::f64::consts::TAU.sqrt())
            - 0.5 * ((value - self.mean) / self.sd).powi(2)
    }
}

/// A Gaussian log-likelihood at volatility σ is −(n ln 2πσ²)/2 − `log_scale` − Σ`residuals`²/(2σ²).
pub struct SumOfSquares {
    pub residuals: Vec<f64>,
    pub log_scale: f64,
}

/// The likelihood of one history, as a function of the parameters in catalogue order.
pub trait Likelihood: Sync {
    /// Regression estimates, where a search starts by default. They suit the values that are held fixed.
    fn first_guess(&self, fixed: &[Option<f64>]) -> Vec<f64>;
    /// Of what `observed` makes of each next rate.
    fn moments(&self, params: &[f64]) -> Vec<Moments>;
    /// The terms of the log-likelihood, one for each step.
    fn log_densities(&self, params: &[f64]) -> Vec<f64>;

    fn log_likelihood(&self, params: &[f64]) -> f64 {
        self.log_densities(params).iter().sum()
    }

    /// The quantity whose step is closest to normal: the rate, or its logarithm.
    fn observed(&self, rate: f64) -> f64 {
        rate
    }

    /// The standardised residual of each step of `history`, which is the likelihood's own.
    fn residuals(&self, params: &[f64], history: History) -> Vec<f64> {
        history
            .steps()
            .zip(self.moments(params))
            .map(|(step, m)| (self.observed(step.to) - m.mean) / m.sd)
            .collect()
    }

    /// For Levenberg-Marquardt. The volatility in `params` is ignored.
    fn sum_of_squares(&self, _params: &[f64]) -> Option<SumOfSquares> {
        None
    }
}
