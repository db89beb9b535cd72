//! Plain Euler steps with full truncation (Lord, Koekkoek and van Dijk, 2010).
//!
//! The state may pass below the floor, and the rate is then the floor. Setting the state itself
//! back would add to the mean at every crossing.

use super::common::{DrawBuffer, FactorPaths, Kernel};
use crate::math::random::Streams;
use crate::math::simd::LANES;
use crate::models::Diffusion;

pub struct Truncated {
    states: Vec<Diffusion>,
    years: f64,
    streams: Streams,
    normals: DrawBuffer,
}

impl Truncated {
    pub fn new(states: Vec<Diffusion>, streams: Streams) -> Self {
        Self {
            states,
            years: 0.0,
            streams,
            normals: DrawBuffer::of(Streams::normals),
        }
    }
}

impl Kernel for Truncated {
    fn set_length(&mut self, years: f64) {
        self.years = years;
    }

    fn advance(&mut self, paths: &mut FactorPaths, steps: usize) {
        for _ in 0..steps {
            let [draws] = self.normals.take(&mut self.streams);
            for (lane, state) in (0..LANES).zip(self.states.iter().cycle()) {
                let rate = paths.rate.0[lane];
                let shock = state.local_volatility(rate) * self.years.sqrt() * draws.0[lane];
                paths.state.0[lane] += state.drift(rate) * self.years + shock;
                paths.rate.0[lane] =
                    paths.state.0[lane].max(state.floor.unwrap_or(f64::NEG_INFINITY));
                paths.integral.0[lane] += 0.5 * self.years * (rate + paths.rate.0[lane]);
            }
        }
    }
}
