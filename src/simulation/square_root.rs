//! Exact steps of CIR, whether or not Feller's condition holds.
//!
//! The next rate is a scaled noncentral chi-squared. That is a gamma variable plus one with no degrees of freedom,
//! and with E exponential the second is (z + √(λ − 2E))² + z′², or 0 where λ < 2E. So no Poisson draw is needed,
//! and every lane does the same work. The gamma is Marsaglia and Tsang's (2000).

use super::{Kernel, Moving, Supply, parts};
use crate::math::decay;
use crate::math::elementary::{exp, minus_ln};
use crate::math::random::Streams;
use crate::math::simd::{Isa, LANES, Lanes};
use crate::models::Diffusion;

/// The rate is exact at any step. Its integral is not, so a long step is cut into parts.
const PARTS_A_YEAR: f64 = 12.0;
/// From this shape on, fewer than one draw in 10⁸ would be rejected, and rounding would decide which.
const ALWAYS_ACCEPTED: f64 = 1e7;

#[derive(Default)]
struct Terms {
    keep: Lanes,
    /// The square root of the chi-squared's scale.
    sd: Lanes,
    /// The gamma's shape less 1/3, or 0 where no draw is tested.
    shape: Lanes,
    slope: Lanes,
    /// Turns an accepted cube into a rate.
    unit: Lanes,
    /// A shape below 1 is raised by 1, and the draw shrunk by exp(−E/shape). This is 1/shape, or else 0.
    shrink: Lanes,
    area_weight: Lanes,
    area_shift: Lanes,
}

pub struct SquareRoot {
    states: Vec<Diffusion>,
    per_year: f64,
    parts: usize,
    terms: Terms,
    streams: Streams,
    spare: Streams,
    normals: Supply,
    exponentials: Supply,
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
        let per_year = PARTS_A_YEAR * (speed.abs() / 3.0).clamp(1.0, 20.0);
        let (normals, exponentials) = (
            Supply::of(Streams::normals),
            Supply::of(Streams::exponentials),
        );
        Self {
            states,
            per_year,
            parts: 1,
            terms: Terms::default(),
            streams,
            spare,
            normals,
            exponentials,
            isa,
        }
    }
}

impl Kernel for SquareRoot {
    fn set_length(&mut self, years: f64) {
        self.parts = parts(years, self.per_year);
        let years = years / self.parts as f64;
        let terms = |state: &Diffusion| {
            let (x, variance) = (state.speed * years, state.volatility.powi(2));
            let (keep, b) = (libm::exp(-x), years * decay::average(x));
            let shape = if variance > 0.0 {
                2.0 * state.pull / variance
            } else {
                f64::INFINITY
            };
            let raise = if shape < 1.0 { 2.0 / 3.0 } else { -1.0 / 3.0 };
            // These weights give the integral its exact mean. The last term is half its variance between the two
            // ends, which makes the deflator its expectation given them.
            let weight = b / (1.0 + keep);
            [
                keep,
                (variance * b / 4.0).sqrt(),
                if shape < ALWAYS_ACCEPTED {
                    shape + raise
                } else {
                    0.0
                },
                (9.0 * (shape + raise)).sqrt().recip(),
                b * (state.pull + raise * variance / 2.0),
                if shape < 1.0 {
                    shape.max(1e-300).recip()
                } else {
                    0.0
                },
                weight - variance * years.powi(3) / 48.0,
                state.pull * (years * years * decay::drift(x) - weight * b),
            ]
        };
        let all: Vec<[f64; 8]> = self.states.iter().map(terms).collect();
        let [
            keep,
            sd,
            shape,
            slope,
            unit,
            shrink,
            area_weight,
            area_shift,
        ] = std::array::from_fn(|index| Lanes::of(&all, |terms| terms[index]));
        self.terms = Terms {
            keep,
            sd,
            shape,
            slope,
            unit,
            shrink,
            area_weight,
            area_shift,
        };
    }

    fn advance(&mut self, moving: &mut Moving, steps: usize) {
        for _ in 0..steps * self.parts {
            let (normals, exponentials) = (
                self.normals.take(&mut self.streams),
                self.exponentials.take(&mut self.streams),
            );
            let (terms, spare) = (&self.terms, &mut self.spare);
            self.isa.run(
                #[inline(always)]
                || step(terms, moving, normals, exponentials, spare),
            );
        }
        moving.rate = moving.state;
    }
}

/// The cube that stands for a gamma draw, or −1 if it is rejected.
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
    moving: &mut Moving,
    normals: &[Lanes; 3],
    exponentials: &[Lanes; 3],
    spare: &mut Streams,
) {
    let (mut cubes, mut rejected) = (Lanes::default(), false);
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
    let (mut rates, mut integrals) = (moving.state, moving.integral);
    for lane in 0..LANES {
        let (rate, sd) = (rates.0[lane], terms.sd.0[lane]);
        let gamma = terms.unit.0[lane]
            * cubes.0[lane]
            * exp(-terms.shrink.0[lane] * exponentials[1].0[lane]);
        let left = terms.keep.0[lane].mul_add(rate, -2.0 * sd * sd * exponentials[2].0[lane]);
        let (along, across) = (
            sd.mul_add(normals[1].0[lane], left.abs().sqrt()),
            sd * normals[2].0[lane],
        );
        let next = gamma
            + if left < 0.0 {
                0.0
            } else {
                along.mul_add(along, across * across)
            };
        integrals.0[lane] +=
            terms.area_weight.0[lane].mul_add(rate + next, terms.area_shift.0[lane]);
        rates.0[lane] = next;
    }
    (moving.state, moving.integral) = (rates, integrals);
}
