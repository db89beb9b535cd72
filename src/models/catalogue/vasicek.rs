//! Vasicek (1977): dr = speed·(level − r)dt + volatility·dW.

use crate::models::likelihood::RegressionLikelihood;
use crate::models::{
    GaussianFactor, GaussianSum, HistoryEstimator, Likelihood, MarketCalibrator, Model, Parameter,
    Parameters, Process, ReversionLayout, Scheme, WiderModel,
};
use crate::rates::History;
use std::sync::Arc;

const LAYOUT: ReversionLayout = ReversionLayout {
    speed: 0,
    level: 1,
    volatility: 2,
};

pub const NAME: &str = "vasicek";

pub struct Vasicek;

impl Model for Vasicek {
    fn name(&self) -> &'static str {
        NAME
    }

    fn title(&self) -> &'static str {
        "Vasicek"
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[Parameter::SPEED, Parameter::LEVEL, Parameter::VOLATILITY]
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        let factor = GaussianFactor {
            risk_price: parameters.risk_price_in_drift(),
            ..GaussianFactor::real_world(LAYOUT.read(&parameters.values))
        };
        Arc::new(GaussianSum::new(vec![(factor, parameters.r0)]))
    }

    fn history(&self) -> Option<&dyn HistoryEstimator> {
        Some(self)
    }

    fn market(&self) -> Option<MarketCalibrator<'_>> {
        Some(MarketCalibrator::Approximate(LAYOUT))
    }

    fn allows_negative_rates(&self) -> bool {
        true
    }

    fn has_closed_forms(&self) -> bool {
        true
    }
}

impl HistoryEstimator for Vasicek {
    fn likelihood<'a>(&self, history: History<'a>, scheme: Scheme) -> Box<dyn Likelihood + 'a> {
        Box::new(RegressionLikelihood::new(history, scheme, LAYOUT))
    }

    fn has_exact_likelihood(&self) -> bool {
        true
    }

    fn regression(&self) -> Option<ReversionLayout> {
        Some(LAYOUT)
    }

    fn suits_gmm(&self) -> bool {
        true
    }

    fn nested_in(&self) -> &'static [WiderModel] {
        &[
            WiderModel {
                name: "ckls",
                on_boundary: true,
            },
            WiderModel {
                name: "duffie-kan",
                on_boundary: true,
            },
        ]
    }
}
