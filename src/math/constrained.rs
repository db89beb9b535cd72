//! A local minimum under bounds and nonlinear constraints, for a function known only by its values.
//!
//! SLSQP does the work. It is sensitive to scale and may stop early, so it runs in rounds: each rescales the problem
//! at the best point so far, and the search ends only when neither a round nor a probe along an axis gains anything.

use std::cell::RefCell;
use std::collections::HashMap;

/// Of a constraint, relative to how much it moves with the variables.
const FEASIBLE: f64 = 1e-8;
const GAIN: f64 = 1e-11;
const ROUNDS: usize = 25;
const EVALUATIONS_PER_ROUND: usize = 200;
/// Past this, the objective is running away.
const HUGE: f64 = 1e15;

pub struct Constrained<'a> {
    /// The cost, and then each constraint, which must be 0 or less. NaN marks a point without a value.
    pub evaluate: &'a mut dyn FnMut(&[f64]) -> Vec<f64>,
    pub bounds: &'a [(f64, f64)],
}

#[derive(Debug, PartialEq, Eq)]
pub enum Failure {
    NoValueAtStart,
    /// With the index of the constraint that is furthest from being met.
    Infeasible(usize),
    Unbounded,
    NotConverged,
}

type Key = Vec<u64>;

struct Search<'a> {
    problem: RefCell<Constrained<'a>>,
    values: RefCell<HashMap<Key, Vec<f64>>>,
    bounds: Vec<(f64, f64)>,
    /// Of the variables, and of the cost and each constraint.
    units: Vec<f64>,
    weights: Vec<f64>,
    best: RefCell<Vec<f64>>,
}

impl Constrained<'_> {
    /// The minimum, and how many points were tried.
    pub fn minimise(self, start: &[f64]) -> Result<(Vec<f64>, usize), Failure> {
        let bounds = self.bounds.to_vec();
        let start: Vec<f64> = start
            .iter()
            .zip(&bounds)
            .map(|(x, (low, high))| x.max(*low).min(*high))
            .collect();
        let mut search = Search {
            problem: RefCell::new(self),
            values: RefCell::default(),
            bounds,
            units: Vec::new(),
            weights: Vec::new(),
            best: RefCell::new(start.clone()),
        };
        if search.at(&start).iter().any(|value| !value.is_finite()) {
            return Err(Failure::NoValueAtStart);
        }
        for _ in 0..ROUNDS {
            let before = search.best.borrow().clone();
            search.rescale(&before, &start);
            search.round(&before);
            if !search.gains(&search.best.borrow(), &before) {
                search.probe();
            }
            let best = search.best.borrow().clone();
            if best.iter().any(|x| x.abs() > HUGE) {
                return Err(Failure::Unbounded);
            } else if !search.gains(&best, &before) {
                let (worst, violation) = search.violation(&best);
                return if violation <= FEASIBLE {
                    Ok((best, search.values.borrow().len()))
                } else {
                    Err(Failure::Infeasible(worst))
                };
            }
        }
        Err(Failure::NotConverged)
    }
}

