//! One state whose volatility is a power of its height above a floor. Its drift is linear unless
//! it has a bend, and it may also jump.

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
    pub bend: Option<Bend>,
    pub jumps: Option<Jumps>,
}

/// The drift gains `inverse`/x + `square`·x².
#[derive(Clone, Copy, Debug, Default)]
pub struct Bend {
    pub inverse: f64,
    pub square: f64,
}

impl Bend {
    /// Below this rate, `inverse`/x grows no further, so that the drift at 0 is a number.
    pub const LOWEST_RATE: f64 = 1e-5;
}

/// Normal jumps, which come at random times.
#[derive(Clone, Copy, Debug, Default)]
pub struct Jumps {
    pub per_year: f64,
    pub mean: f64,
    pub sd: f64,
}

impl Jumps {
    /// Gives what the jumps add to the mean in a year.
    pub fn drift(self) -> f64 {
        self.per_year * self.mean
    }

    /// Gives what they add to the variance.
    pub fn variance(self) -> f64 {
        self.per_year * (self.mean * self.mean + self.sd * self.sd)
    }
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
        let linear = self.pull - self.speed * x - self.risk_price * self.local_volatility(x);
        match self.bend {
            Some(bend) => linear + bend.inverse / x.max(Bend::LOWEST_RATE) + bend.square * x * x,
            None => linear,
        }
    }

    /// Gives how fast the real-world drift falls as the state rises from `x`.
    pub fn speed_at(&self, x: f64) -> f64 {
        self.speed
            + self.bend.map_or(0.0, |bend| {
                bend.inverse / x.max(Bend::LOWEST_RATE).powi(2) - 2.0 * bend.square * x
            })
    }

    /// Gives the variance of a year's moves at `x`, with that of any jumps.
    pub fn variance_at(&self, x: f64) -> f64 {
        self.local_volatility(x).powi(2) + self.jumps.map_or(0.0, Jumps::variance)
    }

    /// Gives a state with a linear drift and no jumps that spreads at least about as far.
    pub fn envelope(&self) -> Self {
        let mut envelope = Self {
            bend: None,
            jumps: None,
            ..*self
        };
        if self.bend.is_some() {
            envelope.pull = self.drift(self.start).max(0.0);
            envelope.speed = 0.0;
        }
        if let Some(jumps) = self.jumps {
            envelope.pull += jumps.drift();
            envelope.volatility = self.variance_at(self.start).sqrt();
        }
        envelope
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
