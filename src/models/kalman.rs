//! The likelihood of a panel of yields under a sum of Vasicek factors, by Kalman's filter.
//!
//! Each yield is the model's plus independent noise, so the yields of a date can be taken one at a time: no matrix
//! is inverted, and a missing yield is simply passed over. The factors start in their stationary distribution.

use super::multi_factor::factors;
use super::vasicek::Sum;
use super::{Affine, Factors, MOST_FACTORS, Process, Scheme};
use std::f64::consts::TAU;

#[derive(Clone, Copy)]
pub struct Yields<'a> {
    pub tenors: &'a [f64],
    pub rows: &'a [Vec<Option<f64>>],
    /// From each date to the next.
    pub years: &'a [f64],
}

/// What is known once the yields of a date are in.
#[derive(Clone, Copy, Debug)]
pub struct Filtered {
    pub factors: Factors,
    pub log_density: f64,
}

pub fn loadings(params: &[f64], tenors: &[f64]) -> Vec<Affine> {
    let model = Sum(factors(params, true));
    tenors
        .iter()
        .map(|tenor| model.future_yield(0.0, *tenor).unwrap_or_default())
        .collect()
}

pub fn filter(params: &[f64], yields: Yields) -> Vec<Filtered> {
    match factors(params, false).len() {
        1 => run::<1>(params, yields),
        2 => run::<2>(params, yields),
        _ => run::<MOST_FACTORS>(params, yields),
    }
}

fn run<const N: usize>(params: &[f64], yields: Yields) -> Vec<Filtered> {
    use std::array::from_fn;
    let (models, loadings) = (factors(params, false), loadings(params, yields.tenors));
    let noise = params[params.len() - 1].powi(2);
    let mut state: [f64; N] = from_fn(|i| models[i].0.level);
    let stationary = |i: usize| models[i].0.volatility.powi(2) / (2.0 * models[i].0.speed);
    let mut covariance: [[f64; N]; N] =
        from_fn(|i| from_fn(|j| if i == j { stationary(i) } else { 0.0 }));
    let (mut length, mut steps) = (f64::NAN, [(1.0, 0.0, 0.0); N]);
    let date = |(row, years): (&Vec<Option<f64>>, &f64)| {
        if *years != length {
            length = *years;
            steps = from_fn(|i| models[i].0.linear_step(length, Scheme::Exact))
                .map(|s| (s.keep, s.shift, s.sd * s.sd));
        }
        for (i, (keep, shift, variance)) in steps.into_iter().enumerate() {
            state[i] = keep * state[i] + shift;
            covariance[i] = from_fn(|j| {
                covariance[i][j] * (keep * steps[j].0) + if i == j { variance } else { 0.0 }
            });
        }
        // The variances are multiplied up, as ratios to the noise, to take few logarithms.
        let (mut ratios, mut total) = (1.0, 0.0);
        for (observed, loading) in row
            .iter()
            .zip(&loadings)
            .filter_map(|(y, loading)| Some(((*y)?, loading)))
        {
            let along =
                |vector: &[f64; N]| (0..N).map(|i| vector[i] * loading.slopes[i]).sum::<f64>();
            let pull: [f64; N] = from_fn(|i| along(&covariance[i]));
            let (variance, surprise) = (
                along(&pull) + noise,
                observed - loading.intercept - along(&state),
            );
            let precision = variance.recip();
            state = from_fn(|i| state[i] + pull[i] * (surprise * precision));
            covariance = from_fn(|i| from_fn(|j| covariance[i][j] - pull[i] * pull[j] * precision));
            ratios *= variance / noise;
            total += surprise * surprise * precision;
        }
        total += libm::log(ratios) + row.iter().flatten().count() as f64 * libm::log(TAU * noise);
        Filtered {
            factors: from_fn(|i| state.get(i).copied().unwrap_or(0.0)),
            log_density: -0.5 * total,
        }
    };
    yields
        .rows
        .iter()
        .zip([&0.0].into_iter().chain(yields.years))
        .map(date)
        .collect()
}
