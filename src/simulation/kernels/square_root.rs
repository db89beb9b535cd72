//! Exact steps of CIR above any floor, whether or not Feller's condition holds.
//!
//! The next rate is a scaled noncentral chi-squared. That is a gamma variable plus one with no
//! degrees of freedom, and with E exponential the second is (z + √(λ − 2E))² + z′², or 0 where
//! λ < 2E. So no Poisson draw is needed, and every lane does the same work. The gamma is drawn by
//! Marsaglia and Tsang's (2000) method.

use super::common::{DrawBuffer, FactorPaths, Kernel, substeps};
use crate::math::decay;
use crate::math::elementary::{exp, minus_ln};
use crate::math::random::Streams;
use crate::math::simd::{Isa, LANES, Lanes};
use crate::models::Diffusion;

/// The rate is exact at any step. Its integral is not, so a long step is cut into substeps.
const SUBSTEPS_A_YEAR: f64 = 12.0;
/// From this shape on, fewer than one draw in 10⁸ would be rejected, and rounding would decide
/// which.
const ALWAYS_ACCEPTED: f64 = 1e7;

/// The terms of a substep, for one lane as numbers or for all as `Lanes`.
#[derive(Clone, Copy, Default)]
struct Terms<T = Lanes> {
    floor: T,
    keep: T,
    /// This is the square root of the chi-squared's scale.
    sd: T,
    /// This is the gamma's shape less 1/3, or 0 where no draw is tested.
    shape: T,
    slope: T,
    /// This turns an accepted cube into a rate.
    unit: T,
    /// A shape below 1 is raised by 1, and the draw is shrunk by exp(−E/shape). This is 1/shape in
    /// that case, and 0 otherwise.
    shrink: T,
    area_weight: T,
    area_shift: T,
}

impl Terms<f64> {
    fn of(state: &Diffusion, years: f64) -> Self {
        let floor = state.floor.unwrap_or(0.0);
        let pull = (state.pull - state.speed * floor).max(0.0);
        let x = state.speed * years;
        let keep = libm::exp(-x);
        let drifting = years * decay::average(x);
        let variance = state.volatility.powi(2);

        let shape = if variance > 0.0 {
            2.0 * pull / variance
        } else {
            f64::INFINITY
        };
        let raise = if shape < 1.0 { 2.0 / 3.0 } else { -1.0 / 3.0 };

        // These weights give the integral its exact mean. Half of its variance between the two ends
        // is taken off, which makes the deflator its expectation given those ends.
        let weight = drifting / (1.0 + keep);
        let area_weight = weight - variance * years.powi(3) / 48.0;
        let area_shift =
            pull * (years * years * decay::drift(x) - weight * drifting) + floor * years;

        Self {
            floor,
            keep,
            sd: (variance * drifting / 4.0).sqrt(),
            shape: if shape < ALWAYS_ACCEPTED {
                shape + raise
            } else {
                0.0
            },
            slope: (9.0 * (shape + raise)).sqrt().recip(),
            unit: drifting * (pull + raise * variance / 2.0),
            shrink: if shape < 1.0 {
                shape.max(1e-300).recip()
            } else {
                0.0
            },
            area_weight,
            area_shift,
        }
    }
}

pub struct SquareRoot {
    states: Vec<Diffusion>,
    substeps_a_year: f64,
    substeps: usize,
    terms: Terms,
    streams: Streams,
    /// A rejected draw is replaced from here, so that the other lanes keep their draws.
    spare: Streams,
    normals: DrawBuffer,
    exponentials: DrawBuffer,
    isa: Isa,
}

impl SquareRoot {
    pub fn new(
        states: Vec<Diffusion>,
        speed: f64,
        streams: Streams,
        spare: Streams,
        isa: Isa,
    ) -> Self {
        Self {
            states,
            substeps_a_year: SUBSTEPS_A_YEAR * (speed.abs() / 3.0).clamp(1.0, 20.0),
            substeps: 1,
            terms: Terms::default(),
            streams,
            spare,
            normals: DrawBuffer::of(Streams::normals),
            exponentials: DrawBuffer::of(Streams::exponentials),
            isa,
        }
    }
}

