//! Longstaff (1989): dr = (volatility²/4 − kappa·√r)dt + volatility·√r·dW.
//!
//! The rate is y², where dy = −kappa/2·dt + volatility/2·dW. Longstaff's closed form lets y pass
//! below 0, so no engine reflects it there. The market price of risk λ adds λ·volatility to kappa.

use crate::models::{
    DriftShape, GaussianSquares, HistoryEstimator, Likelihood, Model, Moments, Parameter,
    Parameters, Process, Role, Scheme,
};
use crate::rates::{History, Step};
use std::sync::Arc;

const KAPPA: usize = 0;
const VOLATILITY: usize = 1;
const PARAMETERS: &[Parameter] = &[
    Parameter::new("kappa", "Downward pull κ (kappa)", Role::Coefficient),
    Parameter::VOLATILITY,
];

pub struct Longstaff;

impl Model for Longstaff {
    fn name(&self) -> &'static str {
        "longstaff"
    }

    fn title(&self) -> &'static str {
        "Longstaff"
    }

    fn parameters(&self) -> &'static [Parameter] {
        PARAMETERS
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        let volatility = parameters.values[VOLATILITY];
        let kappa = parameters.values[KAPPA] + parameters.risk_price_in_drift() * volatility;
        let root = parameters.r0.max(0.0).sqrt();
        Arc::new(GaussianSquares::of_one(
            -kappa / 2.0,
            volatility / 2.0,
            root,
        ))
    }

    fn history(&self) -> Option<&dyn HistoryEstimator> {
        Some(self)
    }
}

impl HistoryEstimator for Longstaff {
    fn likelihood<'a>(&self, history: History<'a>, _: Scheme) -> Box<dyn Likelihood + 'a> {
        Box::new(EulerSteps(history))
    }

    fn drift_shape(&self) -> DriftShape {
        DriftShape::Steady
    }

    fn measured_intervals(&self) -> &'static [usize] {
        &[KAPPA, VOLATILITY]
    }
}

struct EulerSteps<'a>(History<'a>);

impl Likelihood for EulerSteps<'_> {
    /// The root of the rate is a random walk with drift.
    fn first_guess(&self, _fixed: &[Option<f64>]) -> Vec<f64> {
        let change = |step: Step| step.to.sqrt() - step.from.sqrt();
        let span: f64 = self.0.years.iter().sum();
        let drift = self.0.steps().map(change).sum::<f64>() / span;

        let square = |step: Step| (change(step) - drift * step.years).powi(2) / step.years;
        let variance = self.0.steps().map(square).sum::<f64>() / self.0.years.len() as f64;
        vec![-2.0 * drift, 2.0 * variance.sqrt()]
    }

    fn moments(&self, values: &[f64]) -> Vec<Moments> {
        let volatility = values[VOLATILITY];
        let moments = |Step { from, years, .. }: Step| Moments {
            mean: from + (volatility * volatility / 4.0 - values[KAPPA] * from.sqrt()) * years,
            sd: volatility * (from * years).sqrt(),
        };
        self.0.steps().map(moments).collect()
    }

    fn log_densities(&self, values: &[f64]) -> Vec<f64> {
        Moments::normal_log_densities(self.moments(values), self.0)
    }
}
