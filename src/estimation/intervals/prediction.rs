//! The range of the future rate when the parameters are not known either.
//!
//! Each path draws its own parameters. The draws of a reverting drift are moved against the bias of
//! the speed, and are never explosive.

use super::drift_regression::DriftRegression;
use crate::estimation::likelihood::Fit;
use crate::estimation::plan::FitPlan;
use crate::math::{decay, stats};
use crate::models::{Diffusion, DriftLayout, DriftShape, Model, Parameters, Role, Scheme};
use crate::rates::History;
use crate::simulation::{Draws, FanPoint, ParameterUncertainty, Simulation, TimeGrid, round_times};
use std::sync::Arc;

/// Kendall's (1954) bias of the persistence ρ is (1 + 3ρ)/n. Near a unit root it is a third more.
const BIAS_NEAR_UNIT_ROOT: f64 = 4.0 / 3.0;
/// A slow rate wanders, and the regression takes too much of that for a known drift. Simulation
/// shows this widening of the drift's error to bring the tails close to their claim.
const DRIFT_WIDENING: f64 = 1.5;
/// No speed gives a persistence of 0.
const LEAST_PERSISTENCE: f64 = 0.01;
/// The 0.5% point needs this many paths, however few the forecast has.
const FEWEST_PATHS: u64 = 20_000;

type ValuesOfDraws = dyn Fn(&[f64]) -> Vec<f64> + Send + Sync;

/// A way to turn standard normal draws into a model's values.
#[derive(Clone)]
pub struct ParameterDraws {
    model: &'static dyn Model,
    count: usize,
    values: Arc<ValuesOfDraws>,
}

impl ParameterDraws {
    /// Draws from the normal distribution of the estimates, with the sandwich covariance.
    ///
    /// The bootstrap's estimates would not do: their speeds are biased upward, which narrows a fan.
    pub fn normal(model: &'static dyn Model, fit: &Fit) -> Option<Self> {
        let distribution = fit.sampling_distribution.clone()?;
        Some(Self {
            model,
            count: distribution.size(),
            values: Arc::new(move |normals| distribution.draw(model, normals)),
        })
    }

    /// Draws for a prediction. The result is `None` where nothing was estimated, or where the model
    /// has no such draws that are known to cover.
    pub fn for_prediction(plan: &FitPlan, history: History, fit: &Fit) -> Option<Self> {
        let model = plan.model;
        if fit.estimated == 0 || model.reprices_curve() {
            return None;
        }
        let layout = match model.history()?.drift_shape() {
            DriftShape::Reverting(layout) => layout,
            DriftShape::Steady => return Self::normal(model, fit),
            DriftShape::Other => return None,
        };
        let reverting = Reverting::new(plan, layout, history, fit)?;
        Some(Self {
            model,
            count: Reverting::DRAWS,
            values: Arc::new(move |normals| reverting.draw(normals)),
        })
    }

    pub fn values(&self, normals: &[f64]) -> Vec<f64> {
        (self.values)(normals)
    }

    /// Gives each path of a simulation its values, and all else from `parameters`.
    pub fn for_paths(&self, parameters: &Parameters) -> ParameterUncertainty {
        let (draws, parameters) = (self.clone(), parameters.clone());
        let dynamics = move |normals: &[f64]| {
            let own = parameters.with_values(draws.values(normals));
            draws.model.process(&own).dynamics()
        };
        ParameterUncertainty {
            draws: self.count,
            dynamics: Arc::new(dynamics),
        }
    }
}

/// What the draws of a model with a reverting drift need of its fit.
struct Reverting {
    plan: FitPlan,
    layout: DriftLayout,
    estimates: Vec<f64>,
    state: Diffusion,
    line: DriftRegression,
    count: f64,
    step: f64,
    /// This is the mean and the standard error of the logarithm of the volatility's scale.
    scale: [f64; 2],
    /// A free exponent has its index and its standard error.
    exponent: Option<(usize, f64)>,
    /// The volatility at the rate with this logarithm is the same whatever the exponent.
    mean_ln_rate: f64,
}

impl Reverting {
    const DRAWS: usize = 4;

    fn new(plan: &FitPlan, layout: DriftLayout, history: History, fit: &Fit) -> Option<Self> {
        let parameters = Parameters {
            values: fit.params.clone(),
            ..Parameters::default()
        };
        let count = fit.residuals.len() as f64;
        let degrees = (count - fit.estimated as f64).max(1.0);
        let mean_power =
            |power: i32| fit.residuals.iter().map(|v| v.powi(power)).sum::<f64>() / count;
        let kurtosis = (mean_power(4) / mean_power(2).powi(2)).max(3.0);
        let std_error = |index: usize| Some((index, fit.robust_std_errors[index]?));
        let ln_rates: Vec<f64> = history.steps().map(|step| libm::log(step.from)).collect();

        Some(Self {
            plan: plan.clone(),
            layout,
            estimates: fit.params.clone(),
            state: plan.model.process(&parameters).diffusion()?.0,
            line: DriftRegression::of_fit(history, fit)?,
            count,
            step: stats::mean(history.years),
            scale: [
                0.5 * libm::log(count / degrees),
                0.5 * ((kurtosis - 1.0) / degrees).sqrt(),
            ],
            exponent: plan.model.index_of(Role::Exponent).and_then(std_error),
            mean_ln_rate: stats::mean(&ln_rates),
        })
    }

