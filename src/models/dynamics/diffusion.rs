//! One state with a linear drift, whose volatility is a power of its height above a floor.

use super::gaussian::GaussianFactor;
use crate::math::decay;

/// A state that follows dx = (pull − speed·x − risk_price·σ(x))dt + σ(x)dW, where
/// σ(x) = volatility·(x − floor)^exponent.
#[derive(Clone, Copy, Debug, Default)]
pub struct Diffusion {
    pub start: f64,
    /// This is the real-world drift at a state of 0, usually speed × level.
    pub pull: f64,
    pub speed: f64,
    pub volatility: f64,
    pub exponent: f64,
    /// Without a floor, the volatility is constant.
    pub floor: Option<f64>,
    pub risk_price: f64,
}

impl Diffusion {
    pub fn gaussian(start: f64, factor: GaussianFactor) -> Self {
        Self {
            start,
            pull: factor.drift(0.0),
            speed: factor.speed,
            volatility: factor.volatility,
            ..Self::default()
        }
    }

    pub fn local_volatility(&self, x: f64) -> f64 {
        match self.floor {
            Some(floor) if x <= floor => 0.0,
            Some(floor) => self.volatility * libm::pow(x - floor, self.exponent),
            None => self.volatility,
        }
    }

    pub fn drift(&self, x: f64) -> f64 {
        self.pull - self.speed * x - self.risk_price * self.local_volatility(x)
    }

    /// Estimates the state after `years`, if its shocks add up to so many standard deviations.
    pub fn reach(&self, years: f64, deviations: f64) -> f64 {
        const STEPS: u32 = 400;
        /// No bond or option is worth anything at a rate of 5,000%.
        const HIGHEST_RATE: f64 = 50.0;

        let time = |step: u32| years * (f64::from(step) / f64::from(STEPS)).powi(2);
        let unit_sd = |time: f64| (time * decay::average(2.0 * self.speed * time)).sqrt();
        let ceiling = HIGHEST_RATE.max(2.0 * self.start);

        let mut unshocked = self.start;
        let mut shocked = self.start;
        for step in 0..STEPS {
            let from = time(step);
            let to = time(step + 1);
            let length = to - from;
            let drifted = self.drift(unshocked) * length * decay::average(self.speed * length);
            let shock = deviations * self.local_volatility(shocked) * (unit_sd(to) - unit_sd(from));

            shocked += drifted + shock;
            unshocked += drifted;
            if let Some(floor) = self.floor {
                shocked = shocked.clamp(floor, ceiling);
                unshocked = unshocked.clamp(floor, ceiling);
            }
        }
        shocked
    }
}
