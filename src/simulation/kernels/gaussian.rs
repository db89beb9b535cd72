//! The kernel of one Gaussian factor. An exact step draws the factor and its integral jointly.

use super::common::{CHUNK, FactorPaths, Kernel, for_each_row};
use crate::math::random::Streams;
use crate::math::simd::{Isa, Lanes};
use crate::models::{GaussianFactor, LinearStep, Scheme};
use std::ops::Range;

/// The terms of `LinearStep`, lane by lane.
#[derive(Default)]
struct Terms {
    keep: Lanes,
    shift: Lanes,
    sd: Lanes,
    area_keep: Lanes,
    area_shift: Lanes,
    area_shared: Lanes,
    area_independent: Lanes,
}

pub struct Gaussian {
    /// There is one for all the lanes, or one for each.
    factors: Vec<GaussianFactor>,
    terms: Terms,
    scheme: Scheme,
    streams: Streams,
    draws: [Lanes; CHUNK],
    /// These rows of `draws` are made but not yet used.
    unused: Range<usize>,
    steps_left: usize,
    isa: Isa,
}

impl Gaussian {
    pub fn new(
        factors: Vec<GaussianFactor>,
        scheme: Scheme,
        streams: Streams,
        steps: usize,
        isa: Isa,
    ) -> Self {
        Self {
            factors,
            terms: Terms::default(),
            scheme,
            streams,
            draws: [Lanes::default(); CHUNK],
            unused: 0..0,
            steps_left: steps,
            isa,
        }
    }
}

impl Kernel for Gaussian {
    fn set_length(&mut self, years: f64) {
        let steps: Vec<LinearStep> = self
            .factors
            .iter()
            .map(|factor| factor.linear_step(years, self.scheme))
            .collect();
        self.terms = Terms {
            keep: Lanes::of(&steps, |step| step.keep),
            shift: Lanes::of(&steps, |step| step.shift),
            sd: Lanes::of(&steps, |step| step.sd),
            area_keep: Lanes::of(&steps, |step| step.area_keep),
            area_shift: Lanes::of(&steps, |step| step.area_shift),
            area_shared: Lanes::of(&steps, |step| step.area_shared),
            area_independent: Lanes::of(&steps, |step| step.area_independent),
        };
    }

    fn advance(&mut self, paths: &mut FactorPaths, steps: usize) {
        let per_step = if self.scheme == Scheme::Exact { 2 } else { 1 };
        let mut wanted = steps * per_step;
        while wanted > 0 {
            if self.unused.is_empty() {
                self.unused = 0..(self.steps_left * per_step).next_multiple_of(2).min(CHUNK);
                self.streams.normals(&mut self.draws[self.unused.clone()]);
            }

            let count = wanted.min(self.unused.len());
            let draws = &self.draws[self.unused.start..][..count];
            let terms = &self.terms;
            let now = (paths.state, paths.integral);
            (paths.state, paths.integral) = match self.scheme {
                Scheme::Exact => self.isa.run(
                    #[inline(always)]
                    || step::<2>(terms, now, draws),
                ),
                Scheme::Euler => self.isa.run(
                    #[inline(always)]
                    || step::<1>(terms, now, draws),
                ),
            };

            self.unused.start += count;
            self.steps_left -= count / per_step;
            wanted -= count;
        }
        paths.rate = paths.state;
    }
}

/// Takes a step for every `DRAWS` rows of draws, and returns the new rates and integrals.
#[inline(always)]
fn step<const DRAWS: usize>(
    terms: &Terms,
    (mut rates, mut integrals): (Lanes, Lanes),
    draws: &[Lanes],
) -> (Lanes, Lanes) {
    for_each_row(
        draws.as_chunks::<DRAWS>().0,
        #[inline(always)]
        |lane, draws| {
            let rate = rates.0[lane];
            let draw = draws[0].0[lane];
            let mut area = terms.area_shared.0[lane].mul_add(draw, terms.area_shift.0[lane]);
            if DRAWS == 2 {
                area = terms.area_independent.0[lane].mul_add(draws[DRAWS - 1].0[lane], area);
            }
            integrals.0[lane] += terms.area_keep.0[lane].mul_add(rate, area);
            rates.0[lane] = terms.keep.0[lane]
                .mul_add(rate, terms.sd.0[lane].mul_add(draw, terms.shift.0[lane]));
        },
    );
    (rates, integrals)
}
