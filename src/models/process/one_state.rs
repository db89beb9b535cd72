//! The processes that have one state and no closed form for bonds in the future.

use super::interface::Process;
use crate::models::dynamics::{Diffusion, Dynamics, Factors, GaussianFactor, Link, Lognormal};

/// The state is the rate itself.
impl Process for Diffusion {
    fn start(&self) -> Factors {
        [self.start, 0.0, 0.0]
    }

    fn dynamics(&self) -> Dynamics {
        if self.floor.is_some() {
            return Dynamics::Power(*self);
        }

        // The kernel for powers keeps a rate above a floor, so it cannot step a rate without one.
        Dynamics::Gaussian(vec![GaussianFactor {
            speed: self.speed,
            level: 0.0,
            trend: self.pull,
            volatility: self.volatility,
            risk_price: self.risk_price,
        }])
    }

    fn diffusion(&self) -> Option<(Diffusion, Link)> {
        Some((*self, Link::Rate))
    }
}

impl Process for Lognormal {
    fn start(&self) -> Factors {
        Factors::default()
    }

    fn dynamics(&self) -> Dynamics {
        Dynamics::Lognormal(self.state(), self.clone())
    }

    fn diffusion(&self) -> Option<(Diffusion, Link)> {
        Some((self.state(), Link::Lognormal(self.clone())))
    }

    fn zero_yield(&self, years: f64) -> Option<f64> {
        Some(self.curve.zero(years))
    }

    fn forward(&self, years: f64) -> Option<f64> {
        Some(self.curve.forward(years))
    }
}
