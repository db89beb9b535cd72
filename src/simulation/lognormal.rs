//! Paths of a lognormal model that is fitted to a curve.
//!
//! The Gaussian state takes exact steps. The rate's scale comes from a lattice on the same times, which discounts
//! as the paths do, so their mean deflator is the curve's.

use super::{Kernel, Moving, Supply, parts};
use crate::math::elementary::{exp, minus_ln};
use crate::math::random::Streams;
use crate::math::simd::{Isa, LANES, Lanes};
use crate::models::{
    Diffusion, Fineness, GaussianFactor, Lattice, LinearStep, Link, Lognormal, Scheme,
};
use std::sync::Arc;

const PARTS_A_YEAR: f64 = 24.0;

pub struct Scales {
    model: Lognormal,
    /// The logarithm of the scale and the volatility, for each part of a step and for one past the horizon.
    by_part: Vec<(f64, f64)>,
}

impl Scales {
    pub fn fitted(state: &Diffusion, model: &Lognormal, times: &[f64], lengths: &[f64]) -> Self {
        let cut = |(start, years): (&f64, &f64)| {
            let (start, years, count) = (*start, *years, parts(*years, PARTS_A_YEAR));
            (0..count).map(move |part| start + years * part as f64 / count as f64)
        };
        let horizon = times[times.len() - 1];
        let fine: Vec<f64> = times
            .iter()
            .zip(lengths)
            .flat_map(cut)
            .chain([horizon, horizon + 1e-3])
            .collect();
        let volatilities: Vec<f64> = fine
            .windows(2)
            .map(|pair| model.volatility_at((pair[0] + pair[1]) / 2.0))
            .collect();
        let lattice = Lattice::on_times(
            state,
            Link::Lognormal(model.clone()),
            fine,
            horizon / 4.0,
            Fineness::PRICES.states,
        );
        Self {
            model: model.clone(),
            by_part: lattice.fitted().iter().copied().zip(volatilities).collect(),
        }
    }

    pub fn first_rate(&self) -> f64 {
        self.model.curve.forward(0.0)
    }

    #[inline(always)]
    fn rates(&self, part: usize, states: &Lanes) -> Lanes {
        let ((ln_scale, volatility), mut rates) = (self.by_part[part], Lanes::default());
        for lane in 0..LANES {
            rates.0[lane] = exp(volatility.mul_add(states.0[lane], ln_scale));
        }
        if self.model.annual {
            for rate in &mut rates.0 {
                *rate = -minus_ln(1.0 + *rate);
            }
        }
        rates
    }
}

pub struct Stepper {
    scales: Arc<Scales>,
    step: LinearStep,
    years: f64,
    parts: usize,
    parts_done: usize,
    streams: Streams,
    normals: Supply,
    isa: Isa,
}

impl Stepper {
    pub fn new(scales: Arc<Scales>, streams: Streams, isa: Isa) -> Self {
        let normals = Supply::of(Streams::normals);
        Self {
            scales,
            step: LinearStep::default(),
            years: 0.0,
            parts: 1,
            parts_done: 0,
            streams,
            normals,
            isa,
        }
    }
}

impl Kernel for Stepper {
    fn set_length(&mut self, years: f64) {
        self.parts = parts(years, PARTS_A_YEAR);
        self.years = years / self.parts as f64;
        self.step = GaussianFactor::new(&[self.scales.model.speed, 0.0, 1.0], 0.0)
            .linear_step(self.years, Scheme::Exact);
    }

    fn advance(&mut self, moving: &mut Moving, steps: usize) {
        let (scales, step, years) = (&*self.scales, self.step, self.years);
        for part in self.parts_done..self.parts_done + steps * self.parts {
            let [draws] = self.normals.take(&mut self.streams);
            self.isa.run(
                #[inline(always)]
                || {
                    let before = scales.rates(part, &moving.state);
                    for lane in 0..LANES {
                        moving.state.0[lane] = step
                            .keep
                            .mul_add(moving.state.0[lane], step.sd * draws.0[lane]);
                    }
                    let after = scales.rates(part, &moving.state);
                    for lane in 0..LANES {
                        moving.integral.0[lane] += 0.5 * years * (before.0[lane] + after.0[lane]);
                    }
                },
            );
            self.parts_done += 1;
        }
        if self.parts_done > 0 {
            moving.rate = self.isa.run(
                #[inline(always)]
                || scales.rates(self.parts_done, &moving.state),
            );
        }
    }
}
