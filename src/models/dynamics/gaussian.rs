//! One factor with a linear drift and a constant volatility, and its closed forms.

use super::step::{Moments, Scheme};
use crate::math::decay;
use crate::models::parameter::Reversion;

/// A factor with dx = (speed·(level − x) + trend − risk_price·volatility)dt + volatility·dW.
#[derive(Clone, Copy, Debug, Default)]
pub struct GaussianFactor {
    pub speed: f64,
    pub level: f64,
    /// This is a constant drift, which a level cannot express when the speed is 0.
    pub trend: f64,
    pub volatility: f64,
    /// A price of 0 gives the real-world dynamics.
    pub risk_price: f64,
}

/// One step from the rate r, with independent standard normal draws z and z′.
///
/// The next rate is `keep`·r + `shift` + `sd`·z. The integral of the rate over the step is
/// `area_keep`·r + `area_shift` + `area_shared`·z + `area_independent`·z′.
#[derive(Clone, Copy, Debug, Default)]
pub struct LinearStep {
    pub keep: f64,
    pub shift: f64,
    pub sd: f64,
    pub area_keep: f64,
    pub area_shift: f64,
    pub area_shared: f64,
    pub area_independent: f64,
}

/// The length of a step as mean reversion shortens it. Under Euler's scheme both are the length.
#[derive(Clone, Copy, Debug)]
pub struct EffectiveTimes {
    /// The mean change over the step is this times the drift at its start.
    pub drifting: f64,
    /// The variance of the step is this times the squared volatility.
    pub diffusing: f64,
}

impl GaussianFactor {
    pub fn real_world(parameters: Reversion) -> Self {
        Self {
            speed: parameters.speed,
            level: parameters.level,
            volatility: parameters.volatility,
            ..Self::default()
        }
    }

    pub fn reverting_to_zero(speed: f64, volatility: f64) -> Self {
        Self {
            speed,
            volatility,
            ..Self::default()
        }
    }

    /// The formulas are all written in terms of the drift, because the textbook's risk-neutral
    /// level, level − λσ/speed, has no value at speed 0.
    pub fn drift(&self, rate: f64) -> f64 {
        self.speed * (self.level - rate) - (self.risk_price * self.volatility - self.trend)
    }

    pub fn effective_times(&self, years: f64, scheme: Scheme) -> EffectiveTimes {
        match scheme {
            Scheme::Exact => EffectiveTimes {
                drifting: self.duration(years),
                diffusing: years * decay::average(2.0 * self.speed * years),
            },
            Scheme::Euler => EffectiveTimes {
                drifting: years,
                diffusing: years,
            },
        }
    }

    /// Gives B in the price A·exp(−B·r) of a zero-coupon bond.
    pub fn duration(&self, years: f64) -> f64 {
        years * decay::average(self.speed * years)
    }

    pub fn linear_step(&self, years: f64, scheme: Scheme) -> LinearStep {
        let EffectiveTimes {
            drifting,
            diffusing,
        } = self.effective_times(years, scheme);
        let keep = 1.0 - self.speed * drifting;
        let shift = self.drift(0.0) * drifting;
        let sd = self.volatility * diffusing.sqrt();

        if scheme == Scheme::Euler {
            let trapezium = |sum_of_ends: f64| sum_of_ends * years / 2.0;
            return LinearStep {
                keep,
                shift,
                sd,
                area_keep: trapezium(1.0 + keep),
                area_shift: trapezium(shift),
                area_shared: trapezium(sd),
                area_independent: 0.0,
            };
        }

        // The rate and its integral are jointly normal, with covariance σ²B²/2.
        let x = self.speed * years;
        let shared = 0.5 * drifting * drifting / diffusing.sqrt();
        let remaining_variance = years.powi(3) * decay::variance(x) - shared * shared;
        LinearStep {
            keep,
            shift,
            sd,
            area_keep: drifting,
            area_shift: self.drift(0.0) * years * years * decay::drift(x),
            area_shared: self.volatility * shared,
            area_independent: self.volatility * remaining_variance.max(0.0).sqrt(),
        }
    }

    /// Gives the exact distribution of the factor `years` after it stood at `rate`.
    pub fn moments(&self, rate: f64, years: f64) -> Moments {
        let times = self.effective_times(years, Scheme::Exact);
        Moments {
            mean: rate + self.drift(rate) * times.drifting,
            sd: self.volatility * times.diffusing.sqrt(),
        }
    }

    /// Gives the standard deviation of ln P(expiry, maturity).
    pub fn bond_volatility(&self, expiry: f64, maturity: f64) -> f64 {
        self.duration(maturity - expiry) * self.moments(0.0, expiry).sd
    }

    pub fn zero_yield(&self, short_rate: f64, years: f64) -> f64 {
        let x = self.speed * years;
        let convexity = 0.5 * (self.volatility * years).powi(2) * decay::variance(x);
        short_rate + self.drift(short_rate) * years * decay::drift(x) - convexity
    }

    pub fn forward(&self, short_rate: f64, years: f64) -> f64 {
        let duration = self.duration(years);
        short_rate + self.drift(short_rate) * duration - 0.5 * (self.volatility * duration).powi(2)
    }

    /// Gives the yield at infinite maturity, which exists only under mean reversion.
    pub fn long_rate(&self) -> Option<f64> {
        let ratio = self.volatility / self.speed;
        let adjustment = self.risk_price * ratio - self.trend / self.speed;
        let rate = self.level - adjustment - 0.5 * ratio * ratio;
        (self.speed > 0.0 && rate.is_finite()).then_some(rate)
    }
}
