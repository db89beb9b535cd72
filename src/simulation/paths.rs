//! Stepping a block of paths and the integral of each.

use super::gaussian::Gaussian;
use super::power::{Power, Truncated};
use super::square_root::SquareRoot;
use super::{Kernel, Moving, TimeGrid, lognormal};
use crate::math::random::{Purpose, Streams};
use crate::math::simd::{Isa, LANES, Lanes};
use crate::models::{Diffusion, Dynamics, Factors, GaussianFactor, MOST_FACTORS, Scheme};
use std::ops::Range;
use std::sync::Arc;

type MotionOfDraws = dyn Fn(&[f64]) -> Dynamics + Send + Sync;

/// Gives a path a motion of its own.
#[derive(Clone)]
pub struct ParameterUncertainty {
    /// How many standard normal draws it takes.
    pub draws: usize,
    pub dynamics: Arc<MotionOfDraws>,
}

/// Which paths to draw. Path k depends only on the seed and k, not on its company or the threads.
#[derive(Clone, Copy, Debug)]
pub struct Draws {
    /// Counted from 1.
    pub first_path: u64,
    pub paths: u64,
    pub seed: u64,
    pub antithetic: bool,
    pub isa: Isa,
}

impl Draws {
    pub fn new(paths: u64, seed: u64) -> Self {
        Self {
            first_path: 1,
            paths,
            seed,
            antithetic: false,
            isa: Isa::chosen(),
        }
    }

    /// The blocks that hold the paths. Block b has the paths from b × LANES + 1.
    pub fn blocks(&self) -> Range<u64> {
        (self.first_path - 1) / LANES as u64
            ..(self.first_path - 1 + self.paths).div_ceil(LANES as u64)
    }

    /// The lanes of a block that are wanted; only the first and last block can have others.
    pub fn lanes(&self, block: u64) -> Range<usize> {
        let lane = |path: u64| {
            (path - 1)
                .saturating_sub(block * LANES as u64)
                .min(LANES as u64) as usize
        };
        lane(self.first_path)..lane(self.first_path + self.paths)
    }

    pub fn streams(&self, purpose: Purpose, block: u64) -> Streams {
        Streams::new(self.seed, purpose, block, self.antithetic, self.isa)
    }
}

#[derive(Clone)]
pub struct Simulation {
    pub grid: Arc<TimeGrid>,
    /// Present when the parameters are uncertain.
    pub spread: Option<ParameterUncertainty>,
    pub draws: Draws,
}

/// A block of paths at one time.
pub struct Walker<'a> {
    pub rates: Lanes,
    /// The integral of the rate since time 0. The deflator is exp(−integral).
    pub integrals: Lanes,
    factors: Vec<(Box<dyn Kernel>, Moving)>,
    grid: &'a TimeGrid,
    step: usize,
    length: f64,
}

impl Simulation {
    pub fn new(grid: TimeGrid, draws: Draws) -> Self {
        Self {
            grid: Arc::new(grid),
            spread: None,
            draws,
        }
    }

    /// For each lane, the normal draws that give its parameters. Empty when they are known.
    pub fn parameter_draws(&self, block: u64) -> Vec<Vec<f64>> {
        let Some(spread) = &self.spread else {
            return Vec::new();
        };
        let mut rows = vec![Lanes::default(); spread.draws.next_multiple_of(2)];
        self.draws
            .streams(Purpose::Parameters, block)
            .normals(&mut rows);
        (0..LANES)
            .map(|lane| rows.iter().map(|row| row.0[lane]).collect())
            .collect()
    }

    /// One motion for all the lanes, or one for each.
    fn motions(&self, block: u64) -> Vec<Dynamics> {
        let Some(spread) = &self.spread else {
            return vec![self.grid.dynamics.clone()];
        };
        self.parameter_draws(block)
            .iter()
            .map(|draws| (spread.dynamics)(draws))
            .collect()
    }

