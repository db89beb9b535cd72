//! A model with values for its parameters: how its rate moves, and the closed forms that it has.

use super::{Diffusion, GaussianFactor, Link, Lognormal, Moments};
use crate::math::special::normal_cdf;
use crate::rates::ZeroCurve;
use std::sync::Arc;

pub const MOST_FACTORS: usize = 3;

/// The state of a path. A model uses as many as it has factors.
pub type Factors = [f64; MOST_FACTORS];

/// All that a process is made from.
#[derive(Clone, Debug, Default)]
pub struct Parameters {
    pub values: Vec<f64>,
    pub r0: f64,
    pub risk_price: f64,
    /// Whether the prices of risk act on the drift.
    pub risk_neutral: bool,
    pub curve: Arc<ZeroCurve>,
    /// The short rate's volatility in each year as a multiple of the parameter. Empty where it is constant.
    pub volatility_shape: Arc<[f64]>,
}

impl Parameters {
    pub fn in_drift(&self, risk_price: f64) -> f64 {
        if self.risk_neutral { risk_price } else { 0.0 }
    }
}

/// A zero yield that is linear in the factors.
#[derive(Clone, Copy, Debug, Default)]
pub struct Affine {
    pub intercept: f64,
    pub slopes: Factors,
}

impl Affine {
    pub fn of_one(intercept: f64, slope: f64) -> Self {
        Self {
            intercept,
            slopes: [slope, 0.0, 0.0],
        }
    }

    pub fn at(&self, factors: Factors) -> f64 {
        self.slopes
            .iter()
            .zip(factors)
            .fold(self.intercept, |sum, (slope, factor)| sum + slope * factor)
    }
}

/// Which kernel steps the factors.
#[derive(Clone, Debug)]
pub enum Dynamics {
    /// Independent factors. The rate is their sum and the process's `shift`.
    Gaussian(Vec<GaussianFactor>),
    /// Its volatility goes with the square root of the rate, so its steps can be drawn exactly.
    SquareRoot(Diffusion),
    Power(Diffusion),
    /// A Gaussian state, which a lattice links to the rate.
    Lognormal(Diffusion, Lognormal),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Call,
    Put,
}

impl Side {
    pub fn sign(self) -> f64 {
        if self == Self::Call { 1.0 } else { -1.0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Rising,
    Falling,
    Humped,
    /// With a dip, or several turns.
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

/// A closed form that a process lacks is `None`. Rates are continuously compounded.
pub trait Process: Send + Sync {
    fn start(&self) -> Factors;
    fn dynamics(&self) -> Dynamics;

    /// The one state of a one-factor model, and how it gives the rate.
    fn diffusion(&self) -> Option<(Diffusion, Link)> {
        None
    }

    /// The part of the rate that is not random, and its integral from time 0.
    fn shift(&self, _time: f64) -> (f64, f64) {
        (0.0, 0.0)
    }

    /// The zero yield of `tenor` as it will be at `time`.
    fn future_yield(&self, _time: f64, _tenor: f64) -> Option<Affine> {
        None
    }

    fn zero_yield(&self, years: f64) -> Option<f64> {
        Some(self.future_yield(0.0, years)?.at(self.start()))
    }

    fn discount(&self, years: f64) -> Option<f64> {
        Some(libm::exp(-years * self.zero_yield(years)?))
    }

    fn forward(&self, _years: f64) -> Option<f64> {
        None
    }

    /// The yield at infinite maturity, where it has a limit.
    fn long_rate(&self) -> Option<f64> {
        None
    }

    fn shape(&self) -> Option<Shape> {
        None
    }

    /// The distribution of the rate, where it is normal.
    fn normal_rate(&self, _time: f64) -> Option<Moments> {
        None
    }

    /// The standard deviation of ln P(expiry, maturity), where it is normal.
    fn bond_volatility(&self, _expiry: f64, _maturity: f64) -> Option<f64> {
        None
    }

    /// A European option on a bond that pays 1.
    fn zero_option(&self, side: Side, expiry: f64, maturity: f64, strike: f64) -> Option<f64> {
        let (bond, cash) = (self.discount(maturity)?, strike * self.discount(expiry)?);
        let (sd, sign) = (self.bond_volatility(expiry, maturity)?, side.sign());
        if sd == 0.0 || strike <= 0.0 {
            return Some((sign * (bond - cash)).max(0.0));
        }
        let d = libm::log(bond / cash) / sd + sd / 2.0;
        Some(sign * (bond * normal_cdf(sign * d) - cash * normal_cdf(sign * (d - sd))))
    }
}
