//! Local searches for a minimum. Arguments should be scaled so that a unit step matters about equally in each.

use super::derivatives;
use argmin::core::{CostFunction, IterState, Problem, Solver, State};
use argmin::solver::neldermead::NelderMead;
use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt, TerminationReason};
use nalgebra::{DMatrix, DVector, Dyn, Owned};
use std::cell::RefCell;
use std::collections::VecDeque;

/// argmin aborts on NaN, so a point without a value costs this.
const WORST: f64 = 1e300;
const SIMPLEX_SIZE: f64 = 1e-5;
const ITERATIONS_PER_AXIS: usize = 2000;

#[derive(Clone, Debug)]
pub struct Search {
    pub point: Vec<f64>,
    pub iterations: usize,
    /// False when the search ran out of iterations or broke down.
    pub settled: bool,
}

struct Watched<'a> {
    cost: &'a dyn Fn(&[f64]) -> f64,
    /// argmin hides its simplex, so its size is read from the latest trial points.
    recent: &'a RefCell<VecDeque<Vec<f64>>>,
}

impl CostFunction for Watched<'_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, point: &Vec<f64>) -> Result<f64, argmin::core::Error> {
        let mut recent = self.recent.borrow_mut();
        recent.push_front(point.clone());
        recent.truncate(2 * point.len() + 2);
        let cost = (self.cost)(point);
        Ok(if cost.is_finite() {
            cost.min(WORST)
        } else {
            WORST
        })
    }
}

/// Nelder-Mead, restarted until a fresh simplex no longer moves: a collapsed one can stop short of the minimum.
pub fn nelder_mead(cost: &dyn Fn(&[f64]) -> f64, start: &[f64]) -> Search {
    let mut search = Search {
        point: start.to_vec(),
        iterations: 0,
        settled: false,
    };
    let limit = ITERATIONS_PER_AXIS * start.len();
    while let Some((point, iterations)) =
        one_simplex(cost, &search.point, limit - search.iterations)
    {
        search.settled = distance(&point, &search.point) < 100.0 * SIMPLEX_SIZE;
        search.point = point;
        search.iterations += iterations;
        if search.settled {
            return search;
        }
    }
    Search {
        iterations: limit,
        ..search
    }
}

fn one_simplex(
    cost: &dyn Fn(&[f64]) -> f64,
    start: &[f64],
    limit: usize,
) -> Option<(Vec<f64>, usize)> {
    let corner = |axis: usize| {
        start
            .iter()
            .enumerate()
            .map(|(i, x)| x + f64::from(i + 1 == axis))
            .collect()
    };
    let recent = RefCell::new(VecDeque::new());
    let mut problem = Problem::new(Watched {
        cost,
        recent: &recent,
    });
    let mut solver = NelderMead::<Vec<f64>, f64>::new((0..=start.len()).map(corner).collect());
    let mut state = solver.init(&mut problem, IterState::new()).ok()?.0;
    for iteration in 1..=limit {
        state = solver.next_iter(&mut problem, state).ok()?.0;
        let best = state.get_param()?;
        if recent
            .borrow()
            .iter()
            .all(|trial| distance(trial, best) < SIMPLEX_SIZE)
        {
            return Some((best.clone(), iteration));
        }
    }
    None
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).abs())
        .fold(0.0, f64::max)
}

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

/// Levenberg-Marquardt on the sum of the squared residuals.
pub fn levenberg_marquardt(residuals: &dyn Fn(&[f64]) -> Vec<f64>, start: &[f64]) -> Search {
    least_squares_within(residuals, start, 30.0 * f64::EPSILON)
}