    fn kernel(&self, motions: &[Dynamics], factor: usize, block: u64) -> Box<dyn Kernel> {
        let (grid, isa) = (&*self.grid, self.draws.isa);
        let streams = self.draws.streams(
            [Purpose::Paths, Purpose::SecondFactor, Purpose::ThirdFactor][factor],
            block,
        );
        let gaussian = |dynamics: &Dynamics| {
            if let Dynamics::Gaussian(all) = dynamics {
                Some(all[factor])
            } else {
                None
            }
        };
        let state = |dynamics: &Dynamics| match dynamics {
            Dynamics::SquareRoot(state)
            | Dynamics::Power(state)
            | Dynamics::Lognormal(state, _) => Some(*state),
            Dynamics::Gaussian(_) => None,
        };
        let models: Vec<GaussianFactor> = motions.iter().filter_map(gaussian).collect();
        let states: Vec<Diffusion> = motions.iter().filter_map(state).collect();
        match (&grid.dynamics, &grid.scales) {
            (_, Some(scales)) => Box::new(lognormal::Stepper::new(scales.clone(), streams, isa)),
            (Dynamics::Gaussian(_), _) => Box::new(Gaussian::new(
                models,
                grid.scheme,
                streams,
                grid.steps(),
                isa,
            )),
            _ if grid.scheme == Scheme::Euler => Box::new(Truncated::new(states, streams)),
            (Dynamics::SquareRoot(fitted), _) => Box::new(SquareRoot::new(
                states,
                fitted.speed,
                streams,
                self.draws.streams(Purpose::Spare, block),
                isa,
            )),
            _ => Box::new(Power::new(states, streams, isa)),
        }
    }

    /// A block at time 0.
    pub fn start(&self, block: u64) -> Walker<'_> {
        let (grid, motions, start) = (&*self.grid, self.motions(block), self.grid.process.start());
        let factor = |factor: usize| {
            let rate = grid
                .scales
                .as_ref()
                .map_or(start[factor], |scales| scales.first_rate());
            let moving = Moving {
                state: Lanes::splat(start[factor]),
                rate: Lanes::splat(rate),
                ..Moving::default()
            };
            (self.kernel(&motions, factor, block), moving)
        };
        let (factors, zero) = ((0..grid.factors()).map(factor).collect(), Lanes::default());
        let mut walker = Walker {
            rates: zero,
            integrals: zero,
            factors,
            grid,
            step: 0,
            length: f64::NAN,
        };
        walker.add_up();
        walker
    }
}

impl Walker<'_> {
    /// Moves on by `steps`, but not past the horizon. How a walk is cut into calls does not change it.
    pub fn advance(&mut self, steps: usize) {
        self.advance_to((self.step + steps).min(self.grid.steps()));
    }

    pub fn advance_to(&mut self, step: usize) {
        for run in self.grid.lengths[self.step..step].chunk_by(|a, b| a == b) {
            for (kernel, moving) in &mut self.factors {
                if run[0] != self.length {
                    kernel.set_length(run[0]);
                }
                kernel.advance(moving, run.len());
            }
            self.length = run[0];
        }
        self.step = step;
        self.add_up();
    }

    fn add_up(&mut self) {
        let (rate, integral) = self.grid.shifts[self.step];
        (self.rates, self.integrals) = (Lanes::splat(rate), Lanes::splat(integral));
        for (_, moving) in &self.factors {
            for lane in 0..LANES {
                self.rates.0[lane] += moving.rate.0[lane];
                self.integrals.0[lane] += moving.integral.0[lane];
            }
        }
    }

    pub fn factors(&self, lane: usize) -> Factors {
        let mut factors = [0.0; MOST_FACTORS];
        factors
            .iter_mut()
            .zip(&self.factors)
            .for_each(|(factor, (_, moving))| *factor = moving.state.0[lane]);
        factors
    }
}
