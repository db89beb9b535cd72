//! Confirming the end of a search with Newton's method.

use crate::math::derivatives;
use nalgebra::{DMatrix, DVector};

/// A minimum that has been confirmed, with the inverse of the Hessian there.
pub struct Minimum {
    pub point: Vec<f64>,
    pub inverse_hessian: DMatrix<f64>,
}

/// Confirms that `point` is within a twentieth of a unit of a true minimum, and takes Newton steps
/// onto it.
///
/// A search that compares costs cannot place a minimum better than the square root of their
/// rounding error.
pub fn confirm(cost: &dyn Fn(&[f64]) -> f64, point: &[f64]) -> Option<Minimum> {
    let mut point = DVector::from_column_slice(point);
    let inverse_at = |point: &DVector<f64>| {
        let hessian = derivatives::hessian(cost, point.as_slice());
        Some(hessian.cholesky()?.inverse())
    };

    for _ in 0..3 {
        let step = inverse_at(&point)? * derivatives::gradient(cost, point.as_slice());
        if !step.iter().all(|length| length.abs() < 0.05) {
            return None;
        }
        point -= step;
    }
    Some(Minimum {
        inverse_hessian: inverse_at(&point)?,
        point: point.as_slice().to_vec(),
    })
}
