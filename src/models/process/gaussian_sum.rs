//! A rate that is the sum of independent Gaussian factors. Everything about it has a closed form.

use super::interface::{Process, Shape};
use crate::math::decay;
use crate::models::dynamics::{
    Affine, Diffusion, Dynamics, Factors, GaussianFactor, Link, Moments,
};

pub struct GaussianSum {
    /// Each factor comes with its value today.
    terms: Vec<(GaussianFactor, f64)>,
}

impl GaussianSum {
    /// Takes each factor with its value today.
    pub fn new(terms: Vec<(GaussianFactor, f64)>) -> Self {
        Self { terms }
    }

    pub fn factors(&self) -> Vec<GaussianFactor> {
        self.terms.iter().map(|(factor, _)| *factor).collect()
    }

    fn total(&self, term: impl Fn(&GaussianFactor, f64) -> f64) -> f64 {
        self.terms
            .iter()
            .map(|(factor, today)| term(factor, *today))
            .sum()
    }

    fn by_factor(&self, term: impl Fn(&GaussianFactor, f64) -> f64) -> Factors {
        std::array::from_fn(|index| match self.terms.get(index) {
            Some((factor, today)) => term(factor, *today),
            None => 0.0,
        })
    }

    /// The factors are independent, so their variances add.
    fn total_sd(&self, sd: impl Fn(&GaussianFactor, f64) -> f64) -> f64 {
        self.by_factor(sd).into_iter().fold(0.0, libm::hypot)
    }

    fn only_factor(&self) -> Option<(GaussianFactor, f64)> {
        (self.terms.len() == 1).then(|| self.terms[0])
    }
}

impl Process for GaussianSum {
    fn start(&self) -> Factors {
        self.by_factor(|_, today| today)
    }

    fn dynamics(&self) -> Dynamics {
        Dynamics::Gaussian(self.factors())
    }

    fn diffusion(&self) -> Option<(Diffusion, Link)> {
        let (factor, today) = self.only_factor()?;
        Some((Diffusion::gaussian(today, factor), Link::Rate))
    }

    fn future_yield(&self, _time: f64, tenor: f64) -> Option<Affine> {
        Some(Affine {
            intercept: self.total(|factor, _| factor.zero_yield(0.0, tenor)),
            slopes: self.by_factor(|factor, _| decay::average(factor.speed * tenor)),
        })
    }

    fn zero_yield(&self, years: f64) -> Option<f64> {
        Some(self.total(|factor, today| factor.zero_yield(today, years)))
    }

    fn forward(&self, years: f64) -> Option<f64> {
        Some(self.total(|factor, today| factor.forward(today, years)))
    }

    fn long_rate(&self) -> Option<f64> {
        self.terms
            .iter()
            .map(|(factor, _)| factor.long_rate())
            .sum()
    }

    /// Vasicek's bounds are R∞ − σ²/4α² and R∞ + σ²/2α². They are multiplied out here, so that they
    /// also hold at a speed of 0 and below.
    fn shape(&self) -> Option<Shape> {
        let (factor, today) = self.only_factor()?;
        let drift = factor.drift(today);
        let outweighs_convexity = factor.speed * drift >= 0.75 * factor.volatility.powi(2);

        Some(if drift <= 0.0 {
            Shape::Falling
        } else if factor.volatility == 0.0 || outweighs_convexity {
            Shape::Rising
        } else {
            Shape::Humped
        })
    }

    fn normal_rate(&self, time: f64) -> Option<Moments> {
        Some(Moments {
            mean: self.total(|factor, today| factor.moments(today, time).mean),
            sd: self.total_sd(|factor, today| factor.moments(today, time).sd),
        })
    }

    fn bond_volatility(&self, expiry: f64, maturity: f64) -> Option<f64> {
        Some(self.total_sd(|factor, _| factor.bond_volatility(expiry, maturity)))
    }
}
