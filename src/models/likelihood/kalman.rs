//! The likelihood of a panel of yields under a sum of Gaussian factors, by Kalman's filter.
//!
//! Each yield is the model's plus independent noise, so the yields of a date can be taken one at a
//! time. No matrix is inverted, and a missing yield is simply passed over.

use crate::models::dynamics::{Affine, Factors, GaussianFactor, LinearStep, MOST_FACTORS, Scheme};
use std::array::from_fn;
use std::f64::consts::TAU;

#[derive(Clone, Copy)]
pub struct ObservedYields<'a> {
    pub tenors: &'a [f64],
    /// There is a row for each date, with an entry for each tenor.
    pub rows: &'a [Vec<Option<f64>>],
    /// These are the times from each date to the next.
    pub years: &'a [f64],
}

/// What is known once the yields of a date are in.
#[derive(Clone, Copy, Debug)]
pub struct Filtered {
    pub factors: Factors,
    pub log_density: f64,
}

/// Filters real-world `factors` from yields whose noise has the standard deviation `noise`.
pub fn filter(
    factors: &[GaussianFactor],
    loadings: &[Affine],
    noise: f64,
    yields: ObservedYields,
) -> Vec<Filtered> {
    // A size that is known when compiling keeps the small matrices in registers.
    match factors.len() {
        1 => filter_of_size::<1>(factors, loadings, noise, yields),
        2 => filter_of_size::<2>(factors, loadings, noise, yields),
        _ => filter_of_size::<MOST_FACTORS>(factors, loadings, noise, yields),
    }
}

fn filter_of_size<const N: usize>(
    factors: &[GaussianFactor],
    loadings: &[Affine],
    noise: f64,
    yields: ObservedYields,
) -> Vec<Filtered> {
    let noise_variance = noise.powi(2);
    let mut state = State::<N>::stationary(factors);
    let mut step_length = f64::NAN;
    let mut steps = [LinearStep::default(); N];
    let mut filtered = Vec::with_capacity(yields.rows.len());

    let years_before = [&0.0].into_iter().chain(yields.years);
    for (row, years) in yields.rows.iter().zip(years_before) {
        if *years != step_length {
            step_length = *years;
            steps = from_fn(|i| factors[i].linear_step(step_length, Scheme::Exact));
        }
        state.predict(&steps);
        let log_density = state.observe(row, loadings, noise_variance);
        filtered.push(Filtered {
            factors: from_fn(|i| state.mean.get(i).copied().unwrap_or(0.0)),
            log_density,
        });
    }
    filtered
}

/// The normal distribution of the factors, given the yields so far.
struct State<const N: usize> {
    mean: [f64; N],
    covariance: [[f64; N]; N],
}

impl<const N: usize> State<N> {
    fn stationary(factors: &[GaussianFactor]) -> Self {
        let variance = |i: usize| factors[i].volatility.powi(2) / (2.0 * factors[i].speed);
        Self {
            mean: from_fn(|i| factors[i].level),
            covariance: from_fn(|i| from_fn(|j| if i == j { variance(i) } else { 0.0 })),
        }
    }

    /// Moves on to the next date.
    #[inline(always)]
    fn predict(&mut self, steps: &[LinearStep; N]) {
        for (i, step) in steps.iter().enumerate() {
            self.mean[i] = step.keep * self.mean[i] + step.shift;
            self.covariance[i] = from_fn(|j| {
                let added = if i == j { step.sd * step.sd } else { 0.0 };
                self.covariance[i][j] * (step.keep * steps[j].keep) + added
            });
        }
    }

    /// Takes in the yields of one date, and returns their log density.
    #[inline(always)]
    fn observe(&mut self, row: &[Option<f64>], loadings: &[Affine], noise_variance: f64) -> f64 {
        // The variances are multiplied up, as ratios to the noise, so as to take few logarithms.
        let mut variance_ratios = 1.0;
        let mut squares = 0.0;

        for (observed, loading) in row.iter().zip(loadings) {
            let Some(observed) = observed else { continue };
            let loaded =
                |vector: &[f64; N]| (0..N).map(|i| vector[i] * loading.slopes[i]).sum::<f64>();
            let with_yield: [f64; N] = from_fn(|i| loaded(&self.covariance[i]));
            let variance = loaded(&with_yield) + noise_variance;
            let innovation = observed - loading.intercept - loaded(&self.mean);
            let precision = variance.recip();

            self.mean = from_fn(|i| self.mean[i] + with_yield[i] * (innovation * precision));
            self.covariance = from_fn(|i| {
                from_fn(|j| self.covariance[i][j] - with_yield[i] * with_yield[j] * precision)
            });
            variance_ratios *= variance / noise_variance;
            squares += innovation * innovation * precision;
        }

        let count = row.iter().flatten().count() as f64;
        let log_variances = libm::log(variance_ratios) + count * libm::log(TAU * noise_variance);
        -0.5 * (squares + log_variances)
    }
}
