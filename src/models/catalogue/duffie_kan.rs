//! Duffie and Kan (1996), with one factor: dr = speed·(level − r)dt + √(sigma0 + sigma1·r)·dW.

use crate::models::euler::{Sample, Variance};
use crate::models::*;
use crate::rates::History;
use std::sync::Arc;

/// The rate stays above −sigma0/sigma1. A floor further down than this changes the variance by under 0.001%
/// for each 10% of rate, and would only cost digits.
const DEEPEST_FLOOR: f64 = 1e4;

pub struct DuffieKan;

impl Model for DuffieKan {
    fn name(&self) -> &'static str {
        "duffie-kan"
    }

    fn title(&self) -> &'static str {
        "Duffie-Kan"
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[
            Parameter::SPEED,
            Parameter::LEVEL,
            Parameter {
                name: "sigma0",
                label: "Variance at zero σ0",
                role: Role::Variance,
            },
            Parameter {
                name: "sigma1",
                label: "Variance per unit of rate σ1",
                role: Role::Variance,
            },
        ]
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        let (speed, level, constant) = (
            parameters.values[0],
            parameters.values[1],
            parameters.values[2],
        );
        let slope = parameters.values[3].max(constant / DEEPEST_FLOOR);
        Arc::new(Diffusion {
            start: parameters.r0,
            pull: speed * level,
            speed,
            volatility: slope.sqrt(),
            exponent: 0.5,
            floor: Some(if slope > 0.0 {
                -constant / slope
            } else {
                -DEEPEST_FLOOR
            }),
            risk_price: parameters.in_drift(parameters.risk_price),
        })
    }

    fn history(&self) -> Option<&dyn HistoryEstimator> {
        Some(self)
    }

    fn allows_negative_rates(&self) -> bool {
        true
    }
}

impl HistoryEstimator for DuffieKan {
    fn likelihood<'a>(&self, history: History<'a>, scheme: Scheme) -> Box<dyn Likelihood + 'a> {
        let likelihood: Option<Box<dyn Likelihood + 'a>> = {
            let lowest = crate::math::stats::min(history.rates);
            (scheme == Scheme::Euler)
                .then(|| Box::new(Sample::new(history, Linear { lowest })) as _)
        };
        likelihood.unwrap()
    }
}

struct Linear {
    lowest: f64,
}

impl Variance for Linear {
    fn at(&self, params: &[f64], rate: f64, _: f64) -> f64 {
        params[2] + params[3] * rate
    }

    fn shape(&self, fixed: &[Option<f64>], mean_rate: f64) -> Vec<f64> {
        // Half of the variance from each term, and none below 0 at the lowest rate.
        let even = [mean_rate.abs() + 3.0 * (-self.lowest).max(0.0), 1.0];
        let term = |index: usize| {
            if fixed[2 + index] == Some(0.0) {
                0.0
            } else {
                even[index]
            }
        };
        vec![0.0, 0.0, term(0), term(1)]
    }

    fn scale(&self, params: &mut [f64], factor: f64) {
        params[2..].iter_mut().for_each(|term| *term *= factor);
    }
}
