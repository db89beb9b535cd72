//! Pearson and Sun (1994), with one factor: dr = speed·(level − r)dt + volatility·√(r − floor)·dW.
//! It is CIR moved by the floor, so a floor below 0 allows negative rates.

use crate::models::likelihood::SquareRootLikelihood;
use crate::models::{
    DriftShape, HistoryEstimator, Likelihood, Model, Parameter, Parameters, Process, Reversion,
    ReversionLayout, Scheme, SquareRoot,
};
use crate::rates::History;
use std::sync::Arc;

const LAYOUT: ReversionLayout = ReversionLayout {
    speed: 0,
    level: 1,
    volatility: 2,
};
const FLOOR: usize = 3;

pub struct PearsonSun;

impl Model for PearsonSun {
    fn name(&self) -> &'static str {
        "pearson-sun"
    }

    fn title(&self) -> &'static str {
        "Pearson-Sun"
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[
            Parameter::SPEED,
            Parameter::LEVEL,
            Parameter::VOLATILITY,
            Parameter::FLOOR,
        ]
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        Arc::new(SquareRoot::new(
            LAYOUT.read(&parameters.values),
            parameters.values[FLOOR],
            parameters.r0,
            parameters.risk_price_in_drift(),
        ))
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

    fn bounded(&self) -> Vec<usize> {
        vec![LAYOUT.level]
    }

    fn bounded_by(&self, _index: usize) -> Option<usize> {
        Some(FLOOR)
    }

    fn validate(&self, values: &[f64]) -> Option<String> {
        let Reversion { speed, level, .. } = LAYOUT.read(values);
        let problem = "the drift cannot point down at the floor, so the level must lie above it";
        (speed * (level - values[FLOOR]) < 0.0).then(|| problem.to_owned())
    }
}

impl HistoryEstimator for PearsonSun {
    fn likelihood<'a>(&self, history: History<'a>, scheme: Scheme) -> Box<dyn Likelihood + 'a> {
        Box::new(SquareRootLikelihood::new(
            history,
            scheme,
            LAYOUT,
            Some(FLOOR),
        ))
    }

    fn has_exact_likelihood(&self) -> bool {
        true
    }

    fn drift_shape(&self) -> DriftShape {
        DriftShape::Reverting(LAYOUT.drift())
    }

    fn measured_intervals(&self) -> &'static [usize] {
        &[LAYOUT.speed, LAYOUT.level]
    }
}
