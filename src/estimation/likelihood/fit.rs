//! The result of fitting by likelihood.

use super::sampling_distribution::SamplingDistribution;
use crate::models::{Model, Moments};

/// Hansen's (1982) test of whether the moments that a fit cannot match are close enough to 0.
#[derive(Clone, Copy, Debug)]
pub struct JTest {
    pub statistic: f64,
    pub degrees: usize,
    /// A fit that matches every moment has no test.
    pub p: Option<f64>,
}

/// What a fit by moments has besides its estimates.
#[derive(Clone)]
pub struct MomentFit {
    pub j_test: JTest,
    /// J is the sum of the squares of these rows' products with the means of the moments.
    pub weights: Vec<Vec<f64>>,
    pub nested: Vec<NestedFit>,
}

/// A model that the moments contain, with its estimates and its test.
pub type NestedFit = (&'static dyn Model, Vec<f64>, JTest);

/// A confirmed maximum of the likelihood, or the best match of moments. A search that did not reach
/// one never becomes a `Fit`.
#[derive(Clone)]
pub struct Fit {
    pub params: Vec<f64>,
    pub std_errors: Vec<Option<f64>>,
    /// These come from the sandwich covariance, which allows for fat tails.
    pub robust_std_errors: Vec<Option<f64>>,
    pub sampling_distribution: Option<SamplingDistribution>,
    pub start: Vec<f64>,
    pub start_log_likelihood: f64,
    pub log_likelihood: f64,
    /// A history has these for each step. A panel has none.
    pub moments: Vec<Moments>,
    /// A history has a standardised residual v for each step. A panel has none.
    pub residuals: Vec<f64>,
    pub sum_v2: f64,
    /// This many parameters were free.
    pub estimated: usize,
    /// This counts the steps of a history, or the yields of a panel.
    pub observations: usize,
    /// The best value of this parameter is its bound, so it has no standard error.
    pub on_boundary: Option<usize>,
    pub iterations: usize,
    pub moment_fit: Option<MomentFit>,
}

impl Fit {
    pub fn aic(&self) -> f64 {
        2.0 * self.estimated as f64 - 2.0 * self.log_likelihood
    }

    pub fn bic(&self) -> f64 {
        self.estimated as f64 * libm::log(self.observations as f64) - 2.0 * self.log_likelihood
    }
}
