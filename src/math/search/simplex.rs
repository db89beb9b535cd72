//! The Nelder-Mead search, which needs no derivatives.

use super::result::{ITERATIONS_PER_AXIS, Search};
use argmin::core::{CostFunction, IterState, Problem, Solver, State};
use argmin::solver::neldermead::NelderMead;
use std::cell::RefCell;
use std::collections::VecDeque;

/// argmin aborts on NaN, so a point without a value costs this.
const WORST: f64 = 1e300;
/// A simplex that is smaller than this has converged.
const SIMPLEX_SIZE: f64 = 1e-5;

struct WatchedCost<'a> {
    cost: &'a dyn Fn(&[f64]) -> f64,
    /// argmin hides its simplex, so its size is read from the latest trial points.
    recent: &'a RefCell<VecDeque<Vec<f64>>>,
}

impl CostFunction for WatchedCost<'_> {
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

/// Restarts until a fresh simplex no longer moves, as a collapsed one can stop short of
/// the minimum.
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

/// Returns the best point and the iterations taken, or `None` if the simplex does not converge.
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
    let mut problem = Problem::new(WatchedCost {
        cost,
        recent: &recent,
    });
    let mut solver = NelderMead::<Vec<f64>, f64>::new((0..=start.len()).map(corner).collect());
    let mut state = solver.init(&mut problem, IterState::new()).ok()?.0;

    for iteration in 1..=limit {
        state = solver.next_iter(&mut problem, state).ok()?.0;
        let best = state.get_param()?;
        let is_close = |trial: &Vec<f64>| distance(trial, best) < SIMPLEX_SIZE;
        if recent.borrow().iter().all(is_close) {
            return Some((best.clone(), iteration));
        }
    }
    None
}

pub(super) fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).abs())
        .fold(0.0, f64::max)
}
