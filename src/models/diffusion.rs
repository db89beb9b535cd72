//! One state with a linear drift, whose volatility is a power of its height above a floor.

use super::{Dynamics, Factors, GaussianFactor, Link, Process};
use crate::math::decay;

/// dx = (pull − speed·x − risk_price·σ(x))dt + σ(x)dW, with σ(x) = volatility·(x − floor)^exponent.
#[derive(Clone, Copy, Debug, Default)]
pub struct Diffusion {
    pub start: f64,
    pub pull: f64,
    pub speed: f64,
    pub volatility: f64,
    pub exponent: f64,
    /// Without one, the volatility is constant.
    pub floor: Option<f64>,
    pub risk_price: f64,
}

impl Diffusion {
    pub fn gaussian(start: f64, model: GaussianFactor) -> Self {
        Self {
            start,
            pull: model.drift(0.0),
            speed: model.speed,
            volatility: model.volatility,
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

    /// Roughly where the state is after `years` if its shocks add up to `deviations` standard deviations.
    pub fn reach(&self, years: f64, deviations: f64) -> f64 {
        const STEPS: u32 = 400;
        /// No bond or option is worth anything at a rate of 5,000%.
        const HIGHEST_RATE: f64 = 50.0;
        let time = |step: u32| years * (f64::from(step) / f64::from(STEPS)).powi(2);
        let spread = |time: f64| (time * decay::average(2.0 * self.speed * time)).sqrt();
        let (mut centre, mut x) = (self.start, self.start);
        for step in 0..STEPS {
            let (from, to) = (time(step), time(step + 1));
            let moved = self.drift(centre) * (to - from) * decay::average(self.speed * (to - from));
            x += moved + deviations * self.local_volatility(x) * (spread(to) - spread(from));
            centre += moved;
            if let Some(floor) = self.floor {
                [x, centre] =
                    [x, centre].map(|state| state.clamp(floor, HIGHEST_RATE.max(2.0 * self.start)));
            }
        }
        x
    }
}

/// A model whose state is its rate, and which has no closed forms.
impl Process for Diffusion {
    fn start(&self) -> Factors {
        [self.start, 0.0, 0.0]
    }

    fn dynamics(&self) -> Dynamics {
        Dynamics::Power(*self)
    }

    fn diffusion(&self) -> Option<(Diffusion, Link)> {
        Some((*self, Link::Rate))
    }
}
