//! A set of paths, and the choice of the kernel that steps them.

use super::draws::Draws;
use super::kernels::{
    Correlated, Gaussian, Jumping, Kernel, LognormalKernel, Nonlinear, Power, SquareRoot, Squared,
    Truncated,
};
use super::time_grid::TimeGrid;
use super::walker::{Kernels, Walker};
use crate::math::random::Purpose;
use crate::math::simd::{LANES, Lanes};
use crate::models::{Diffusion, Dynamics, MOST_FACTORS, Scheme};
use std::sync::Arc;

const PURPOSE_OF_FACTOR: [Purpose; MOST_FACTORS] =
    [Purpose::Paths, Purpose::SecondFactor, Purpose::ThirdFactor];
const PURPOSE_OF_SPARES: [Purpose; 2] = [Purpose::Spare, Purpose::SecondSpare];

type DynamicsOfDraws = dyn Fn(&[f64]) -> Dynamics + Send + Sync;

/// A way to give each path its own parameters.
#[derive(Clone)]
pub struct ParameterUncertainty {
    /// A path's parameters take this many standard normal draws.
    pub draws: usize,
    pub dynamics: Arc<DynamicsOfDraws>,
}

#[derive(Clone)]
pub struct Simulation {
    pub grid: Arc<TimeGrid>,
    /// This is present when the parameters are uncertain.
    pub parameter_uncertainty: Option<ParameterUncertainty>,
    pub draws: Draws,
}

impl Simulation {
    pub fn new(grid: TimeGrid, draws: Draws) -> Self {
        Self {
            grid: Arc::new(grid),
            parameter_uncertainty: None,
            draws,
        }
    }

    /// Gives a block of paths at time 0.
    pub fn start(&self, block: u64) -> Walker<'_> {
        let (scheme, isa) = (self.grid.scheme, self.draws.isa);
        let streams = || self.draws.streams(Purpose::Paths, block);
        let kernels = match self.grid.dynamics {
            Dynamics::Correlated(pair) => {
                Kernels::Joint(Box::new(Correlated::new(pair, scheme, streams(), isa)))
            }
            Dynamics::Squares(_) => {
                let pairs = each_lane(&self.dynamics_by_lane(block), |dynamics| match dynamics {
                    Dynamics::Squares(squares) => Some(squares.pair),
                    _ => None,
                });
                Kernels::Joint(Box::new(Squared::new(pairs, scheme, streams(), isa)))
            }
            _ => {
                let dynamics = self.dynamics_by_lane(block);
                let kernel = |factor| self.kernel(&dynamics, factor, block);
                Kernels::Independent((0..self.grid.factors()).map(kernel).collect())
            }
        };
        Walker::new(&self.grid, kernels)
    }

    /// Gives the normal draws behind each lane's parameters, or nothing if those are known.
    pub fn parameter_draws(&self, block: u64) -> Vec<Vec<f64>> {
        let Some(uncertainty) = &self.parameter_uncertainty else {
            return Vec::new();
        };
        let mut rows = vec![Lanes::default(); uncertainty.draws.next_multiple_of(2)];
        self.draws
            .streams(Purpose::Parameters, block)
            .normals(&mut rows);
        (0..LANES)
            .map(|lane| rows.iter().map(|row| row.0[lane]).collect())
            .collect()
    }

    /// Gives one entry for all the lanes, or one for each if the parameters are uncertain.
    fn dynamics_by_lane(&self, block: u64) -> Vec<Dynamics> {
        let Some(uncertainty) = &self.parameter_uncertainty else {
            return vec![self.grid.dynamics.clone()];
        };
        self.parameter_draws(block)
            .iter()
            .map(|draws| (uncertainty.dynamics)(draws))
            .collect()
    }

    fn kernel(&self, by_lane: &[Dynamics], factor: usize, block: u64) -> Box<dyn Kernel> {
        let grid = &*self.grid;
        let isa = self.draws.isa;
        let streams = self.draws.streams(PURPOSE_OF_FACTOR[factor], block);
        if let Some(scales) = &grid.scales {
            return Box::new(LognormalKernel::new(scales.clone(), streams, isa));
        }

        let Some(fitted) = diffusion(&grid.dynamics, factor) else {
            let factors = each_lane(by_lane, |dynamics| match dynamics {
                Dynamics::Jumping(factor, _) => Some(*factor),
                other => other.gaussian_factors().get(factor).copied(),
            });
            let jumping = each_lane(by_lane, |dynamics| match dynamics {
                Dynamics::Jumping(factor, jumps) => Some((*factor, *jumps)),
                _ => None,
            });
            let kernel = Gaussian::new(factors, grid.scheme, streams, grid.steps(), isa);
            if jumping.is_empty() {
                return Box::new(kernel);
            }
            let of_jumps = self.draws.streams(Purpose::Jumps, block);
            return Box::new(Jumping::new(kernel, jumping, grid.scheme, of_jumps));
        };

        let states = each_lane(by_lane, |dynamics| diffusion(dynamics, factor));
        match &grid.dynamics {
            _ if grid.scheme == Scheme::Euler => Box::new(Truncated::new(states, streams)),
            Dynamics::SquareRoot(_) | Dynamics::SquareRootSum(_) => {
                let spare = self.draws.streams(PURPOSE_OF_SPARES[factor], block);
                Box::new(SquareRoot::new(states, fitted.speed, streams, spare, isa))
            }
            _ if fitted.bend.is_some() => Box::new(Nonlinear::new(&states, streams, isa)),
            _ => Box::new(Power::new(states, streams, isa)),
        }
    }
}

fn each_lane<T>(by_lane: &[Dynamics], pick: impl Fn(&Dynamics) -> Option<T>) -> Vec<T> {
    by_lane.iter().filter_map(pick).collect()
}

/// Gives the state of a factor whose volatility depends on it.
fn diffusion(dynamics: &Dynamics, factor: usize) -> Option<Diffusion> {
    match dynamics {
        Dynamics::SquareRoot(state) | Dynamics::Power(state) => Some(*state),
        Dynamics::SquareRootSum(states) => Some(states[factor]),
        _ => None,
    }
}
