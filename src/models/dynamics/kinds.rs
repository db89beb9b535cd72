//! How a process describes itself to the simulation and to a lattice.

use super::diffusion::{Diffusion, Jumps};
use super::gaussian::GaussianFactor;
use super::lognormal::Lognormal;
use super::pair::GaussianPair;
use crate::rates::ZeroCurve;
use std::sync::Arc;

/// The kinds of motion that the simulation has a kernel for.
#[derive(Clone, Debug)]
pub enum Dynamics {
    /// The rate is the sum of these independent factors and of the process's `shift`.
    Gaussian(Vec<GaussianFactor>),
    /// The rate is the sum of these two factors and of the process's `shift`.
    Correlated(GaussianPair),
    /// The volatility goes with the square root of the rate, so steps can be drawn exactly.
    SquareRoot(Diffusion),
    /// The rate is the sum of independent states of that kind.
    SquareRootSum(Vec<Diffusion>),
    /// The rate is a Gaussian factor that also jumps.
    Jumping(GaussianFactor, Jumps),
    /// The rate is the process's `shift` plus the squares of Gaussian factors.
    Squares(Squares),
    /// The volatility is any power of the rate's height above a floor.
    Power(Diffusion),
    /// The state is Gaussian, and a lattice links it to the rate.
    Lognormal(Diffusion, Lognormal),
}

/// One Gaussian factor or two, whose squares enter the rate.
#[derive(Clone, Copy, Debug)]
pub struct Squares {
    /// With one factor, the second stays at 0.
    pub pair: GaussianPair,
    pub count: usize,
}

impl Dynamics {
    pub fn factor_count(&self) -> usize {
        match self {
            Self::SquareRootSum(states) => states.len(),
            Self::Squares(squares) => squares.count,
            _ => self.gaussian_factors().len().max(1),
        }
    }

    /// Lists the factors of a rate that is normal. Any other has none.
    pub fn gaussian_factors(&self) -> &[GaussianFactor] {
        match self {
            Self::Gaussian(factors) => factors,
            Self::Correlated(pair) => &pair.factors,
            _ => &[],
        }
    }

    pub fn is_gaussian(&self) -> bool {
        !self.gaussian_factors().is_empty()
    }
}

/// How the state of a one-factor model gives the rate.
#[derive(Clone, Debug)]
pub enum Link {
    /// The state is the rate.
    Rate,
    /// The rate is the state plus a shift that is fitted to this curve.
    Shifted(Arc<ZeroCurve>),
    Lognormal(Lognormal),
    /// The rate is the square of the state.
    Square,
}

impl Link {
    /// Says whether a state has the same rate at every time.
    pub fn is_timeless(&self) -> bool {
        matches!(self, Self::Rate | Self::Square)
    }
}
