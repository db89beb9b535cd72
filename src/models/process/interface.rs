//! What pricing and simulation may ask of a process: how its rate moves, and its closed forms.

use crate::math::special::normal_cdf;
use crate::models::dynamics::{Affine, Diffusion, Dynamics, Factors, Link, Moments, YieldRule};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Call,
    Put,
}

impl Side {
    pub fn sign(self) -> f64 {
        match self {
            Self::Call => 1.0,
            Self::Put => -1.0,
        }
    }
}

/// The shape of a yield curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Rising,
    Falling,
    Humped,
    /// The curve has a dip, or several turns.
    Mixed,
}

impl Shape {
    pub fn name(self) -> &'static str {
        match self {
            Self::Rising => "rising",
            Self::Falling => "falling",
            Self::Humped => "humped",
            Self::Mixed => "mixed",
        }
    }
}

/// The part of the rate at some time that is not random, and its integral from time 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shift {
    pub rate: f64,
    pub integral: f64,
}

/// A model with values for its parameters. Its rates are continuously compounded.
///
/// A closed form that a process lacks is `None`, and a lattice then takes its place.
pub trait Process: Send + Sync {
    fn start(&self) -> Factors;

    fn dynamics(&self) -> Dynamics;

    /// Gives the state of a one-factor model, and how the rate follows from it.
    fn diffusion(&self) -> Option<(Diffusion, Link)> {
        None
    }

    /// Gives today's rate, in a model whose parameters decide it.
    fn rate_today(&self) -> f64 {
        self.start().iter().sum()
    }

    /// Gives the lowest rate that a path can start from.
    fn floor(&self) -> Option<f64> {
        self.diffusion()?.0.floor
    }

    fn shift(&self, _time: f64) -> Shift {
        Shift::default()
    }

    /// Gives the zero yield of `tenor` as it will be at `time`, if it is linear in the factors.
    fn future_yield(&self, _time: f64, _tenor: f64) -> Option<Affine> {
        None
    }

    /// Gives that yield wherever it has a closed form.
    fn yield_rule(&self, time: f64, tenor: f64) -> Option<YieldRule> {
        Some(YieldRule {
            line: self.future_yield(time, tenor)?,
            squares: None,
        })
    }

    fn zero_yield(&self, years: f64) -> Option<f64> {
        Some(self.yield_rule(0.0, years)?.at(self.start()))
    }

    fn discount(&self, years: f64) -> Option<f64> {
        Some(libm::exp(-years * self.zero_yield(years)?))
    }

    fn forward(&self, _years: f64) -> Option<f64> {
        None
    }

    /// Gives the yield at infinite maturity, where it has a limit.
    fn long_rate(&self) -> Option<f64> {
        None
    }

    fn shape(&self) -> Option<Shape> {
        None
    }

    /// Gives the distribution of the rate, where it is normal.
    fn normal_rate(&self, _time: f64) -> Option<Moments> {
        None
    }

    /// Gives the standard deviation of ln P(expiry, maturity), where that is normal.
    fn bond_volatility(&self, _expiry: f64, _maturity: f64) -> Option<f64> {
        None
    }

    /// Values a European option on a bond that pays 1. The default is Black's formula.
    fn zero_option(&self, side: Side, expiry: f64, maturity: f64, strike: f64) -> Option<f64> {
        let bond = self.discount(maturity)?;
        let cash = strike * self.discount(expiry)?;
        let sd = self.bond_volatility(expiry, maturity)?;
        let sign = side.sign();
        if sd == 0.0 || strike <= 0.0 {
            return Some((sign * (bond - cash)).max(0.0));
        }

        let d = libm::log(bond / cash) / sd + sd / 2.0;
        Some(sign * (bond * normal_cdf(sign * d) - cash * normal_cdf(sign * (d - sd))))
    }
}
