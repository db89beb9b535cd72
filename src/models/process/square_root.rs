//! A rate whose variance is in proportion to its height above a floor, and its closed forms.
//!
//! Its market price of risk is λ√height, which keeps those forms: the risk-neutral speed is
//! speed + λ·volatility.

use super::interface::{Process, Shape, Side};
use crate::math::{decay, noncentral};
use crate::models::dynamics::{Affine, Diffusion, Dynamics, Factors, Link, Moments};
use crate::models::parameter::Reversion;
use std::f64::consts::SQRT_2;

pub struct SquareRoot {
    r0: f64,
    floor: f64,
    /// This is the drift at the floor, which the price of risk does not change.
    pull: f64,
    speed: f64,
    volatility: f64,
}

/// A bond's yield is `of_pull`·pull + `of_rate`·r, where r is the height above the floor.
///
/// In price = exp(−pull·∫B − B·r), these are the mean of B over the term, and B over the term.
struct Loadings {
    of_pull: f64,
    of_rate: f64,
}

impl SquareRoot {
    pub fn new(parameters: Reversion, floor: f64, r0: f64, risk_price: f64) -> Self {
        Self {
            r0,
            floor,
            pull: parameters.speed * (parameters.level - floor),
            speed: parameters.speed + risk_price * parameters.volatility,
            volatility: parameters.volatility,
        }
    }

    fn height(&self) -> f64 {
        self.r0 - self.floor
    }

    /// Gives √(speed² + 2σ²). The bond price is even in it, so it can take the sign of the speed,
    /// and then nothing cancels in their sum.
    fn root(&self) -> f64 {
        libm::hypot(self.speed, SQRT_2 * self.volatility).copysign(self.speed + 0.0)
    }

    /// The textbook raises a number near 1 to the power 2·pull/σ². With a speed of 0.1, a level of
    /// 5% and a volatility of 1e-10 that loses every digit.
    fn loadings(&self, years: f64) -> Loadings {
        let root = self.root();
        let sum = root + self.speed;
        let average = decay::average(root * years);
        let share = if sum == 0.0 { 0.5 } else { root / sum };
        let ratio = if sum == 0.0 {
            0.0
        } else {
            (self.volatility / sum).powi(2)
        };
        let y = ratio * sum * years * average;

        let of_pull = if y.abs() >= 0.1 {
            // At a negative speed, the series below would be a difference of two huge terms here.
            2.0 / sum + 2.0 * libm::log1p(-y) / (self.volatility.powi(2) * years)
        } else {
            // The series is that of (−ln(1 − y) − y)/y².
            let tail = (2..19)
                .rev()
                .fold(0.0, |tail, n| 1.0 / f64::from(n) + y * tail);
            2.0 * years * (share * decay::drift(root * years) - ratio * average * average * tail)
        };
        Loadings {
            of_pull,
            of_rate: average / (1.0 - y),
        }
    }

    pub fn moments(&self, rate: f64, years: f64) -> Moments {
        let b = years * decay::average(self.speed * years);
        let kept = (rate - self.floor) * (1.0 - self.speed * b);
        Moments {
            mean: kept + self.pull * b + self.floor,
            sd: self.volatility * (b * (kept + self.pull * b / 2.0)).sqrt(),
        }
    }

    pub fn state(&self) -> Diffusion {
        Diffusion {
            start: self.r0,
            pull: self.pull + self.speed * self.floor,
            speed: self.speed,
            volatility: self.volatility,
            exponent: 0.5,
            floor: Some(self.floor),
            ..Diffusion::default()
        }
    }
}

impl Process for SquareRoot {
    fn start(&self) -> Factors {
        [self.r0, 0.0, 0.0]
    }

    fn dynamics(&self) -> Dynamics {
        Dynamics::SquareRoot(self.state())
    }

    fn diffusion(&self) -> Option<(Diffusion, Link)> {
        Some((self.state(), Link::Rate))
    }

    fn future_yield(&self, _time: f64, tenor: f64) -> Option<Affine> {
        let Loadings { of_pull, of_rate } = self.loadings(tenor);
        let intercept = self.pull * of_pull + self.floor * (1.0 - of_rate);
        Some(Affine::of_one_factor(intercept, of_rate))
    }

    fn forward(&self, years: f64) -> Option<f64> {
        let b = years * self.loadings(years).of_rate;
        let kept = 1.0 - self.speed * b - 0.5 * (self.volatility * b).powi(2);
        Some(self.pull * b + self.height() * kept + self.floor)
    }

    fn long_rate(&self) -> Option<f64> {
        let rate = 2.0 * self.pull / (self.speed + self.root().abs());
        rate.is_finite().then_some(rate + self.floor)
    }

    /// The bounds are Keller-Ressel and Steiner's (2008).
    fn shape(&self) -> Option<Shape> {
        if self.pull <= self.speed * self.height() {
            return Some(Shape::Falling);
        }

        let root = self.root().abs();
        let gap = (root - self.speed) / (root + self.speed);
        let share = if gap > 0.0 {
            libm::log1p(gap) / gap
        } else {
            1.0
        };
        let rises = self
            .long_rate()
            .is_none_or(|long_rate| self.height() <= (long_rate - self.floor) * share);
        Some(if rises { Shape::Rising } else { Shape::Humped })
    }

    fn zero_option(&self, side: Side, expiry: f64, maturity: f64, strike: f64) -> Option<f64> {
        let bond = self.discount(maturity)?;
        let cash = strike * self.discount(expiry)?;
        let intrinsic = (side.sign() * (bond - cash)).max(0.0);
        let rate_is_certain =
            self.volatility < 1e-9 || expiry == 0.0 || self.pull + self.height() == 0.0;
        if rate_is_certain || strike <= 0.0 {
            return Some(intrinsic);
        }

        let term = maturity - expiry;
        let bond_yield = self.future_yield(expiry, term)?;
        let slope = bond_yield.slopes[0];
        let critical_rate = (-libm::log(strike) / term - bond_yield.intercept) / slope;
        let critical_height = critical_rate - self.floor;

        // These are the textbook's ρ·e^(hT), ρ and ρ + ψ. The first would overflow as a product.
        let root = self.root().abs();
        let variance = self.volatility.powi(2);
        let grown_rho = 2.0 / (variance * expiry * decay::average(root * expiry));
        let rho = grown_rho * libm::exp(-root * expiry);
        let scale = rho + (self.speed + root) / variance;

        let chance_of_exercise = |scale: f64| {
            let degrees = 4.0 * self.pull / variance;
            let noncentrality = 2.0 * rho * grown_rho * self.height() / scale;
            noncentral::cdf(2.0 * critical_height * scale, degrees, noncentrality)
        };
        let call =
            bond * chance_of_exercise(scale + term * slope) - cash * chance_of_exercise(scale);
        let value = match side {
            Side::Call => call,
            Side::Put => call - bond + cash,
        };
        Some(value.max(intrinsic))
    }
}
