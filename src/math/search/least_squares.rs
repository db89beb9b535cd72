//! The Levenberg-Marquardt search for the least sum of squared residuals.

use super::result::{ITERATIONS_PER_AXIS, Search};
use crate::math::derivatives;
use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt, TerminationReason};
use nalgebra::{DMatrix, DVector, Dyn, Owned};

struct Squares<'a> {
    residuals: &'a dyn Fn(&[f64]) -> Vec<f64>,
    point: DVector<f64>,
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for Squares<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, point: &DVector<f64>) {
        self.point.copy_from(point);
    }

    fn params(&self) -> DVector<f64> {
        self.point.clone()
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        // A huge residual makes the search step back, where NaN would end it.
        let bounded = |residual: f64| {
            if residual.is_finite() {
                residual.clamp(-1e100, 1e100)
            } else {
                1e100
            }
        };
        Some(DVector::from_vec((self.residuals)(self.point.as_slice())).map(bounded))
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        Some(derivatives::jacobian(self.residuals, self.point.as_slice()))
    }
}

/// Searches until rounding hides any further gain.
pub fn levenberg_marquardt(residuals: &dyn Fn(&[f64]) -> Vec<f64>, start: &[f64]) -> Search {
    least_squares_within(residuals, start, 30.0 * f64::EPSILON)
}

/// Searches until the gain or the step is within a relative `tolerance`.
pub fn least_squares_within(
    residuals: &dyn Fn(&[f64]) -> Vec<f64>,
    start: &[f64],
    tolerance: f64,
) -> Search {
    least_squares_for(residuals, start, tolerance, ITERATIONS_PER_AXIS)
}

/// Searches in the same way, but gives up after so many iterations for each argument.
pub fn least_squares_for(
    residuals: &dyn Fn(&[f64]) -> Vec<f64>,
    start: &[f64],
    tolerance: f64,
    patience: usize,
) -> Search {
    let problem = Squares {
        residuals,
        point: DVector::from_column_slice(start),
    };
    let solver = LevenbergMarquardt::new()
        .with_scale_diag(false)
        .with_patience(patience)
        .with_ftol(tolerance)
        .with_xtol(tolerance);

    let (problem, report) = solver.minimize(problem);
    let at_rounding = matches!(
        report.termination,
        TerminationReason::NoImprovementPossible(_)
    );
    Search {
        point: problem.point.as_slice().to_vec(),
        iterations: report.number_of_evaluations,
        settled: report.termination.was_successful() || at_rounding,
    }
}
