//! The kernel of two correlated Gaussian factors. An exact step draws both, and their integrals,
//! jointly.

use super::common::{DrawBuffer, FactorPaths, JointKernel};
use crate::math::random::Streams;
use crate::math::simd::{Isa, LANES, Lanes};
use crate::models::{GaussianPair, LinearStep, Scheme};
use std::array::from_fn;

const DRAWS: usize = 4;

pub struct Correlated {
    pair: GaussianPair,
    scheme: Scheme,
    /// These give each factor's step without its noise.
    steps: [LinearStep; 2],
    /// See [`GaussianPair::step_weights`].
    weights: [[f64; DRAWS]; 4],
    streams: Streams,
    normals: DrawBuffer,
    isa: Isa,
}

impl Correlated {
    pub fn new(pair: GaussianPair, scheme: Scheme, streams: Streams, isa: Isa) -> Self {
        Self {
            pair,
            scheme,
            steps: Default::default(),
            weights: Default::default(),
            streams,
            normals: DrawBuffer::of(Streams::normals),
            isa,
        }
    }
}

impl JointKernel for Correlated {
    fn set_length(&mut self, years: f64) {
        self.steps = self
            .pair
            .factors
            .map(|factor| factor.linear_step(years, self.scheme));
        let weights = self.pair.step_weights(years, self.scheme);
        self.weights = from_fn(|row| from_fn(|draw| weights[row][draw]));
    }

    fn advance(&mut self, factors: &mut [FactorPaths], steps: usize) {
        for _ in 0..steps {
            let draws = self.normals.take::<DRAWS>(&mut self.streams);
            for (index, paths) in factors.iter_mut().enumerate() {
                let weights = [self.weights[index], self.weights[index + 2]];
                let terms = self.steps[index];
                self.isa.run(
                    #[inline(always)]
                    || step(terms, weights, paths, draws),
                );
            }
        }
        for paths in factors {
            paths.rate = paths.state;
        }
    }
}

#[inline(always)]
fn step(
    terms: LinearStep,
    weights: [[f64; DRAWS]; 2],
    paths: &mut FactorPaths,
    draws: &[Lanes; DRAWS],
) {
    for lane in 0..LANES {
        let state = paths.state.0[lane];
        let mut next = terms.keep.mul_add(state, terms.shift);
        let mut area = terms.area_keep.mul_add(state, terms.area_shift);
        for (draw, row) in draws.iter().enumerate() {
            next = weights[0][draw].mul_add(row.0[lane], next);
            area = weights[1][draw].mul_add(row.0[lane], area);
        }
        paths.state.0[lane] = next;
        paths.integral.0[lane] += area;
    }
}
