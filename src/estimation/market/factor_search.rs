//! The search for the factors and the parameters that bring a model closest to a curve.
//!
//! Many sets of values give nearly one curve, so the error has long valleys. Each of the model's
//! starts gets a short search, and the best few go on.

use super::quoted_curve::Market;
use crate::estimation::plan::FitPlan;
use crate::math::linear::dot;
use crate::math::search::{self, Bounded};
use crate::models::{FactorFit, Parameters};
use rayon::prelude::*;

/// Each round keeps so many searches, and gives each so many iterations for each free value.
const ROUNDS: [(usize, usize); 2] = [(usize::MAX, 8), (2, 80)];
const TOLERANCE: f64 = 1e-9;

/// Gives the best values, and the names of those that ended at an edge of their range.
///
/// Every parameter without a range must be fixed.
pub fn run(
    plan: &FitPlan,
    fit: &dyn FactorFit,
    market: &Market,
) -> (Parameters, Vec<&'static str>) {
    let with_range =
        |index: usize| fit.ranges()[index].map(|[low, high]| (index, Bounded { low, high }));
    let free: Vec<(usize, Bounded)> = plan.free().into_iter().filter_map(with_range).collect();
    let parameters_at = |point: &[f64]| {
        let mut values = plan.with_fixed(&vec![0.0; plan.fixed.len()]);
        for ((index, range), angle) in free.iter().zip(point) {
            values[*index] = range.value(*angle);
        }
        Parameters {
            values,
            risk_neutral: true,
            ..Parameters::default()
        }
    };

    let maturities: Vec<f64> = market.quotes.iter().map(|quote| quote.maturity).collect();
    let errors_in_basis_points = |point: &[f64]| -> Vec<f64> {
        let process = plan.model.process(&parameters_at(point));
        let error = |years: &f64| {
            process.zero_yield(*years).unwrap_or(f64::NAN) - market.curve.zero(*years)
        };
        maturities.iter().map(|years| 1e4 * error(years)).collect()
    };

    let ends = [0.0, market.curve.last_maturity()].map(|years| market.curve.zero(years));
    let point_of = |guess: &Vec<f64>| -> Vec<f64> {
        let start = plan.starting_values(guess);
        free.iter()
            .map(|(index, range)| range.angle(start[*index]))
            .collect()
    };
    let mut points: Vec<Vec<f64>> = fit
        .starting_values(ends[0], ends[1])
        .iter()
        .map(point_of)
        .collect();
    for (kept, patience) in ROUNDS {
        points.truncate(kept);
        let improve = |start: &Vec<f64>| {
            let point =
                search::least_squares_for(&errors_in_basis_points, start, TOLERANCE, patience)
                    .point;
            let errors = errors_in_basis_points(&point);
            (dot(&errors, &errors).min(f64::INFINITY), point)
        };
        let mut reached: Vec<_> = points.par_iter().map(improve).collect();
        reached.sort_by(|a, b| a.0.total_cmp(&b.0));
        points = reached.into_iter().map(|(_, point)| point).collect();
    }

    let parameters = parameters_at(&points[0]);
    let at_edge = free
        .iter()
        .filter(|(index, range)| range.is_at_edge(parameters.values[*index]));
    let names = at_edge
        .map(|(index, _)| plan.model.parameters()[*index].name)
        .collect();
    (parameters, names)
}
