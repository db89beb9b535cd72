//! Exact steps of a Gaussian factor that also jumps.
//!
//! The drift is linear, so each jump fades on its own, and can be added to a step without jumps.

use super::common::{FactorPaths, Kernel};
use super::gaussian::Gaussian;
use crate::math::random::Streams;
use crate::math::simd::{LANES, Lanes};
use crate::models::{GaussianFactor, Jumps, Scheme};

pub struct Jumping {
    between_jumps: Gaussian,
    /// There is one for all the lanes, or one for each.
    models: Vec<(GaussianFactor, Jumps)>,
    scheme: Scheme,
    years: f64,
    /// Each lane's next jump comes after this many years.
    waits: Lanes,
    streams: Streams,
}

impl Jumping {
    pub fn new(
        between_jumps: Gaussian,
        models: Vec<(GaussianFactor, Jumps)>,
        scheme: Scheme,
        mut streams: Streams,
    ) -> Self {
        let first_wait = |lane: usize| {
            let (_, jumps) = models[lane % models.len()];
            streams.normal_and_exponential(lane).1 / jumps.per_year
        };
        Self {
            between_jumps,
            waits: Lanes(std::array::from_fn(first_wait)),
            models,
            scheme,
            years: 0.0,
            streams,
        }
    }

    fn add_jumps(&mut self, paths: &mut FactorPaths) {
        for lane in 0..LANES {
            let wait = &mut self.waits.0[lane];
            *wait -= self.years;
            while *wait < 0.0 {
                let (factor, jumps) = self.models[lane % self.models.len()];
                let (normal, exponential) = self.streams.normal_and_exponential(lane);
                let size = jumps.mean + jumps.sd * normal;
                let (kept, area) = match self.scheme {
                    Scheme::Exact => (libm::exp(factor.speed * *wait), factor.duration(-*wait)),
                    Scheme::Euler => (1.0, self.years / 2.0),
                };
                paths.state.0[lane] += size * kept;
                paths.integral.0[lane] += size * area;
                *wait += exponential / jumps.per_year;
            }
        }
    }
}

impl Kernel for Jumping {
    fn set_length(&mut self, years: f64) {
        self.years = years;
        self.between_jumps.set_length(years);
    }

    fn advance(&mut self, paths: &mut FactorPaths, steps: usize) {
        for _ in 0..steps {
            self.between_jumps.advance(paths, 1);
            self.add_jumps(paths);
        }
        paths.rate = paths.state;
    }
}
