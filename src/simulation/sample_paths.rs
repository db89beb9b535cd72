//! A few paths for a sheet, with the draws that made them.

use super::{Simulation, TimeGrid};
use crate::math::random::Purpose;
use crate::math::simd::Lanes;
use crate::models::{Dynamics, Scheme};

/// There is one more rate than draws. With several factors, the draws are the first one's.
pub struct SamplePath {
    pub draws: Vec<f64>,
    pub rates: Vec<f64>,
}

impl Simulation {
    /// The first few paths of the first block, in `steps` Euler steps at the fitted parameters.
    pub fn sample_paths(&self, count: usize, steps: usize) -> Vec<SamplePath> {
        let (process, horizon) = (self.grid.process.clone(), self.grid.horizon());
        let euler = Self::new(
            TimeGrid::even(process, Scheme::Euler, horizon, steps),
            self.draws,
        );
        let (mut walker, mut draws) = (
            euler.start(0),
            vec![Lanes::default(); steps.next_multiple_of(2)],
        );
        self.draws.streams(Purpose::Paths, 0).normals(&mut draws);
        let (mut rates, years) = (vec![walker.rates], horizon / steps as f64);
        for draws in &draws[..steps] {
            let before = rates[rates.len() - 1];
            rates.push(match &self.grid.dynamics {
                // A sheet has one column for a path, so it can only stop the rate at its floor.
                Dynamics::SquareRoot(state) | Dynamics::Power(state) => {
                    Lanes(std::array::from_fn(|lane| {
                        let rate = before.0[lane];
                        let next = rate
                            + state.drift(rate) * years
                            + state.local_volatility(rate) * years.sqrt() * draws.0[lane];
                        next.max(state.floor.unwrap_or(f64::NEG_INFINITY))
                    }))
                }
                _ => {
                    walker.advance(1);
                    walker.rates
                }
            });
        }
        let lane = |rows: &[Lanes], lane: usize| rows.iter().map(|row| row.0[lane]).collect();
        (0..count)
            .map(|path| SamplePath {
                draws: lane(&draws[..steps], path),
                rates: lane(&rates, path),
            })
            .collect()
    }
}
