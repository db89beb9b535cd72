//! Steps of a positive rate whose drift bends.
//!
//! A substep drifts for half its length, takes a lognormal shock with no drift, and drifts again.
//! The drift's own slope damps each half, so that a steep drift does not overshoot.

use super::common::{DrawBuffer, FactorPaths, Kernel, substeps};
use crate::math::elementary::{exp, minus_ln};
use crate::math::random::Streams;
use crate::math::simd::{Isa, LANES, Lanes};
use crate::models::{Bend, Diffusion};

const SUBSTEPS_A_YEAR: f64 = 96.0;
/// Rates stay above this, so that they have a logarithm.
const TINY: f64 = 1e-12;
/// A rate that runs away stops at 5,000%, as the lattice's states do.
const HIGHEST_RATE: f64 = 50.0;

pub struct Nonlinear {
    terms: Terms,
    substeps: usize,
    years: f64,
    streams: Streams,
    normals: DrawBuffer,
    isa: Isa,
}

/// The lanes' parameters.
struct Terms {
    inverse: Lanes,
    pull: Lanes,
    speed: Lanes,
    square: Lanes,
    volatility: Lanes,
    exponent: Lanes,
    risk_price: Lanes,
}

impl Nonlinear {
    pub fn new(states: &[Diffusion], streams: Streams, isa: Isa) -> Self {
        let bend = |state: &Diffusion| state.bend.unwrap_or_default();
        let terms = Terms {
            inverse: Lanes::of(states, |state| bend(state).inverse),
            pull: Lanes::of(states, |state| state.pull),
            speed: Lanes::of(states, |state| state.speed),
            square: Lanes::of(states, |state| bend(state).square),
            volatility: Lanes::of(states, |state| state.volatility),
            exponent: Lanes::of(states, |state| state.exponent),
            risk_price: Lanes::of(states, |state| state.risk_price),
        };
        Self {
            terms,
            substeps: 1,
            years: 0.0,
            streams,
            normals: DrawBuffer::of(Streams::normals),
            isa,
        }
    }
}

impl Kernel for Nonlinear {
    fn set_length(&mut self, years: f64) {
        self.substeps = substeps(years, SUBSTEPS_A_YEAR);
        self.years = years / self.substeps as f64;
    }

    fn advance(&mut self, paths: &mut FactorPaths, steps: usize) {
        for _ in 0..steps * self.substeps {
            let [draws] = self.normals.take(&mut self.streams);
            let (terms, years) = (&self.terms, self.years);
            self.isa.run(
                #[inline(always)]
                || step(terms, years, paths, draws),
            );
        }
        paths.rate = paths.state;
    }
}

#[inline(always)]
fn drift_for(terms: &Terms, years: f64, rates: &mut Lanes) {
    for lane in 0..LANES {
        let rate = rates.0[lane];
        let reciprocal = rate.max(Bend::LOWEST_RATE).recip();
        let inverse = terms.inverse.0[lane] * reciprocal;
        let square = terms.square.0[lane] * rate;
        let drift = inverse + terms.pull.0[lane] + (square - terms.speed.0[lane]) * rate;
        let slope = 2.0 * square - terms.speed.0[lane] - inverse * reciprocal;
        let next = rate + drift * years / (1.0 - 0.5 * slope * years).max(0.5);
        rates.0[lane] = next.clamp(TINY, HIGHEST_RATE);
    }
}

#[inline(always)]
fn step(terms: &Terms, years: f64, paths: &mut FactorPaths, draws: &Lanes) {
    let mut rates = paths.state;
    drift_for(terms, years / 2.0, &mut rates);

    let root_years = years.sqrt();
    for lane in 0..LANES {
        let rate = rates.0[lane];
        let power = exp((1.0 - terms.exponent.0[lane]) * minus_ln(rate));
        let ratio = (terms.volatility.0[lane] * power).powi(2) * years;
        // This variance of the logarithm gives the rate itself the model's variance.
        let variance = if terms.exponent.0[lane] < 1.0 && ratio > 1e-5 {
            -minus_ln(1.0 + ratio)
        } else {
            ratio
        };
        let draw = draws.0[lane] - terms.risk_price.0[lane] * root_years;
        rates.0[lane] = rate * exp(variance.sqrt().mul_add(draw, -0.5 * variance));
    }

    drift_for(terms, years / 2.0, &mut rates);
    for lane in 0..LANES {
        paths.integral.0[lane] += 0.5 * years * (paths.state.0[lane] + rates.0[lane]);
    }
    paths.state = rates;
}
