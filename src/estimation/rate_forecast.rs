//! The forecast of a run: the simulation, its results, and the closed forms beside them.

use super::intervals::Prediction;
use crate::error::Warning;
use crate::models::Parameters;
use crate::pricing::Plausible;
use crate::simulation::{FanPoint, Forecast, Simulation, round_times};
use std::sync::Arc;

#[derive(Clone)]
pub struct RateForecast {
    pub simulation: Simulation,
    pub forecast: Forecast,
    /// These are under the measure that is simulated.
    pub parameters: Parameters,
    /// This is the expected deflator under that same measure, by closed form or lattice.
    pub bond_formula: Option<f64>,
    pub plausible: Plausible,
    /// The fan is simulated only where no closed form gives it.
    pub fan: Vec<FanPoint>,
    /// This shows what an added price of risk does to the rate. Other forecasts have none.
    pub mean_path: Vec<FanPoint>,
    /// Only a real-world model that is fitted to one history has this.
    pub prediction: Option<Prediction>,
}

impl RateForecast {
    pub fn is_normal(&self) -> bool {
        self.simulation.grid.process.normal_rate(0.0).is_some()
    }

    pub fn with_fan(mut self) -> Self {
        if self.is_normal() && self.simulation.parameter_uncertainty.is_none() {
            return self;
        }

        let times = round_times(self.simulation.grid.horizon());
        let (grid, steps) = self.simulation.grid.passing_through(&times);
        let simulation = Simulation {
            grid: Arc::new(grid),
            ..self.simulation.clone()
        };
        self.fan = simulation.fan(&steps[..steps.len() - 1]);
        for (point, time) in self.fan.iter_mut().zip(times) {
            point.time = time;
        }

        // The last point is the forecast's own, which may have more paths or other steps.
        let forecast = &self.forecast;
        self.fan.push(FanPoint {
            time: self.simulation.grid.horizon(),
            mean: forecast.mean,
            sd: forecast.sd,
            quantiles: forecast.quantiles,
            chance_negative: forecast.chance_negative,
        });
        self
    }

    pub fn is_plausible(&self) -> bool {
        self.forecast
            .quantiles
            .iter()
            .all(|rate| self.plausible.contains(*rate))
    }

    /// A mean that a few extreme paths dominate has no reliable Monte Carlo error.
    pub fn has_stable_means(&self) -> bool {
        let forecast = &self.forecast;
        let paths = self.simulation.draws.paths as f64;

        let deflator_sd = forecast.bond_std_error * paths.sqrt();
        let deflator_is_skewed = deflator_sd > 3.0 * forecast.bond || !forecast.bond.is_finite();

        let [lowest, .., highest] = forecast.quantiles;
        let rate_has_outliers = paths >= 1000.0 && forecast.sd > highest - lowest + 1e-12;
        !deflator_is_skewed && !rate_has_outliers
    }

    /// Gives the simulated bond price, unless it is absurd.
    pub fn bond(&self) -> Option<f64> {
        let price = self.forecast.bond;
        let zero_yield = -libm::log(price) / self.simulation.grid.horizon();
        (self.is_plausible() && self.plausible.contains(zero_yield)).then_some(price)
    }

    pub fn warning(&self) -> Option<Warning> {
        if !self.is_plausible() {
            let message = "Simulated rates leave the plausible range before the horizon. They \
                follow from the parameters, but do not use them: choose a shorter horizon, or \
                other parameters.";
            return Some(Warning::new("implausible-forecast", message));
        }
        if !self.has_stable_means() {
            let message = "A few extreme paths dominate the simulated mean or bond price, so \
                their Monte Carlo errors cannot be trusted. The quantiles are not affected.";
            return Some(Warning::new("unstable-mean", message));
        }
        None
    }
}
