//! A confirmed maximum of a likelihood, with the standard errors that its shape gives.

use super::Fit;
use super::space::{ParameterTransform, SamplingDistribution, sandwich};
use crate::math::derivatives;
use crate::math::search::Minimum;

pub struct MlEstimate {
    pub params: Vec<f64>,
    pub std_errors: Vec<Option<f64>>,
    pub robust_std_errors: Vec<Option<f64>>,
    pub scatter: Option<SamplingDistribution>,
    pub start: Vec<f64>,
    pub iterations: usize,
}

impl MlEstimate {
    /// With every parameter held fixed.
    pub fn given(params: Vec<f64>) -> Self {
        let none = vec![None; params.len()];
        Self {
            start: params.clone(),
            params,
            std_errors: none.clone(),
            robust_std_errors: none,
            scatter: None,
            iterations: 0,
        }
    }

    pub fn at(
        minimum: Minimum,
        space: &ParameterTransform,
        log_densities: &dyn Fn(&[f64]) -> Vec<f64>,
        start: Vec<f64>,
        iterations: usize,
    ) -> Self {
        let params = space.params(&minimum.point);
        let std_errors = space.std_errors(&params, &minimum.inverse_hessian);
        let scores =
            derivatives::jacobian(&|point| log_densities(&space.params(point)), &minimum.point);
        let robust = sandwich(&minimum.inverse_hessian, &scores);
        let robust_std_errors = space.std_errors(&params, &robust);
        let scatter = SamplingDistribution::new(space, &params, robust)
            .or_else(|| SamplingDistribution::new(space, &params, minimum.inverse_hessian));
        Self {
            params,
            std_errors,
            robust_std_errors,
            scatter,
            start,
            iterations,
        }
    }

    /// Without residuals.
    pub fn into_fit(
        self,
        log_likelihood: &dyn Fn(&[f64]) -> f64,
        estimated: usize,
        observations: usize,
    ) -> Fit {
        Fit {
            start_log_likelihood: log_likelihood(&self.start),
            log_likelihood: log_likelihood(&self.params),
            params: self.params,
            std_errors: self.std_errors,
            robust_std_errors: self.robust_std_errors,
            scatter: self.scatter,
            start: self.start,
            iterations: self.iterations,
            moments: Vec::new(),
            residuals: Vec::new(),
            sum_v2: f64::NAN,
            estimated,
            observations,
            on_boundary: None,
        }
    }
}
