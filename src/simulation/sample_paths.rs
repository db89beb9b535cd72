//! A few paths for a sheet, with the draws that made them.

use super::paths::Simulation;
use super::time_grid::TimeGrid;
use crate::math::random::Purpose;
use crate::math::simd::Lanes;
use crate::models::{Diffusion, Dynamics, Scheme};

/// A path has one more rate than draws. With several factors, the draws are the first factor's.
pub struct SamplePath {
    pub draws: Vec<f64>,
    pub rates: Vec<f64>,
}

impl Simulation {
    /// Gives the first paths of the first block, in `steps` Euler steps at the fitted parameters.
    pub fn sample_paths(&self, count: usize, steps: usize) -> Vec<SamplePath> {
        let horizon = self.grid.horizon();
        let grid = TimeGrid::even(self.grid.process.clone(), Scheme::Euler, horizon, steps);
        let euler = Self::new(grid, self.draws);

        let mut draws = vec![Lanes::default(); steps.next_multiple_of(2)];
        self.draws.streams(Purpose::Paths, 0).normals(&mut draws);
        draws.truncate(steps);

        let mut walker = euler.start(0);
        let mut rates = vec![walker.rates];
        for (step, row) in draws.iter().enumerate() {
            let next = match &self.grid.dynamics {
                Dynamics::SquareRoot(state) | Dynamics::Power(state) => {
                    floored_step(state, &rates[step], row, horizon / steps as f64)
                }
                _ => {
                    walker.advance(1);
                    walker.rates
                }
            };
            rates.push(next);
        }

        let column = |rows: &[Lanes], lane: usize| rows.iter().map(|row| row.0[lane]).collect();
        (0..count)
            .map(|lane| SamplePath {
                draws: column(&draws, lane),
                rates: column(&rates, lane),
            })
            .collect()
    }
}

/// A sheet has one column for a path, so it cannot keep a state apart from the rate as the kernel
/// does. It can only stop the rate at its floor.
fn floored_step(state: &Diffusion, rates: &Lanes, draws: &Lanes, years: f64) -> Lanes {
    Lanes(std::array::from_fn(|lane| {
        let rate = rates.0[lane];
        let shock = state.local_volatility(rate) * years.sqrt() * draws.0[lane];
        let next = rate + state.drift(rate) * years + shock;
        next.max(state.floor.unwrap_or(f64::NEG_INFINITY))
    }))
}
