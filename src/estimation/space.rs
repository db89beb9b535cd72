//! The coordinates in which a search moves.
//!
//! A search over the level stalls at speed 0, where the level runs off to infinity and comes back with the other
//! sign. The drift at the sample's mean rate passes through smoothly, and is nearly uncorrelated with the speed.

use crate::math::derivatives;
use crate::models::{Ability, Model, Role};
use nalgebra::DMatrix;

#[derive(Clone, Copy, Debug)]
enum Axis {
    Plain,
    Logarithm,
    /// speed × (level − mean rate), with the index of the speed.
    Drift(usize),
}

#[derive(Clone, Debug)]
pub struct ParameterTransform {
    /// The values of the fixed parameters; the others are overwritten.
    base: Vec<f64>,
    axes: Vec<(usize, Axis)>,
    mean_rate: f64,
    origin: Vec<f64>,
    units: Vec<f64>,
}

impl ParameterTransform {
    /// Coordinates that are 0 at `centre` and count roughly in standard errors.
    pub fn around(
        model: &dyn Model,
        log_likelihood: &dyn Fn(&[f64]) -> f64,
        centre: &[f64],
        free: &[usize],
        mean_rate: f64,
    ) -> Self {
        let free_speed = model
            .index_of(Role::Speed)
            .filter(|speed| free.contains(speed));
        let axis = |index: &usize| match (model.parameters()[*index].role, free_speed) {
            // A filter starts each factor in its stationary distribution, so these speeds never pass through 0.
            (Role::Speed, _) if model.can(Ability::Panel) => (*index, Axis::Logarithm),
            (Role::Level, _) if model.can(Ability::Panel) => (*index, Axis::Plain),
            (Role::Level, Some(speed)) => (*index, Axis::Drift(speed)),
            (Role::Volatility, _) => (*index, Axis::Logarithm),
            _ => (*index, Axis::Plain),
        };
        let (origin, units) = (vec![0.0; free.len()], vec![1.0; free.len()]);
        let mut space = Self {
            base: centre.to_vec(),
            axes: free.iter().map(axis).collect(),
            mean_rate,
            origin,
            units,
        };
        space.origin = space.point(centre);
        let height = |point: &[f64]| log_likelihood(&space.params(point));
        space.units = derivatives::natural_steps(&height, &vec![0.0; free.len()]);
        space
    }

    pub fn point(&self, params: &[f64]) -> Vec<f64> {
        let coordinate = |(k, (index, axis)): (usize, &(usize, Axis))| {
            let raw = match axis {
                Axis::Plain => params[*index],
                Axis::Logarithm => libm::log(params[*index]),
                Axis::Drift(speed) => params[*speed] * (params[*index] - self.mean_rate),
            };
            (raw - self.origin[k]) / self.units[k]
        };
        self.axes.iter().enumerate().map(coordinate).collect()
    }

    pub fn params(&self, point: &[f64]) -> Vec<f64> {
        let mut params = self.base.clone();
        for (k, (index, axis)) in self.axes.iter().enumerate() {
            let raw = self.origin[k] + self.units[k] * point[k];
            params[*index] = match *axis {
                Axis::Plain => raw,
                Axis::Logarithm => libm::exp(raw),
                Axis::Drift(speed) => {
                    if params[speed] == 0.0 {
                        params[speed] = 1e-100;
                    }
                    self.mean_rate + raw / params[speed]
                }
            };
        }
        params
    }

    /// The inverse of the cost's Hessian at the centre, as a first picture for a search. Off a peak, the unit matrix.
    pub fn inverse_hessian(&self, log_likelihood: &dyn Fn(&[f64]) -> f64) -> DMatrix<f64> {
        let size = self.axes.len();
        let hessian = derivatives::hessian(
            &|point| -log_likelihood(&self.params(point)),
            &vec![0.0; size],
        );
        hessian
            .cholesky()
            .map_or_else(|| DMatrix::identity(size, size), |root| root.inverse())
    }

    /// Standard errors of the parameters from the covariance of the coordinates. Fixed parameters have none.
    pub fn std_errors(&self, params: &[f64], covariance: &DMatrix<f64>) -> Vec<Option<f64>> {
        let mut slopes = DMatrix::zeros(params.len(), self.axes.len());
        for (k, (index, axis)) in self.axes.iter().enumerate() {
            slopes[(*index, k)] = match *axis {
                Axis::Plain => self.units[k],
                Axis::Logarithm => self.units[k] * params[*index],
                Axis::Drift(speed) => {
                    for (j, _) in self
                        .axes
                        .iter()
                        .enumerate()
                        .filter(|(_, (other, _))| *other == speed)
                    {
                        slopes[(*index, j)] =
                            -self.units[j] * (params[*index] - self.mean_rate) / params[speed];
                    }
                    self.units[k] / params[speed]
                }
            };
        }
        // Written out, as nalgebra's products choose their instructions by machine.
        let pairs = || (0..self.axes.len()).flat_map(|j| (0..self.axes.len()).map(move |k| (j, k)));
        let variance = |i: usize| {
            pairs()
                .map(|(j, k)| slopes[(i, j)] * covariance[(j, k)] * slopes[(i, k)])
                .sum::<f64>()
        };
        (0..params.len())
            .map(|i| Some(variance(i).sqrt()).filter(|error| *error > 0.0 && error.is_finite()))
            .collect()
    }
}

/// The normal distribution of the estimates, in the coordinates of a search.
#[derive(Clone, Debug)]
pub struct SamplingDistribution {
    space: ParameterTransform,
    centre: Vec<f64>,
    /// A square root of the covariance.
    factor: DMatrix<f64>,
}

impl SamplingDistribution {
    pub fn new(
        space: &ParameterTransform,
        params: &[f64],
        covariance: DMatrix<f64>,
    ) -> Option<Self> {
        let space = ParameterTransform {
            base: params.to_vec(),
            ..space.clone()
        };
        Some(Self {
            centre: space.point(params),
            factor: covariance.cholesky()?.unpack(),
            space,
        })
    }

    pub fn size(&self) -> usize {
        self.centre.len()
    }

    /// The parameters that standard normal `draws` stand for.
    pub fn draw(&self, draws: &[f64]) -> Vec<f64> {
        let moved = |(i, centre): (usize, &f64)| {
            centre + (0..=i).map(|j| self.factor[(i, j)] * draws[j]).sum::<f64>()
        };
        self.space.params(
            &self
                .centre
                .iter()
                .enumerate()
                .map(moved)
                .collect::<Vec<_>>(),
        )
    }

    pub fn recentred(&self, params: &[f64]) -> Self {
        Self {
            centre: self.space.point(params),
            ..self.clone()
        }
    }
}

/// White's covariance H⁻¹ (Σ ssᵀ) H⁻¹, from a row of scores s for each step. It holds when the residuals are not normal.
pub fn sandwich(inverse_hessian: &DMatrix<f64>, scores: &DMatrix<f64>) -> DMatrix<f64> {
    let size = scores.ncols();
    let meat = DMatrix::from_fn(size, size, |i, j| {
        scores
            .column(i)
            .iter()
            .zip(scores.column(j).iter())
            .map(|(a, b)| a * b)
            .sum::<f64>()
    });
    let pairs = || (0..size).flat_map(|a| (0..size).map(move |b| (a, b)));
    DMatrix::from_fn(size, size, |i, j| {
        pairs()
            .map(|(a, b)| inverse_hessian[(i, a)] * meat[(a, b)] * inverse_hessian[(b, j)])
            .sum()
    })
}
