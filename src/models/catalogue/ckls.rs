//! Chan, Karolyi, Longstaff and Sanders (1992): dr = speed·(level − r)dt + volatility·r^gamma·dW.
//! Courtadon (1982) is its case gamma = 1.

use crate::models::euler::{PowerOfRate, Sample};
use crate::models::*;
use crate::rates::History;
use std::sync::Arc;

pub struct Ckls;
pub struct Courtadon;

fn process(parameters: &Parameters, exponent: f64) -> Arc<dyn Process> {
    let (speed, level, volatility) = (
        parameters.values[0],
        parameters.values[1],
        parameters.values[2],
    );
    let (start, risk_price) = (parameters.r0, parameters.in_drift(parameters.risk_price));
    Arc::new(Diffusion {
        start,
        pull: speed * level,
        speed,
        volatility,
        exponent,
        floor: Some(0.0),
        risk_price,
    })
}

fn likelihood<'a>(
    history: History<'a>,
    scheme: Scheme,
    exponent: Option<f64>,
) -> Option<Box<dyn Likelihood + 'a>> {
    (scheme == Scheme::Euler).then(|| Box::new(Sample::new(history, PowerOfRate(exponent))) as _)
}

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
            Parameter {
                name: "gamma",
                label: "Elasticity p (gamma)",
                role: Role::Exponent,
            },
        ]
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        process(parameters, parameters.values[3])
    }

    fn history(&self) -> Option<&dyn HistoryEstimator> {
        Some(self)
    }
}

impl HistoryEstimator for Ckls {
    fn likelihood<'a>(&self, history: History<'a>, scheme: Scheme) -> Box<dyn Likelihood + 'a> {
        let likelihood: Option<Box<dyn Likelihood + 'a>> = { likelihood(history, scheme, None) };
        likelihood.unwrap()
    }
}

impl Model for Courtadon {
    fn name(&self) -> &'static str {
        "courtadon"
    }

    fn title(&self) -> &'static str {
        "Courtadon"
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[Parameter::SPEED, Parameter::LEVEL, Parameter::VOLATILITY]
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        process(parameters, 1.0)
    }

    fn history(&self) -> Option<&dyn HistoryEstimator> {
        Some(self)
    }
}

impl HistoryEstimator for Courtadon {
    fn likelihood<'a>(&self, history: History<'a>, scheme: Scheme) -> Box<dyn Likelihood + 'a> {
        let likelihood: Option<Box<dyn Likelihood + 'a>> =
            { likelihood(history, scheme, Some(1.0)) };
        likelihood.unwrap()
    }

    fn nested_in(&self) -> &'static [WiderModel] {
        &[WiderModel {
            name: "ckls",
            on_boundary: false,
        }]
    }
}
