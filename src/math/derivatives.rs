//! Finite differences, for functions whose arguments are scaled so that a unit step matters about
//! equally in each.

use nalgebra::{DMatrix, DVector};

/// This is wide enough to swamp rounding in a log-likelihood of a million terms, and the
/// fourth-order rule keeps it exact to 1e-8.
const STEP: f64 = 0.02;

fn moved(point: &[f64], moves: &[(usize, f64)]) -> Vec<f64> {
    let mut point = point.to_vec();
    for (axis, by) in moves {
        point[*axis] += by;
    }
    point
}

/// Richardson's rule removes the h² error of a central difference.
fn extrapolated(difference: impl Fn(f64) -> f64, step: f64) -> f64 {
    (4.0 * difference(step) - difference(2.0 * step)) / 3.0
}

fn central_difference(f: &dyn Fn(&[f64]) -> f64, point: &[f64], axis: usize, h: f64) -> f64 {
    let up = f(&moved(point, &[(axis, h)]));
    let down = f(&moved(point, &[(axis, -h)]));
    (up - down) / (2.0 * h)
}

pub fn gradient(f: &dyn Fn(&[f64]) -> f64, point: &[f64]) -> DVector<f64> {
    DVector::from_fn(point.len(), |i, _| {
        extrapolated(|h| central_difference(f, point, i, h), STEP / 8.0)
    })
}

/// This costs half as much as `gradient`, and is good to about 1e-7.
pub fn rough_gradient(f: &dyn Fn(&[f64]) -> f64, point: &[f64]) -> Vec<f64> {
    let h = 1e-4;
    (0..point.len())
        .map(|i| central_difference(f, point, i, h))
        .collect()
}

pub fn hessian(f: &dyn Fn(&[f64]) -> f64, point: &[f64]) -> DMatrix<f64> {
    let mut matrix = DMatrix::zeros(point.len(), point.len());
    for i in 0..point.len() {
        for j in 0..=i {
            let at = |a: f64, b: f64| f(&moved(point, &[(i, a), (j, b)]));
            let second = extrapolated(
                |h| (at(h, h) - at(h, -h) - at(-h, h) + at(-h, -h)) / (4.0 * h * h),
                STEP,
            );
            matrix[(i, j)] = second;
            matrix[(j, i)] = second;
        }
    }
    matrix
}

/// The matrix has a row for each output of `f` and a column for each argument.
pub fn jacobian(f: &dyn Fn(&[f64]) -> Vec<f64>, point: &[f64]) -> DMatrix<f64> {
    let h = 1e-4;
    let column = |axis| {
        let up = f(&moved(point, &[(axis, h)]));
        let down = f(&moved(point, &[(axis, -h)]));
        DVector::from_iterator(
            up.len(),
            up.iter()
                .zip(&down)
                .map(|(up, down)| (up - down) / (2.0 * h)),
        )
    };
    DMatrix::from_columns(&(0..point.len()).map(column).collect::<Vec<_>>())
}

/// Finds for each axis a step over which `f` bends by about 1. Near the peak of a log-likelihood,
/// that is a standard error.
pub fn natural_steps(f: &dyn Fn(&[f64]) -> f64, point: &[f64]) -> Vec<f64> {
    let centre = f(point);
    let step_along = |axis: usize| {
        let mut step = 1e-3;
        for _ in 0..60 {
            let up = f(&moved(point, &[(axis, step)]));
            let down = f(&moved(point, &[(axis, -step)]));
            let bend = (up + down - 2.0 * centre).abs();
            if !bend.is_finite() || bend > 2.0 {
                step *= 0.55;
            } else if bend < 0.25 {
                step *= 2.0;
            } else {
                break;
            }
        }
        step
    };
    (0..point.len()).map(step_along).collect()
}
