//! What Black-Karasinski and Black-Derman-Toy share: a rate of scale(t)·exp(volatility(t)·x), where x is Gaussian
//! and the scale is fitted to today's curve.

use super::{Diffusion, Dynamics, Factors, Link, Process};
use crate::rates::ZeroCurve;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Lognormal {
    pub curve: Arc<ZeroCurve>,
    /// At which x reverts to 0. Its own volatility is 1.
    pub speed: f64,
    pub volatility: f64,
    /// The volatility's multiple in the middle of each year. Empty where it is constant.
    pub shape: Arc<[f64]>,
    /// The lognormal rate is compounded once a year, and not continuously.
    pub annual: bool,
}

impl Lognormal {
    pub fn volatility_at(&self, time: f64) -> f64 {
        let Some(last) = self.shape.len().checked_sub(1) else {
            return self.volatility;
        };
        let place = (time - 0.5).clamp(0.0, last as f64);
        let (before, after) = (
            self.shape[place as usize],
            self.shape[(place as usize + 1).min(last)],
        );
        self.volatility * (before + (after - before) * place.fract())
    }

    pub fn to_continuous(&self, rate: f64) -> f64 {
        if self.annual { libm::log1p(rate) } else { rate }
    }

    fn state(&self) -> Diffusion {
        Diffusion {
            speed: self.speed,
            volatility: 1.0,
            ..Diffusion::default()
        }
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
