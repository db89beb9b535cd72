//! The normal distribution of the estimates, in the coordinates of a search.

use super::transform::ParameterTransform;
use crate::models::Model;
use nalgebra::DMatrix;

#[derive(Clone, Debug)]
pub struct SamplingDistribution {
    transform: ParameterTransform,
    centre: Vec<f64>,
    /// This is the lower triangular root of the covariance.
    cholesky: DMatrix<f64>,
}

impl SamplingDistribution {
    /// The result is `None` unless the covariance is positive definite.
    pub fn new(
        transform: &ParameterTransform,
        estimates: &[f64],
        covariance: DMatrix<f64>,
    ) -> Option<Self> {
        Some(Self {
            transform: transform.with_fixed_values(estimates),
            centre: transform.point(estimates),
            cholesky: covariance.cholesky()?.unpack(),
        })
    }

    /// One set of parameters takes this many normal draws.
    pub fn size(&self) -> usize {
        self.centre.len()
    }

    pub fn centre_on(&mut self, values: &[f64]) {
        self.centre = self.transform.point(values);
    }

    /// Turns standard normal draws into values. One that would pass its bound stops at it.
    pub fn draw(&self, model: &dyn Model, normals: &[f64]) -> Vec<f64> {
        let coordinate = |i: usize| {
            let error: f64 = (0..=i).map(|j| self.cholesky[(i, j)] * normals[j]).sum();
            self.centre[i] + error
        };
        let point: Vec<f64> = (0..self.size()).map(coordinate).collect();
        let mut values = self.transform.values(&point);

        let bounded = model.bounded();
        for index in &bounded {
            let is_to_blame = values[*index] < 0.0 || bounded.len() == 1;
            if is_to_blame && model.validate(&values).is_some() {
                values[*index] = model.bounded_by(*index).map_or(0.0, |bound| values[bound]);
            }
        }
        values
    }
}
