//! Steps of a rate whose volatility is a power of its height above a floor.
//!
//! No exact draw exists in general. Each short part of a step is lognormal, with the right mean and variance, so the
//! rate never crosses its floor and nothing is clipped. For Dothan that is exact.

use super::{Kernel, Moving, Supply, parts};
use crate::math::decay;
use crate::math::elementary::{exp, minus_ln};
use crate::math::random::Streams;
use crate::math::simd::{Isa, LANES, Lanes};
use crate::models::Diffusion;

const PARTS_A_YEAR: f64 = 96.0;
const TINY: f64 = 1e-200;

#[derive(Default)]
struct Terms {
    floor: Lanes,
    keep: Lanes,
    shift: Lanes,
    /// Of the price of risk, and of the variance, for each unit of the height's power.
    risk: Lanes,
    variance: Lanes,
    exponent: Lanes,
    years: f64,
}

pub struct Power {
    states: Vec<Diffusion>,
    parts: usize,
    terms: Terms,
    streams: Streams,
    normals: Supply,
    isa: Isa,
}

impl Power {
    pub fn new(states: Vec<Diffusion>, streams: Streams, isa: Isa) -> Self {
        Self {
            states,
            parts: 1,
            terms: Terms::default(),
            streams,
            normals: Supply::of(Streams::normals),
            isa,
        }
    }
}

impl Kernel for Power {
    fn set_length(&mut self, years: f64) {
        self.parts = parts(years, PARTS_A_YEAR);
        let (years, states) = (years / self.parts as f64, &self.states);
        let (floor, b) = (
            |s: &Diffusion| s.floor.unwrap_or(0.0),
            |s: &Diffusion| years * decay::average(s.speed * years),
        );
        let diffusing =
            |s: &Diffusion| years * decay::average((2.0 - 2.0 * s.exponent) * s.speed * years);
        self.terms = Terms {
            floor: Lanes::of(states, floor),
            keep: Lanes::of(states, |s| libm::exp(-s.speed * years)),
            shift: Lanes::of(states, |s| (s.pull - s.speed * floor(s)) * b(s)),
            risk: Lanes::of(states, |s| s.risk_price * s.volatility * b(s)),
            variance: Lanes::of(states, |s| s.volatility.powi(2) * diffusing(s)),
            exponent: Lanes::of(states, |s| s.exponent),
            years,
        };
    }

    fn advance(&mut self, moving: &mut Moving, steps: usize) {
        let priced = self.states[0].risk_price != 0.0;
        for _ in 0..steps * self.parts {
            let ([draws], terms) = (self.normals.take(&mut self.streams), &self.terms);
            self.isa.run(
                #[inline(always)]
                || step(terms, priced, moving, draws),
            );
        }
        moving.rate = moving.state;
    }
}

#[inline(always)]
fn step(terms: &Terms, priced: bool, moving: &mut Moving, draws: &Lanes) {
    let (mut rates, mut integrals, mut premium) = (moving.state, moving.integral, Lanes::default());
    if priced {
        for lane in 0..LANES {
            let height = (rates.0[lane] - terms.floor.0[lane]).max(TINY);
            premium.0[lane] = terms.risk.0[lane] * exp(-terms.exponent.0[lane] * minus_ln(height));
        }
    }
    let (mut means, mut ratios) = (Lanes::default(), Lanes::default());
    for lane in 0..LANES {
        let kept = terms.keep.0[lane] * (rates.0[lane] - terms.floor.0[lane]).max(0.0);
        let mean = (kept + terms.shift.0[lane] - premium.0[lane]).max(TINY);
        let power =
            exp(2.0 * (minus_ln(mean) - terms.exponent.0[lane] * minus_ln(0.5 * (kept + mean))));
        (means.0[lane], ratios.0[lane]) = (mean, (terms.variance.0[lane] * power).min(1e100));
    }
    for lane in 0..LANES {
        // The variance over the squared mean gives the logarithm's. From an exponent of 1 it is that already.
        let ratio = ratios.0[lane];
        let matched = if ratio < 1e-5 {
            ratio * (1.0 - 0.5 * ratio)
        } else {
            -minus_ln(1.0 + ratio)
        };
        let variance = if terms.exponent.0[lane] < 1.0 {
            matched
        } else {
            ratio
        };
        let growth = exp(variance.sqrt().mul_add(draws.0[lane], -0.5 * variance));
        let next = means.0[lane].mul_add(growth, terms.floor.0[lane]);
        integrals.0[lane] += 0.5 * terms.years * (rates.0[lane] + next);
        rates.0[lane] = next;
    }
    (moving.state, moving.integral) = (rates, integrals);
}

/// Plain Euler steps with full truncation (Lord, Koekkoek and van Dijk, 2010): the state may pass below the floor,
/// and the rate is then the floor. Setting the state itself back would add to the mean at every crossing.
pub struct Truncated {
    states: Vec<Diffusion>,
    years: f64,
    streams: Streams,
    normals: Supply,
}

impl Truncated {
    pub fn new(states: Vec<Diffusion>, streams: Streams) -> Self {
        Self {
            states,
            years: 0.0,
            streams,
            normals: Supply::of(Streams::normals),
        }
    }
}

impl Kernel for Truncated {
    fn set_length(&mut self, years: f64) {
        self.years = years;
    }

    fn advance(&mut self, moving: &mut Moving, steps: usize) {
        for _ in 0..steps {
            let [draws] = self.normals.take(&mut self.streams);
            for (lane, state) in (0..LANES).zip(self.states.iter().cycle()) {
                let rate = moving.rate.0[lane];
                let shock = state.local_volatility(rate) * self.years.sqrt() * draws.0[lane];
                moving.state.0[lane] += state.drift(rate) * self.years + shock;
                moving.rate.0[lane] =
                    moving.state.0[lane].max(state.floor.unwrap_or(f64::NEG_INFINITY));
                moving.integral.0[lane] += 0.5 * self.years * (rate + moving.rate.0[lane]);
            }
        }
    }
}