/// The same, content with a relative `tolerance`.
pub fn least_squares_within(
    residuals: &dyn Fn(&[f64]) -> Vec<f64>,
    start: &[f64],
    tolerance: f64,
) -> Search {
    let problem = Squares {
        residuals,
        point: DVector::from_column_slice(start),
    };
    let solver = LevenbergMarquardt::new()
        .with_scale_diag(false)
        .with_patience(ITERATIONS_PER_AXIS);
    let solver = solver.with_ftol(tolerance).with_xtol(tolerance);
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

/// BFGS with differenced gradients, for a smooth cost of many arguments. It has settled when its next step would
/// gain less than `gain`. `inverse_hessian` is its first picture of the cost.
///
/// argmin's line searches abort where a cost has no value; this one backs away.
pub fn quasi_newton(
    cost: &dyn Fn(&[f64]) -> f64,
    start: &[f64],
    inverse_hessian: &DMatrix<f64>,
    gain: f64,
) -> Search {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    // Written out, as nalgebra's products choose their instructions by machine.
    let times = |matrix: &DMatrix<f64>, vector: &[f64]| -> Vec<f64> {
        matrix
            .as_slice()
            .chunks(vector.len().max(1))
            .map(|column| dot(column, vector))
            .collect()
    };
    let (mut point, mut inverse) = (start.to_vec(), inverse_hessian.clone());
    let (mut height, mut slope) = (cost(&point), derivatives::rough_gradient(cost, &point));
    let limit = 40 * (start.len() + 1);
    for iterations in 0..limit {
        let descent = times(&inverse, &slope);
        let promise = dot(&descent, &slope);
        if !promise.is_finite() || promise < 2.0 * gain {
            return Search {
                point,
                iterations,
                settled: promise.is_finite() && height.is_finite(),
            };
        }
        let trial = |halvings: i32| {
            let share = 0.5f64.powi(halvings);
            let next: Vec<f64> = point
                .iter()
                .zip(&descent)
                .map(|(x, descent)| x - share * descent)
                .collect();
            let lower = cost(&next);
            (lower.is_finite() && lower <= height - 1e-4 * share * promise).then_some((next, lower))
        };
        let Some((next, lower)) = (0..40).find_map(trial) else {
            // Rounding hides any further gain.
            return Search {
                point,
                iterations,
                settled: promise < 1e-5,
            };
        };
        let next_slope = derivatives::rough_gradient(cost, &next);
        let less =
            |a: &[f64], b: &[f64]| -> Vec<f64> { a.iter().zip(b).map(|(a, b)| a - b).collect() };
        let (moved, turned) = (less(&next, &point), less(&next_slope, &slope));
        let (bend, pulled) = (dot(&moved, &turned), times(&inverse, &turned));
        if bend > 1e-12 * promise {
            let weight = 1.0 + dot(&turned, &pulled) / bend;
            inverse += DMatrix::from_fn(moved.len(), moved.len(), |i, j| {
                (weight * moved[i] * moved[j] - pulled[i] * moved[j] - moved[i] * pulled[j]) / bend
            });
        }
        (point, height, slope) = (next, lower, next_slope);
    }
    Search {
        point,
        iterations: limit,
        settled: false,
    }
}

/// A minimum that has been confirmed, with the inverse of the Hessian there.
pub struct Minimum {
    pub point: Vec<f64>,
    pub inverse_hessian: DMatrix<f64>,
}

/// Confirms that `point` is within a twentieth of a unit of a true minimum, and takes Newton steps onto it.
///
/// A search that compares costs cannot place a minimum better than the square root of their rounding error.
pub fn confirm(cost: &dyn Fn(&[f64]) -> f64, point: &[f64]) -> Option<Minimum> {
    let mut point = DVector::from_column_slice(point);
    let inverse_at = |point: &DVector<f64>| {
        Some(
            derivatives::hessian(cost, point.as_slice())
                .cholesky()?
                .inverse(),
        )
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

#[cfg(test)]
mod tests {
    use super::*;

    // Source: Rosenbrock's function has its minimum at (1, 1).
    fn rosenbrock(point: &[f64]) -> Vec<f64> {
        vec![10.0 * (point[1] - point[0] * point[0]), 1.0 - point[0]]
    }

    #[test]
    fn all_searches_follow_a_curved_valley() {
        let cost = |point: &[f64]| rosenbrock(point).iter().map(|r| r * r).sum();
        let (start, unit) = ([-1.2, 1.0], DMatrix::identity(2, 2));
        for search in [
            nelder_mead(&cost, &start),
            levenberg_marquardt(&rosenbrock, &start),
            quasi_newton(&cost, &start, &unit, 1e-12),
        ] {
            assert!(
                search.settled && distance(&search.point, &[1.0, 1.0]) < 1e-4,
                "{search:?}"
            );
        }
    }

    #[test]
    fn a_slope_or_a_saddle_is_not_confirmed() {
        assert!(confirm(&|p| libm::exp(-p[0]), &[5.0]).is_none());
        assert!(confirm(&|p| p[0] * p[0] - p[1] * p[1], &[0.0, 0.0]).is_none());
        assert!(!nelder_mead(&|p| -libm::log(1.0 + p[0].abs()) - p[0], &[0.0]).point[0].is_nan());
    }
}
