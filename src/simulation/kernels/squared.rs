//! Steps of Gaussian factors whose squares enter the rate.
//!
//! The factors take exact steps. The integral of their squares is by the trapezium rule, so a long
//! step is cut into substeps.

use super::common::{DrawBuffer, FactorPaths, JointKernel, substeps};
use crate::math::random::Streams;
use crate::math::simd::{Isa, LANES, Lanes};
use crate::models::{GaussianPair, LinearStep, Scheme};
use std::array::from_fn;

const SUBSTEPS_A_YEAR: f64 = 24.0;

/// One factor's substep, lane by lane.
#[derive(Default)]
struct Terms {
    keep: Lanes,
    shift: Lanes,
    /// These weigh the two draws of a substep.
    weights: [Lanes; 2],
}

pub struct Squared {
    /// There is one for all the lanes, or one for each.
    pairs: Vec<GaussianPair>,
    scheme: Scheme,
    terms: [Terms; 2],
    substeps: usize,
    years: f64,
    streams: Streams,
    normals: DrawBuffer,
    isa: Isa,
}

impl Squared {
    pub fn new(pairs: Vec<GaussianPair>, scheme: Scheme, streams: Streams, isa: Isa) -> Self {
        Self {
            pairs,
            scheme,
            terms: Default::default(),
            substeps: 1,
            years: 0.0,
            streams,
            normals: DrawBuffer::of(Streams::normals),
            isa,
        }
    }

    fn terms(&self, factor: usize) -> Terms {
        let step = |pair: &GaussianPair| pair.factors[factor].linear_step(self.years, self.scheme);
        let steps: Vec<LinearStep> = self.pairs.iter().map(step).collect();

        let weights = |(pair, step): (&GaussianPair, &LinearStep)| {
            let [[first, shared], [_, second]] = match self.scheme {
                Scheme::Exact => pair.covariance(self.years),
                Scheme::Euler => pair.shock_covariances(),
            };
            let correlation = match factor {
                0 => 1.0,
                _ if first * second > 0.0 => (shared / (first * second).sqrt()).clamp(-1.0, 1.0),
                _ => 0.0,
            };
            [correlation, (1.0 - correlation * correlation).sqrt()].map(|share| share * step.sd)
        };
        let weights: Vec<[f64; 2]> = self.pairs.iter().zip(&steps).map(weights).collect();
        Terms {
            keep: Lanes::of(&steps, |step| step.keep),
            shift: Lanes::of(&steps, |step| step.shift),
            weights: from_fn(|draw| Lanes::of(&weights, |weights| weights[draw])),
        }
    }
}

impl JointKernel for Squared {
    fn set_length(&mut self, years: f64) {
        let [first, second] = self.pairs[0].factors.map(|factor| factor.speed.abs());
        let per_year = SUBSTEPS_A_YEAR * first.max(second).clamp(1.0, 20.0);
        self.substeps = match self.scheme {
            Scheme::Exact => substeps(years, per_year),
            Scheme::Euler => 1,
        };
        self.years = years / self.substeps as f64;
        self.terms = from_fn(|factor| self.terms(factor));
    }

    fn advance(&mut self, factors: &mut [FactorPaths], steps: usize) {
        for _ in 0..steps * self.substeps {
            let draws = self.normals.take(&mut self.streams);
            for (paths, terms) in factors.iter_mut().zip(&self.terms) {
                let years = self.years;
                self.isa.run(
                    #[inline(always)]
                    || step(terms, years, paths, draws),
                );
            }
        }
    }
}

#[inline(always)]
fn step(terms: &Terms, years: f64, paths: &mut FactorPaths, draws: &[Lanes; 2]) {
    for lane in 0..LANES {
        let mut next = terms.keep.0[lane].mul_add(paths.state.0[lane], terms.shift.0[lane]);
        for (weights, draws) in terms.weights.iter().zip(draws) {
            next = weights.0[lane].mul_add(draws.0[lane], next);
        }
        let rate = next * next;
        paths.integral.0[lane] += 0.5 * years * (paths.rate.0[lane] + rate);
        paths.state.0[lane] = next;
        paths.rate.0[lane] = rate;
    }
}
