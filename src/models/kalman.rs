//! The likelihood of a panel of yields under a sum of Vasicek factors, by Kalman's filter.
//!
//! Each yield is the model's plus independent noise, so the yields of a date can be taken one at a time: no matrix
//! is inverted, and a missing yield is simply passed over. The factors start in their stationary distribution.

use super::{Affine, Factors, GaussianFactor, MOST_FACTORS, Scheme};
use std::f64::consts::TAU;

#[derive(Clone, Copy)]
pub struct ObservedYields<'a> {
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

pub fn filter(
    models: &[GaussianFactor],
    loadings: &[Affine],
    noise: f64,
    yields: ObservedYields,
) -> Vec<Filtered> {
    match models.len() {
        1 => run::<1>(models, loadings, noise, yields),
        2 => run::<2>(models, loadings, noise, yields),
        _ => run::<MOST_FACTORS>(models, loadings, noise, yields),
    }
}

fn run<const N: usize>(
    models: &[GaussianFactor],
    loadings: &[Affine],
    noise: f64,
    yields: ObservedYields,
) -> Vec<Filtered> {
    use std::array::from_fn;
    let noise = noise.powi(2);
    let mut state: [f64; N] = from_fn(|i| models[i].level);
    let stationary = |i: usize| models[i].volatility.powi(2) / (2.0 * models[i].speed);
    let mut covariance: [[f64; N]; N] =
        from_fn(|i| from_fn(|j| if i == j { stationary(i) } else { 0.0 }));
    let (mut length, mut steps) = (f64::NAN, [(1.0, 0.0, 0.0); N]);
    let date = |(row, years): (&Vec<Option<f64>>, &f64)| {
        if *years != length {
            length = *years;
            steps = from_fn(|i| models[i].linear_step(length, Scheme::Exact))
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
            .zip(loadings)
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
