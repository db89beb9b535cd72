//! The coordinates in which a search moves.
//!
//! A search over the level stalls at speed 0, where the level runs off to infinity and comes back
//! with the other sign. The drift at the sample's mean rate passes through smoothly, and is nearly
//! uncorrelated with the speed.

use crate::estimation::plan::FitPlan;
use crate::math::derivatives;
use crate::models::Role;
use nalgebra::DMatrix;

/// A refit this close to the maximum in ln L is within a five-hundredth of a standard error.
pub const REFIT_TOLERANCE: f64 = 2e-6;

#[derive(Clone, Copy, Debug)]
enum Scale {
    Plain,
    Logarithm,
    /// The coordinate is speed × (level − mean rate), and the speed has this index.
    Drift(usize),
}

/// One free parameter as a coordinate, which is (its value on the scale − `origin`) / `unit`.
#[derive(Clone, Copy, Debug)]
struct Axis {
    parameter: usize,
    scale: Scale,
    origin: f64,
    unit: f64,
}

#[derive(Clone, Debug)]
pub struct ParameterTransform {
    /// This supplies the fixed parameters. The entries of the free ones are overwritten.
    fixed_values: Vec<f64>,
    axes: Vec<Axis>,
    mean_rate: f64,
    /// See [`FitPlan::tie`].
    tie: Option<(usize, usize)>,
}

impl ParameterTransform {
    /// Chooses coordinates that are 0 at `centre` and count roughly in standard errors.
    pub fn around(
        plan: &FitPlan,
        log_likelihood: &dyn Fn(&[f64]) -> f64,
        centre: &[f64],
        free: &[usize],
        mean_rate: f64,
    ) -> Self {
        let model = plan.model;
        // A speed that must stay positive never passes through 0, so its level needs no help.
        let speed_that_may_vanish = model
            .index_of(Role::Speed)
            .filter(|speed| free.contains(speed) && !model.likelihood_needs_positive(Role::Speed));
        let axis = |&parameter: &usize| {
            let scale = match (model.parameters()[parameter].role, speed_that_may_vanish) {
                (role, _) if model.likelihood_needs_positive(role) => Scale::Logarithm,
                (Role::Level, Some(speed)) => Scale::Drift(speed),
                _ => Scale::Plain,
            };
            Axis {
                parameter,
                scale,
                origin: 0.0,
                unit: 1.0,
            }
        };
        let mut transform = Self {
            fixed_values: centre.to_vec(),
            axes: free.iter().map(axis).collect(),
            mean_rate,
            tie: plan.tie,
        };

        let origins = transform.point(centre);
        for (axis, origin) in transform.axes.iter_mut().zip(origins) {
            axis.origin = origin;
        }

        let at_point = |point: &[f64]| log_likelihood(&transform.values(point));
        let units = derivatives::natural_steps(&at_point, &transform.centre());
        for (axis, unit) in transform.axes.iter_mut().zip(units) {
            axis.unit = unit;
        }
        transform
    }

    pub fn with_fixed_values(&self, values: &[f64]) -> Self {
        Self {
            fixed_values: values.to_vec(),
            ..self.clone()
        }
    }

    /// Gives the coordinates of the values that the transform was made around.
    pub fn centre(&self) -> Vec<f64> {
        vec![0.0; self.axes.len()]
    }

    pub fn point(&self, values: &[f64]) -> Vec<f64> {
        let coordinate = |axis: &Axis| {
            let value = values[axis.parameter];
            let scaled = match axis.scale {
                Scale::Plain => value,
                Scale::Logarithm => libm::log(value),
                Scale::Drift(speed) => values[speed] * (value - self.mean_rate),
            };
            (scaled - axis.origin) / axis.unit
        };
        self.axes.iter().map(coordinate).collect()
    }

    pub fn values(&self, point: &[f64]) -> Vec<f64> {
        let mut values = self.fixed_values.clone();
        let scaled = |k: usize| self.axes[k].origin + self.axes[k].unit * point[k];
        for (k, axis) in self.axes.iter().enumerate() {
            match axis.scale {
                Scale::Plain => values[axis.parameter] = scaled(k),
                Scale::Logarithm => values[axis.parameter] = libm::exp(scaled(k)),
                Scale::Drift(_) => {}
            }
        }

        // A level needs its speed, wherever the model lists that.
        for (k, axis) in self.axes.iter().enumerate() {
            if let Scale::Drift(speed) = axis.scale {
                if values[speed] == 0.0 {
                    values[speed] = 1e-100;
                }
                values[axis.parameter] = self.mean_rate + scaled(k) / values[speed];
            }
        }
        if let Some((tied, bound)) = self.tie {
            values[tied] = values[bound];
        }
        values
    }

    /// Inverts the Hessian of −ln L at the centre, as a first picture for a search. Away from a
    /// maximum it gives the unit matrix.
    pub fn inverse_hessian(&self, log_likelihood: &dyn Fn(&[f64]) -> f64) -> DMatrix<f64> {
        let cost = |point: &[f64]| -log_likelihood(&self.values(point));
        match derivatives::hessian(&cost, &self.centre()).cholesky() {
            Some(root) => root.inverse(),
            None => DMatrix::identity(self.axes.len(), self.axes.len()),
        }
    }

    /// Turns the covariance of the coordinates into standard errors. Fixed parameters have none.
    pub fn std_errors(&self, values: &[f64], covariance: &DMatrix<f64>) -> Vec<Option<f64>> {
        let slopes = self.jacobian(values);
        let size = self.axes.len();

        // The product is written out, as nalgebra chooses its instructions by machine.
        let std_error = |i: usize| {
            let pairs = (0..size).flat_map(|j| (0..size).map(move |k| (j, k)));
            let terms = pairs.map(|(j, k)| slopes[(i, j)] * covariance[(j, k)] * slopes[(i, k)]);
            let error = terms.sum::<f64>().sqrt();
            (error > 0.0 && error.is_finite()).then_some(error)
        };
        (0..values.len()).map(std_error).collect()
    }

    /// Gives the slope of each parameter along each axis.
    fn jacobian(&self, values: &[f64]) -> DMatrix<f64> {
        let mut slopes = DMatrix::zeros(values.len(), self.axes.len());
        for (k, axis) in self.axes.iter().enumerate() {
            let value = values[axis.parameter];
            slopes[(axis.parameter, k)] = match axis.scale {
                Scale::Plain => axis.unit,
                Scale::Logarithm => axis.unit * value,
                Scale::Drift(speed) => axis.unit / values[speed],
            };

            // At a given drift, the level also moves with the speed.
            if let Scale::Drift(speed) = axis.scale
                && let Some(j) = self.axes.iter().position(|other| other.parameter == speed)
            {
                slopes[(axis.parameter, j)] =
                    -self.axes[j].unit * (value - self.mean_rate) / values[speed];
            }
        }
        slopes
    }
}