impl Search<'_> {
    fn at(&self, point: &[f64]) -> Vec<f64> {
        let key = point.iter().map(|x| x.to_bits()).collect();
        self.values
            .borrow_mut()
            .entry(key)
            .or_insert_with(|| (self.problem.borrow_mut().evaluate)(point))
            .clone()
    }

    fn moved(&self, point: &[f64], axis: usize, by: f64) -> Vec<f64> {
        let mut point = point.to_vec();
        point[axis] = (point[axis] + by * self.units[axis])
            .max(self.bounds[axis].0)
            .min(self.bounds[axis].1);
        point
    }

    /// Per unit of each variable. One-sided at a bound, or where one side has no value.
    fn slopes(&self, point: &[f64], output: usize) -> Vec<f64> {
        let slope = |axis: usize| {
            let side = |by: f64| {
                Some(self.moved(point, axis, by))
                    .filter(|side| self.at(side)[output].is_finite())
                    .unwrap_or_else(|| point.to_vec())
            };
            let (down, up) = (side(-1e-6), side(1e-6));
            Some(
                (self.at(&up)[output] - self.at(&down)[output]) / (up[axis] - down[axis])
                    * self.units[axis],
            )
            .filter(|slope| slope.is_finite())
            .unwrap_or(0.0)
        };
        (0..point.len()).map(slope).collect()
    }

    fn rescale(&mut self, point: &[f64], start: &[f64]) {
        let sizes: Vec<f64> = point
            .iter()
            .zip(start)
            .map(|(now, first)| now.abs().max(first.abs()))
            .collect();
        let largest = sizes.iter().copied().fold(0.0, f64::max);
        self.units = sizes
            .iter()
            .map(|size| {
                if *size > 1e-9 * largest {
                    *size
                } else if largest > 0.0 {
                    largest
                } else {
                    1.0
                }
            })
            .collect();
        let weight = |output: usize| {
            self.slopes(point, output)
                .iter()
                .fold(0.0, |most: f64, slope| most.max(slope.abs()))
        };
        let weights: Vec<f64> = (0..self.at(point).len()).map(weight).collect();
        // At an interior minimum the slope vanishes, so the cost's weight falls by at most a thousand a round.
        let floor = |output: usize| {
            self.weights
                .get(output)
                .map_or(0.0, |earlier| earlier * 1e-3)
        };
        self.weights = weights
            .iter()
            .enumerate()
            .map(|(output, weight)| {
                Some(weight.max(floor(output)))
                    .filter(|weight| *weight > 0.0)
                    .unwrap_or(1.0)
            })
            .collect();
    }

    fn violation(&self, point: &[f64]) -> (usize, f64) {
        let scaled =
            self.at(point)
                .into_iter()
                .zip(&self.weights)
                .skip(1)
                .map(|(value, weight)| {
                    if value.is_nan() {
                        f64::INFINITY
                    } else {
                        value / weight
                    }
                });
        scaled.enumerate().fold(
            (0, 0.0),
            |worst, next| if next.1 > worst.1 { next } else { worst },
        )
    }

    /// Feasibility comes first, and then the cost.
    fn beats(&self, point: &[f64], other: &[f64], margin: f64) -> bool {
        let ([own, others], [cost, other_cost]) = (
            [point, other].map(|point| self.violation(point).1),
            [point, other].map(|point| self.at(point)[0]),
        );
        cost.is_finite()
            && if others > FEASIBLE {
                own < others * (1.0 - 1e6 * margin)
            } else {
                own <= FEASIBLE && cost < other_cost - margin * other_cost.abs()
            }
    }

    fn gains(&self, point: &[f64], before: &[f64]) -> bool {
        let far = point
            .iter()
            .zip(before)
            .zip(&self.units)
            .any(|((a, b), unit)| (a - b).abs() > 1e-7 * unit);
        self.beats(point, before, GAIN) && (far || self.violation(before).1 > FEASIBLE)
    }

    fn offer(&self, point: Vec<f64>) {
        if self.beats(&point, &self.best.borrow(), 0.0) {
            *self.best.borrow_mut() = point;
        }
    }

    fn round(&self, from: &[f64]) {
        let offset = self.at(from)[0];
        // The crate takes the cost and the constraints to be of one type, and has no equalities: two opposite
        // constraints stand for one, with a hair of slack between them.
        let function = |output: usize| {
            move |scaled: &[f64], gradient: Option<&mut [f64]>, (): &mut ()| {
                let point: Vec<f64> = scaled
                    .iter()
                    .zip(&self.units)
                    .zip(&self.bounds)
                    .map(|((x, unit), (low, high))| (x * unit).max(*low).min(*high))
                    .collect();
                if scaled.iter().any(|x| !x.is_finite()) {
                    return HUGE;
                }
                if let Some(gradient) = gradient {
                    gradient
                        .iter_mut()
                        .zip(self.slopes(&point, output))
                        .for_each(|(slot, slope)| *slot = slope / self.weights[output]);
                }
                let value = if output == 0 {
                    (self.at(&point)[0] - offset) / self.weights[0]
                } else {
                    self.at(&point)[output] / self.weights[output] - 1e-12
                };
                if output == 0 {
                    self.offer(point);
                }
                if value.is_finite() { value } else { HUGE }
            }
        };
        let scaled: Vec<f64> = from
            .iter()
            .zip(&self.units)
            .map(|(x, unit)| x / unit)
            .collect();
        let bounds: Vec<(f64, f64)> = self
            .bounds
            .iter()
            .zip(&self.units)
            .map(|((low, high), unit)| (low / unit, high / unit))
            .collect();
        let constraints: Vec<_> = (1..self.weights.len()).map(function).collect();
        let tolerances = slsqp::StopTols {
            xtol_abs: vec![1e-8; from.len()],
            ..slsqp::StopTols::default()
        };
        // However it ends, every point that it tried has been offered.
        let _ = slsqp::minimize(
            function(0),
            &scaled,
            &bounds,
            &constraints,
            (),
            EVALUATIONS_PER_ROUND,
            Some(tolerances),
        );
    }

    /// Steps along each axis, which gets off a saddle, a kink or a flat start.
    fn probe(&self) {
        let from = self.best.borrow().clone();
        for (axis, by) in
            (0..from.len()).flat_map(|axis| [0.5, -0.5, 0.01, -0.01].map(|by| (axis, by)))
        {
            self.offer(self.moved(&from, axis, by));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

    fn solve(
        mut evaluate: impl FnMut(&[f64]) -> Vec<f64>,
        bounds: &[(f64, f64)],
        start: &[f64],
    ) -> Result<Vec<f64>, Failure> {
        Constrained {
            evaluate: &mut evaluate,
            bounds,
        }
        .minimise(start)
        .map(|(point, _)| point)
    }

    #[test]
    fn hock_and_schittkowskis_problem_71_is_solved() {
        // Source: Hock and Schittkowski, Test Examples for Nonlinear Programming Codes.
        let evaluate = |x: &[f64]| {
            let sphere = x.iter().map(|x| x * x).sum::<f64>() - 40.0;
            vec![
                x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2],
                25.0 - x.iter().product::<f64>(),
                sphere,
                -sphere,
            ]
        };
        let found = solve(evaluate, &[(1.0, 5.0); 4], &[1.0, 5.0, 5.0, 1.0]).unwrap();
        assert!(
            found
                .iter()
                .zip([1.0, 4.7429996, 3.8211500, 1.3794083])
                .all(|(x, known)| (x - known).abs() < 1e-4),
            "{found:?}"
        );
    }

    #[test]
    fn a_linear_programme_far_from_its_start_is_solved() {
        // The two constraints meet at (200,000, 600,000).
        let found = solve(
            |x| {
                vec![
                    -3.0 * x[0] - 5.0 * x[1],
                    2.0 * x[1] - 1.2e6,
                    3.0 * x[0] + 2.0 * x[1] - 1.8e6,
                ]
            },
            &[(0.0, f64::INFINITY); 2],
            &[0.0, 0.0],
        )
        .unwrap();
        assert!(
            (found[0] - 2e5).abs() < 0.1 && (found[1] - 6e5).abs() < 0.1,
            "{found:?}"
        );
    }

    #[test]
    fn no_answer_is_made_up() {
        assert!(matches!(
            solve(|x| vec![x[0], x[0] * x[0] + 1.0], &[FREE], &[3.0]),
            Err(Failure::Infeasible(0))
        ));
        assert!(matches!(
            solve(|x| vec![-x[0]], &[FREE], &[1.0]),
            Err(Failure::Unbounded | Failure::NotConverged)
        ));
        assert_eq!(
            solve(|x| vec![libm::log(x[0])], &[FREE], &[-1.0]),
            Err(Failure::NoValueAtStart)
        );
    }
}
