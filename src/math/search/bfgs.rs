//! The BFGS search with differenced gradients, for a smooth cost of many arguments.
//!
//! argmin's line searches abort where a cost has no value. This one backs away.

use super::result::Search;
use crate::math::derivatives::rough_gradient;
use nalgebra::DMatrix;

/// The search has settled when its next step would gain less than `gain`. `inverse_hessian` is its
/// first picture of the cost.
pub fn quasi_newton(
    cost: &dyn Fn(&[f64]) -> f64,
    start: &[f64],
    inverse_hessian: &DMatrix<f64>,
    gain: f64,
) -> Search {
    let mut point = start.to_vec();
    let mut inverse_hessian = inverse_hessian.clone();
    let mut value = cost(&point);
    let mut gradient = rough_gradient(cost, &point);

    let limit = 40 * (start.len() + 1);
    for iterations in 0..limit {
        let descent = product(&inverse_hessian, &gradient);
        // A full step would gain half of this, if the cost were quadratic.
        let decrement = dot(&descent, &gradient);
        if !decrement.is_finite() || decrement < 2.0 * gain {
            let settled = decrement.is_finite() && value.is_finite();
            return Search {
                point,
                iterations,
                settled,
            };
        }

        let try_step = |halvings: i32| {
            let share = 0.5f64.powi(halvings);
            let next: Vec<f64> = point
                .iter()
                .zip(&descent)
                .map(|(x, descent)| x - share * descent)
                .collect();
            let next_value = cost(&next);
            let gains_enough = next_value <= value - 1e-4 * share * decrement;
            (next_value.is_finite() && gains_enough).then_some((next, next_value))
        };
        let Some((next, next_value)) = (0..40).find_map(try_step) else {
            // Rounding hides any further gain.
            return Search {
                point,
                iterations,
                settled: decrement < 1e-5,
            };
        };

        let next_gradient = rough_gradient(cost, &next);
        let step = difference(&next, &point);
        let gradient_change = difference(&next_gradient, &gradient);
        update(&mut inverse_hessian, &step, &gradient_change, decrement);

        point = next;
        value = next_value;
        gradient = next_gradient;
    }
    Search {
        point,
        iterations: limit,
        settled: false,
    }
}

/// A step that shows no upward curvature is skipped, which keeps the matrix positive definite.
fn update(
    inverse_hessian: &mut DMatrix<f64>,
    step: &[f64],
    gradient_change: &[f64],
    decrement: f64,
) {
    let curvature = dot(step, gradient_change);
    if curvature > 1e-12 * decrement {
        let predicted = product(inverse_hessian, gradient_change);
        let weight = 1.0 + dot(gradient_change, &predicted) / curvature;
        *inverse_hessian += DMatrix::from_fn(step.len(), step.len(), |i, j| {
            (weight * step[i] * step[j] - predicted[i] * step[j] - step[i] * predicted[j])
                / curvature
        });
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// This is written out because nalgebra's products choose their instructions by machine.
fn product(symmetric: &DMatrix<f64>, vector: &[f64]) -> Vec<f64> {
    let columns = symmetric.as_slice().chunks(vector.len().max(1));
    columns.map(|column| dot(column, vector)).collect()
}
