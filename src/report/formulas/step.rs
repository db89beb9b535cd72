//! The formulas of how the rate moves over one step of time.

use crate::xlsx::functions::sqrt;
use crate::xlsx::{Cell, Expr};

/// The mean and standard deviation of the rate at a later time.
pub struct LiveMoments {
    pub mean: Expr,
    pub sd: Expr,
}

/// The cells of one step of a history.
pub struct LiveStep<'a> {
    pub rate: &'a Cell,
    pub next: &'a Cell,
    pub years: &'a Cell,
    /// This cell is kept above 0.
    pub volatility: &'a Cell,
}

/// How a step gives its residual v.
pub enum Residual {
    /// It is this, the next rate or its logarithm, less its mean and in standard deviations.
    Of(Expr),
    Given(Expr),
}

/// The distribution of a step's next rate.
pub struct Transition {
    pub residual: Residual,
    /// The moments of what is observed.
    pub moments: LiveMoments,
    /// This is left out where the next rate is normal.
    pub log_density: Option<Expr>,
}

impl Transition {
    pub fn euler(step: &LiveStep, dynamics: LocalDynamics) -> Self {
        Self {
            residual: Residual::Of(step.next.into()),
            moments: LiveMoments {
                mean: step.rate + dynamics.drift * step.years,
                sd: dynamics.volatility * sqrt(step.years),
            },
            log_density: None,
        }
    }
}

/// The drift and the volatility at the present rate, and any floor that the rate cannot cross.
pub struct LocalDynamics {
    pub drift: Expr,
    pub volatility: Expr,
    pub floor: Option<Expr>,
}
