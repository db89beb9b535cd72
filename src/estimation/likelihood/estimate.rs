//! A maximum of a likelihood, with the standard errors that its shape gives.

use super::fit::Fit;
use super::sampling_distribution::SamplingDistribution;
use super::transform::ParameterTransform;
use crate::math::derivatives;
use crate::math::search::Minimum;
use nalgebra::DMatrix;

pub struct MlEstimate {
    pub values: Vec<f64>,
    pub std_errors: Vec<Option<f64>>,
    pub robust_std_errors: Vec<Option<f64>>,
    pub sampling_distribution: Option<SamplingDistribution>,
    pub start: Vec<f64>,
    pub iterations: usize,
}

impl MlEstimate {
    /// Stands for an estimate when every parameter is fixed.
    pub fn given(values: Vec<f64>) -> Self {
        Self {
            std_errors: vec![None; values.len()],
            robust_std_errors: vec![None; values.len()],
            sampling_distribution: None,
            start: values.clone(),
            iterations: 0,
            values,
        }
    }

    /// Takes a confirmed minimum of the negative log-likelihood, in the coordinates of `transform`.
    pub fn at(
        minimum: Minimum,
        transform: &ParameterTransform,
        log_densities: &dyn Fn(&[f64]) -> Vec<f64>,
        start: Vec<f64>,
        iterations: usize,
    ) -> Self {
        let values = transform.values(&minimum.point);
        let covariance = minimum.inverse_hessian;
        let densities_at = |point: &[f64]| log_densities(&transform.values(point));
        let scores = derivatives::jacobian(&densities_at, &minimum.point);
        let robust_covariance = sandwich(&covariance, &scores);

        let std_errors = transform.std_errors(&values, &covariance);
        let robust_std_errors = transform.std_errors(&values, &robust_covariance);
        let sampling_distribution =
            SamplingDistribution::new(transform, &values, robust_covariance)
                .or_else(|| SamplingDistribution::new(transform, &values, covariance));
        Self {
            values,
            std_errors,
            robust_std_errors,
            sampling_distribution,
            start,
            iterations,
        }
    }

    /// Centres the sampling distribution on `values` again, after they have been adjusted.
    pub fn recentre(&mut self) {
        if let Some(distribution) = &mut self.sampling_distribution {
            distribution.centre_on(&self.values);
        }
    }

    /// Makes a fit that has no residuals yet.
    pub fn into_fit(
        self,
        log_likelihood: &dyn Fn(&[f64]) -> f64,
        estimated: usize,
        observations: usize,
    ) -> Fit {
        Fit {
            start_log_likelihood: log_likelihood(&self.start),
            log_likelihood: log_likelihood(&self.values),
            params: self.values,
            std_errors: self.std_errors,
            robust_std_errors: self.robust_std_errors,
            sampling_distribution: self.sampling_distribution,
            start: self.start,
            iterations: self.iterations,
            moments: Vec::new(),
            residuals: Vec::new(),
            sum_v2: f64::NAN,
            estimated,
            observations,
            on_boundary: None,
            moment_fit: None,
        }
    }
}

/// Gives White's covariance H⁻¹ (Σ ssᵀ) H⁻¹, from a row of scores s for each step. It still holds
/// when the residuals are not normal.
fn sandwich(inverse_hessian: &DMatrix<f64>, scores: &DMatrix<f64>) -> DMatrix<f64> {
    let size = scores.ncols();
    let outer_products = DMatrix::from_fn(size, size, |i, j| {
        let first = scores.column(i);
        let second = scores.column(j);
        first
            .iter()
            .zip(second.iter())
            .map(|(a, b)| a * b)
            .sum::<f64>()
    });

    let pairs = || (0..size).flat_map(|a| (0..size).map(move |b| (a, b)));
    DMatrix::from_fn(size, size, |i, j| {
        pairs()
            .map(|(a, b)| {
                inverse_hessian[(i, a)] * outer_products[(a, b)] * inverse_hessian[(b, j)]
            })
            .sum()
    })
}