impl Kernel for SquareRoot {
    fn set_length(&mut self, years: f64) {
        self.substeps = substeps(years, self.substeps_a_year);
        let years = years / self.substeps as f64;
        let by_lane: Vec<Terms<f64>> = self
            .states
            .iter()
            .map(|state| Terms::of(state, years))
            .collect();
        self.terms = Terms {
            floor: Lanes::of(&by_lane, |terms| terms.floor),
            keep: Lanes::of(&by_lane, |terms| terms.keep),
            sd: Lanes::of(&by_lane, |terms| terms.sd),
            shape: Lanes::of(&by_lane, |terms| terms.shape),
            slope: Lanes::of(&by_lane, |terms| terms.slope),
            unit: Lanes::of(&by_lane, |terms| terms.unit),
            shrink: Lanes::of(&by_lane, |terms| terms.shrink),
            area_weight: Lanes::of(&by_lane, |terms| terms.area_weight),
            area_shift: Lanes::of(&by_lane, |terms| terms.area_shift),
        };
    }

    fn advance(&mut self, paths: &mut FactorPaths, steps: usize) {
        for _ in 0..steps * self.substeps {
            let normals = self.normals.take(&mut self.streams);
            let exponentials = self.exponentials.take(&mut self.streams);
            let terms = &self.terms;
            let spare = &mut self.spare;
            self.isa.run(
                #[inline(always)]
                || step(terms, paths, normals, exponentials, spare),
            );
        }
        paths.rate = paths.state;
    }
}

/// Gives the cube that stands for a gamma draw, or −1 if it is rejected.
#[inline(always)]
fn trial(shape: f64, slope: f64, normal: f64, exponential: f64) -> f64 {
    let root = slope.mul_add(normal, 1.0);
    let cube = root * root * root;
    let margin = shape.mul_add(
        1.0 - cube - minus_ln(cube.max(1e-300)),
        (0.5 * normal).mul_add(normal, exponential),
    );
    if (margin >= 0.0) & (root > 0.0) {
        cube
    } else {
        -1.0
    }
}

#[inline(always)]
fn step(
    terms: &Terms,
    paths: &mut FactorPaths,
    normals: &[Lanes; 3],
    exponentials: &[Lanes; 3],
    spare: &mut Streams,
) {
    let mut cubes = Lanes::default();
    let mut rejected = false;
    for lane in 0..LANES {
        cubes.0[lane] = trial(
            terms.shape.0[lane],
            terms.slope.0[lane],
            normals[0].0[lane],
            exponentials[0].0[lane],
        );
        rejected |= cubes.0[lane] < 0.0;
    }

    for lane in (0..LANES).take_while(|_| rejected) {
        // Parameters that have overflowed would be rejected for ever.
        while cubes.0[lane] < 0.0 && terms.slope.0[lane].is_finite() {
            let (normal, exponential) = spare.normal_and_exponential(lane);
            cubes.0[lane] = trial(
                terms.shape.0[lane],
                terms.slope.0[lane],
                normal,
                exponential,
            );
        }
    }

    let mut rates = paths.state;
    let mut integrals = paths.integral;
    for lane in 0..LANES {
        let rate = rates.0[lane] - terms.floor.0[lane];
        let sd = terms.sd.0[lane];
        let gamma = terms.unit.0[lane]
            * cubes.0[lane]
            * exp(-terms.shrink.0[lane] * exponentials[1].0[lane]);
        let left = terms.keep.0[lane].mul_add(rate, -2.0 * sd * sd * exponentials[2].0[lane]);
        let along = sd.mul_add(normals[1].0[lane], left.abs().sqrt());
        let across = sd * normals[2].0[lane];
        let noncentral = if left < 0.0 {
            0.0
        } else {
            along.mul_add(along, across * across)
        };

        let next = gamma + noncentral;
        integrals.0[lane] +=
            terms.area_weight.0[lane].mul_add(rate + next, terms.area_shift.0[lane]);
        rates.0[lane] = next + terms.floor.0[lane];
    }
    paths.state = rates;
    paths.integral = integrals;
}
