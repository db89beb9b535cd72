//! Merton (1973): dr = drift·dt + volatility·dW.

use crate::models::{
    DriftShape, GaussianFactor, GaussianSum, HistoryEstimator, Likelihood, Model, Moments,
    Parameter, Parameters, Process, Role, Scheme,
};
use crate::rates::{History, Step};
use std::sync::Arc;

const DRIFT: usize = 0;
const VOLATILITY: usize = 1;
const PARAMETERS: &[Parameter] = &[
    Parameter::new("drift", "Drift μ (per year)", Role::Growth),
    Parameter::VOLATILITY,
];

pub struct Merton;

impl Model for Merton {
    fn name(&self) -> &'static str {
        "merton"
    }

    fn title(&self) -> &'static str {
        "Merton"
    }

    fn parameters(&self) -> &'static [Parameter] {
        PARAMETERS
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        let factor = GaussianFactor {
            trend: parameters.values[DRIFT],
            volatility: parameters.values[VOLATILITY],
            risk_price: parameters.risk_price_in_drift(),
            ..GaussianFactor::default()
        };
        Arc::new(GaussianSum::new(vec![(factor, parameters.r0)]))
    }

    fn history(&self) -> Option<&dyn HistoryEstimator> {
        Some(self)
    }

    fn allows_negative_rates(&self) -> bool {
        true
    }

    fn has_closed_forms(&self) -> bool {
        true
    }
}

impl HistoryEstimator for Merton {
    fn likelihood<'a>(&self, history: History<'a>, _: Scheme) -> Box<dyn Likelihood + 'a> {
        Box::new(RandomWalk(history))
    }

    fn has_exact_likelihood(&self) -> bool {
        true
    }

    fn drift_shape(&self) -> DriftShape {
        DriftShape::Steady
    }

    fn measured_intervals(&self) -> &'static [usize] {
        &[DRIFT, VOLATILITY]
    }

    fn suits_gmm(&self) -> bool {
        true
    }
}

/// Euler's step is exact here.
struct RandomWalk<'a>(History<'a>);

impl Likelihood for RandomWalk<'_> {
    fn first_guess(&self, fixed: &[Option<f64>]) -> Vec<f64> {
        let History { rates, years } = self.0;
        let span: f64 = years.iter().sum();
        let drift = fixed[DRIFT].unwrap_or((rates[rates.len() - 1] - rates[0]) / span);

        let square = |step: Step| (step.to - step.from - drift * step.years).powi(2) / step.years;
        let variance = self.0.steps().map(square).sum::<f64>() / years.len() as f64;
        vec![drift, variance.sqrt()]
    }

    fn moments(&self, values: &[f64]) -> Vec<Moments> {
        let moments = |step: Step| Moments {
            mean: step.from + values[DRIFT] * step.years,
            sd: values[VOLATILITY] * step.years.sqrt(),
        };
        self.0.steps().map(moments).collect()
    }

    fn log_densities(&self, values: &[f64]) -> Vec<f64> {
        Moments::normal_log_densities(self.moments(values), self.0)
    }
}
