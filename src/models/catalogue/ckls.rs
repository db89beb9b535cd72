//! Chan, Karolyi, Longstaff and Sanders (1992): dr = speed·(level − r)dt + volatility·r^gamma·dW.
//! Brennan and Schwartz's (1980) model, which is also Courtadon's (1982), is its case gamma = 1.

use crate::models::likelihood::euler::{EulerLikelihood, Exponent};
use crate::models::{
    Diffusion, DriftShape, HistoryEstimator, Likelihood, Model, Parameter, Parameters, Process,
    Reversion, ReversionLayout, Scheme, WiderModel,
};
use crate::rates::History;
use std::sync::Arc;

const LAYOUT: ReversionLayout = ReversionLayout {
    speed: 0,
    level: 1,
    volatility: 2,
};
const GAMMA: usize = 3;

fn diffusion(parameters: &Parameters, exponent: f64) -> Diffusion {
    let Reversion {
        speed,
        level,
        volatility,
    } = LAYOUT.read(&parameters.values);
    Diffusion {
        start: parameters.r0,
        pull: speed * level,
        speed,
        volatility,
        exponent,
        floor: Some(0.0),
        risk_price: parameters.risk_price_in_drift(),
        ..Diffusion::default()
    }
}

pub struct Ckls;

impl Model for Ckls {
    fn name(&self) -> &'static str {
        "ckls"
    }

    fn title(&self) -> &'static str {
        "CKLS"
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[
            Parameter::SPEED,
            Parameter::LEVEL,
            Parameter::VOLATILITY,
            Parameter::EXPONENT,
        ]
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        Arc::new(diffusion(parameters, parameters.values[GAMMA]))
    }

    fn history(&self) -> Option<&dyn HistoryEstimator> {
        Some(self)
    }
}

impl HistoryEstimator for Ckls {
    fn likelihood<'a>(&self, history: History<'a>, _: Scheme) -> Box<dyn Likelihood + 'a> {
        let exponent = Exponent::Parameter(GAMMA);
        Box::new(EulerLikelihood::power_of_rate(history, LAYOUT, exponent))
    }

    fn drift_shape(&self) -> DriftShape {
        DriftShape::Reverting(LAYOUT.drift())
    }

    fn measured_intervals(&self) -> &'static [usize] {
        &[LAYOUT.speed, LAYOUT.level, LAYOUT.volatility, GAMMA]
    }

    fn suits_gmm(&self) -> bool {
        true
    }

    fn nested_in(&self) -> &'static [WiderModel] {
        &[WiderModel {
            name: "ait-sahalia",
            on_boundary: false,
        }]
    }
}

pub struct Courtadon;

impl Model for Courtadon {
    fn name(&self) -> &'static str {
        "courtadon"
    }

    fn alias(&self) -> Option<&'static str> {
        Some("brennan-schwartz")
    }

    fn title(&self) -> &'static str {
        "Courtadon"
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[Parameter::SPEED, Parameter::LEVEL, Parameter::VOLATILITY]
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        Arc::new(diffusion(parameters, 1.0))
    }

    fn history(&self) -> Option<&dyn HistoryEstimator> {
        Some(self)
    }
}

impl HistoryEstimator for Courtadon {
    fn likelihood<'a>(&self, history: History<'a>, _: Scheme) -> Box<dyn Likelihood + 'a> {
        let exponent = Exponent::Constant(1.0);
        Box::new(EulerLikelihood::power_of_rate(history, LAYOUT, exponent))
    }

    fn drift_shape(&self) -> DriftShape {
        DriftShape::Reverting(LAYOUT.drift())
    }

    fn measured_intervals(&self) -> &'static [usize] {
        &[LAYOUT.speed, LAYOUT.level, LAYOUT.volatility]
    }

    fn suits_gmm(&self) -> bool {
        true
    }

    fn nested_in(&self) -> &'static [WiderModel] {
        &[WiderModel {
            name: "ckls",
            on_boundary: false,
        }]
    }
}
