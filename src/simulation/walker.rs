//! A block of paths on its way along the time grid.

use super::kernels::{FactorPaths, JointKernel, Kernel};
use super::time_grid::TimeGrid;
use crate::math::simd::{LANES, Lanes};
use crate::models::{Dynamics, Factors, MOST_FACTORS};

pub(super) enum Kernels {
    /// Each factor has its own.
    Independent(Vec<Box<dyn Kernel>>),
    Joint(Box<dyn JointKernel>),
}

pub struct Walker<'a> {
    pub rates: Lanes,
    /// These are the integrals of the rate since time 0. The deflator is exp(−integral).
    pub integrals: Lanes,
    pub(super) factors: Vec<FactorPaths>,
    kernels: Kernels,
    grid: &'a TimeGrid,
    pub(super) step: usize,
    /// The kernels are prepared for steps of this length.
    length: f64,
}

impl<'a> Walker<'a> {
    /// Starts at time 0.
    pub(super) fn new(grid: &'a TimeGrid, kernels: Kernels) -> Self {
        let at_start = |state: f64| {
            let rate = match (&grid.scales, &grid.dynamics) {
                (Some(scales), _) => scales.first_rate(),
                (None, Dynamics::Squares(_)) => state * state,
                _ => state,
            };
            FactorPaths {
                state: Lanes::splat(state),
                rate: Lanes::splat(rate),
                integral: Lanes::default(),
            }
        };
        let starts = grid.process.start().into_iter().map(at_start);

        let mut walker = Self {
            rates: Lanes::default(),
            integrals: Lanes::default(),
            factors: starts.take(grid.factors()).collect(),
            kernels,
            grid,
            step: 0,
            length: f64::NAN,
        };
        walker.add_up();
        walker
    }

    /// Moves on by `steps`, but not past the horizon. The paths do not depend on how a walk is cut
    /// into calls.
    pub fn advance(&mut self, steps: usize) {
        self.advance_to((self.step + steps).min(self.grid.steps()));
    }

    pub fn advance_to(&mut self, step: usize) {
        for run in self.grid.lengths[self.step..step].chunk_by(|a, b| a == b) {
            let is_new_length = run[0] != self.length;
            match &mut self.kernels {
                Kernels::Independent(kernels) => {
                    for (kernel, paths) in kernels.iter_mut().zip(&mut self.factors) {
                        if is_new_length {
                            kernel.set_length(run[0]);
                        }
                        kernel.advance(paths, run.len());
                    }
                }
                Kernels::Joint(kernel) => {
                    if is_new_length {
                        kernel.set_length(run[0]);
                    }
                    kernel.advance(&mut self.factors, run.len());
                }
            }
            self.length = run[0];
        }
        self.step = step;
        self.add_up();
    }

    pub fn factors(&self, lane: usize) -> Factors {
        let mut factors = [0.0; MOST_FACTORS];
        for (factor, paths) in factors.iter_mut().zip(&self.factors) {
            *factor = paths.state.0[lane];
        }
        factors
    }

    fn add_up(&mut self) {
        let shift = self.grid.shifts[self.step];
        self.rates = Lanes::splat(shift.rate);
        self.integrals = Lanes::splat(shift.integral);
        for paths in &self.factors {
            for lane in 0..LANES {
                self.rates.0[lane] += paths.rate.0[lane];
                self.integrals.0[lane] += paths.integral.0[lane];
            }
        }
    }
}
