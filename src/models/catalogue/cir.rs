//! Cox, Ingersoll and Ross (1985): dr = speed·(level − r)dt + volatility·√r·dW.

use crate::models::likelihood::SquareRootLikelihood;
use crate::models::likelihood::euler::{EulerLikelihood, Exponent};
use crate::models::{
    DriftShape, HistoryEstimator, Likelihood, MarketCalibrator, Model, Parameter, Parameters,
    Process, Reversion, ReversionLayout, Scheme, SquareRoot, WiderModel,
};
use crate::rates::History;
use std::sync::Arc;

const LAYOUT: ReversionLayout = ReversionLayout {
    speed: 0,
    level: 1,
    volatility: 2,
};

pub struct Cir;

impl Model for Cir {
    fn name(&self) -> &'static str {
        "cir"
    }

    fn title(&self) -> &'static str {
        "CIR"
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[Parameter::SPEED, Parameter::LEVEL, Parameter::VOLATILITY]
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        let risk_price = parameters.risk_price_in_drift();
        let values = LAYOUT.read(&parameters.values);
        Arc::new(SquareRoot::new(values, 0.0, parameters.r0, risk_price))
    }

    fn history(&self) -> Option<&dyn HistoryEstimator> {
        Some(self)
    }

    fn market(&self) -> Option<MarketCalibrator<'_>> {
        Some(MarketCalibrator::Approximate(LAYOUT))
    }

    fn has_closed_forms(&self) -> bool {
        true
    }

    fn bounded(&self) -> Vec<usize> {
        vec![LAYOUT.level]
    }

    fn validate(&self, values: &[f64]) -> Option<String> {
        let Reversion { speed, level, .. } = LAYOUT.read(values);
        (speed * level < 0.0)
            .then(|| "speed × level cannot be below 0, or the rate would be too".to_owned())
    }
}

impl HistoryEstimator for Cir {
    fn likelihood<'a>(&self, history: History<'a>, scheme: Scheme) -> Box<dyn Likelihood + 'a> {
        let exponent = Exponent::Constant(0.5);
        match scheme {
            Scheme::Euler => Box::new(EulerLikelihood::power_of_rate(history, LAYOUT, exponent)),
            Scheme::Exact => Box::new(SquareRootLikelihood::new(history, scheme, LAYOUT, None)),
        }
    }

    fn has_exact_likelihood(&self) -> bool {
        true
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

    fn suits_martingale_functions(&self) -> bool {
        true
    }

    fn nested_in(&self) -> &'static [WiderModel] {
        &[
            WiderModel {
                name: "ckls",
                on_boundary: false,
            },
            WiderModel {
                name: "duffie-kan",
                on_boundary: true,
            },
            WiderModel {
                name: "pearson-sun",
                on_boundary: false,
            },
        ]
    }
}