    fn is_free(&self, index: usize) -> bool {
        self.plan.fixed[index].is_none()
    }

    fn draw(&self, normals: &[f64]) -> Vec<f64> {
        let mut values = self.estimates.clone();
        let scale = libm::exp(self.scale[0] + self.scale[1] * normals[0]);
        self.draw_drift(&mut values, scale * normals[1], scale * normals[2]);

        // The steps showed their own variance, which another speed reaches with another volatility.
        let share_of_variance = |speed: f64| decay::average(2.0 * speed * self.step);
        let as_fitted = match self.plan.method.scheme() {
            Scheme::Exact => share_of_variance(self.estimates[self.layout.speed]),
            Scheme::Euler => 1.0,
        };
        let mut scale = scale * (as_fitted / share_of_variance(values[self.layout.speed])).sqrt();
        if let Some((index, error)) = self.exponent {
            values[index] = (values[index] + error * normals[3]).max(0.0);
            scale *= libm::exp((self.estimates[index] - values[index]) * self.mean_ln_rate);
        }

        for (index, parameter) in self.plan.model.parameters().iter().enumerate() {
            match parameter.role {
                Role::Volatility if self.is_free(index) => values[index] *= scale,
                Role::Variance if self.is_free(index) => values[index] *= scale * scale,
                _ => {}
            }
        }
        values
    }

    fn draw_drift(&self, values: &mut [f64], of_slope: f64, of_drift: f64) {
        let DriftLayout { speed, level } = self.layout;
        let line = &self.line;
        match (self.is_free(speed), self.is_free(level)) {
            (true, true) => {
                let persistence = 1.0 + line.slope * self.step;
                let bias = BIAS_NEAR_UNIT_ROOT * (1.0 + 3.0 * persistence) / self.count;
                let drawn = self.speed(line.slope + line.slope_error * of_slope, bias);
                let over_a_step = line.drift + DRIFT_WIDENING * line.drift_error * of_drift;
                let drift = over_a_step / decay::average(drawn * self.step);

                // A rate that cannot pass its floor falls only if it also reverts.
                let least = line.least_drift(&self.state, 1.0);
                let drawn = drawn.max(drift / least);
                line.set_drift(values, self.layout, &self.state, drawn, drift);
            }
            (false, true) => {
                let drifting = values[speed] * decay::average(values[speed] * self.step);
                let moved = values[level] + line.drift_error * of_drift / drifting;
                let floor = self.state.floor.filter(|_| values[speed] > 0.0);
                values[level] = floor.map_or(moved, |floor| moved.max(floor));
            }
            (true, false) => {
                // The line now passes through the level, and so its slope has half the bias.
                let distance = line.centre - values[level];
                let precisions = [line.slope_error.powi(-2), line.drift_error.powi(-2)];
                let precision = precisions[0] + precisions[1] * distance * distance;
                let slope = (precisions[0] * line.slope + precisions[1] * distance * line.drift)
                    / precision;
                let bias = 2.0 * (1.0 + slope * self.step) / self.count;
                values[speed] = self.speed(slope + of_slope / precision.sqrt(), bias);
            }
            (false, false) => {}
        }
    }

    /// Turns the slope of the drift over a step into a speed that is not below 0.
    fn speed(&self, slope: f64, bias: f64) -> f64 {
        let persistence = 1.0 + slope * self.step + bias;
        -libm::log(persistence.clamp(LEAST_PERSISTENCE, 1.0)) / self.step
    }
}

/// The distribution of the real-world rate at round times, of which one is a year from today.
#[derive(Clone)]
pub struct Prediction {
    pub points: Vec<FanPoint>,
    pub horizon: f64,
    pub paths: u64,
}

impl Prediction {
    pub fn simulate(
        draws: &ParameterDraws,
        parameters: &Parameters,
        horizon: f64,
        like: Draws,
    ) -> Self {
        let mut times = round_times(horizon);
        if horizon < 1.0 {
            times.push(1.0);
        }
        let grid = TimeGrid::through(draws.model.process(parameters), &times[1..]);
        let paths = like
            .paths
            .clamp(FEWEST_PATHS, Simulation::most_fan_paths(times.len()));
        let mut simulation = Simulation::new(grid, Draws::new(paths, like.seed));
        simulation.parameter_uncertainty = Some(draws.for_paths(parameters));

        let steps: Vec<usize> = (0..times.len()).collect();
        Self {
            points: simulation.fan(&steps),
            horizon,
            paths,
        }
    }

    pub fn in_one_year(&self) -> &FanPoint {
        self.at(1.0)
    }

    pub fn at_horizon(&self) -> &FanPoint {
        self.at(self.horizon)
    }

    fn at(&self, time: f64) -> &FanPoint {
        &self.points[self.points.partition_point(|point| point.time < time)]
    }
}
