//! The forecast of a run: the simulation, its results, and the closed forms beside them.

use super::space::SamplingDistribution;
use super::{Fit, FitPlan};
use crate::error::Warning;
use crate::models::{Model, Parameters};
use crate::pricing::Plausible;
use crate::simulation::{FanPoint, Forecast, ParameterUncertainty, Simulation};
use std::sync::Arc;

/// The times of a fan, after time 0.
const FAN_TIMES: usize = 20;

#[derive(Clone)]
pub struct RateForecast {
    pub simulation: Simulation,
    pub forecast: Forecast,
    /// Under the measure that is simulated.
    pub parameters: Parameters,
    /// The expected deflator under that same drift, by closed form or lattice.
    pub bond_formula: Option<f64>,
    pub plausible: Plausible,
    /// Simulated, where no closed form gives the fan.
    pub fan: Vec<FanPoint>,
}

impl RateForecast {
    /// Draws each path's parameters from the normal distribution of the estimates, with the sandwich covariance.
    ///
    /// The bootstrap's estimates would not do: their speeds are biased upward, which narrows a fan.
    pub fn spread(
        plan: &FitPlan,
        fit: &Fit,
        parameters: &Parameters,
    ) -> Option<ParameterUncertainty> {
        let (model, scatter, parameters) = (plan.model, fit.scatter.clone()?, parameters.clone());
        let draws = scatter.size();
        let dynamics = move |draws: &[f64]| {
            model
                .process(&Parameters {
                    values: Self::drawn(model, &scatter, draws),
                    ..parameters.clone()
                })
                .dynamics()
        };
        Some(ParameterUncertainty {
            draws,
            dynamics: Arc::new(dynamics),
        })
    }

    /// The parameters that standard normal `draws` stand for. One that would pass its bound stops at it.
    pub fn drawn(model: &dyn Model, scatter: &SamplingDistribution, draws: &[f64]) -> Vec<f64> {
        let (mut params, bounded) = (scatter.draw(draws), model.bounded());
        for index in &bounded {
            if model.validate(&params).is_some() && (params[*index] < 0.0 || bounded.len() == 1) {
                params[*index] = 0.0;
            }
        }
        params
    }

    pub fn is_normal(&self) -> bool {
        self.simulation.grid.process.normal_rate(0.0).is_some()
    }

    pub fn with_fan(mut self) -> Self {
        if self.simulation.spread.is_some() || !self.is_normal() {
            // Closer together at the start, where the fan opens fastest.
            let last = self.simulation.grid.steps();
            let mut steps: Vec<usize> = (0..=FAN_TIMES)
                .map(|k| (last * k * k).div_ceil(FAN_TIMES * FAN_TIMES))
                .collect();
            steps.dedup();
            self.fan = self.simulation.fan(&steps);
        }
        self
    }

    pub fn is_plausible(&self) -> bool {
        self.forecast
            .quantiles
            .iter()
            .all(|rate| self.plausible.holds(*rate))
    }

    /// A mean that a few extreme paths carry has no reliable Monte Carlo error.
    pub fn has_stable_means(&self) -> bool {
        let (found, paths) = (&self.forecast, self.simulation.draws.paths as f64);
        let skewed_deflator =
            found.bond_std_error * paths.sqrt() > 3.0 * found.bond || !found.bond.is_finite();
        !(skewed_deflator
            || (paths >= 1000.0 && found.sd > found.quantiles[4] - found.quantiles[0] + 1e-12))
    }

    /// The simulated bond price, unless it is absurd.
    pub fn bond(&self) -> Option<f64> {
        Some(self.forecast.bond).filter(|price| {
            self.is_plausible()
                && self
                    .plausible
                    .holds(-libm::log(*price) / self.simulation.grid.horizon())
        })
    }

    pub fn warning(&self) -> Option<Warning> {
        if !self.is_plausible() {
            let message = "Simulated rates leave the plausible range before the horizon. They follow from the parameters, \
                but do not use them: choose a shorter horizon, or other parameters.";
            return Some(Warning::new("implausible-forecast", message));
        }
        let message = "A few extreme paths dominate the simulated mean or bond price, so their Monte Carlo errors cannot be \
            trusted. The quantiles are not affected.";
        (!self.has_stable_means()).then(|| Warning::new("unstable-mean", message))
    }
}
