//! Black and Karasinski (1991): d ln r = (θ(t) − speed·ln r)dt + volatility·dW, fitted to today's curve.

use crate::models::*;
use std::sync::Arc;

pub struct BlackKarasinski;

fn lognormal(parameters: &Parameters) -> Lognormal {
    let (speed, volatility) = (parameters.values[0], parameters.values[1]);
    Lognormal {
        curve: parameters.curve.clone(),
        speed,
        volatility,
        shape: Arc::default(),
        annual: false,
    }
}

impl Model for BlackKarasinski {
    fn name(&self) -> &'static str {
        "black-karasinski"
    }

    fn title(&self) -> &'static str {
        "Black-Karasinski"
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[
            Parameter::SPEED,
            Parameter {
                label: "Volatility σ of ln r",
                ..Parameter::VOLATILITY
            },
        ]
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        Arc::new(lognormal(parameters))
    }

    fn bounded(&self) -> Vec<usize> {
        vec![0]
    }

    fn market(&self) -> Option<MarketCalibrator<'_>> {
        Some(MarketCalibrator::Exact(self))
    }
}

impl ExactFit for BlackKarasinski {
    fn tree(&self, parameters: &Parameters, years: f64, steps: usize) -> Option<Tree> {
        // The branches' probabilities stay positive only while a step is short beside the mean reversion.
        let speed = parameters.values[0];
        let years = years / (2.0 * speed * years).ceil().max(1.0);
        Tree::fitted(
            &lognormal(parameters),
            Branching::Trinomial {
                reversion: speed * years,
            },
            years,
            steps,
        )
    }
}
