//! Duffie and Kan (1996), with one factor: dr = speed·(level − r)dt + √(sigma0 + sigma1·r)·dW.

use crate::math::stats;
use crate::models::likelihood::euler::{EulerLikelihood, Variance};
use crate::models::{
    Diffusion, DriftLayout, DriftShape, HistoryEstimator, Likelihood, Model, Parameter, Parameters,
    Process, Role, Scheme,
};
use crate::rates::History;
use std::sync::Arc;

const SPEED: usize = 0;
const LEVEL: usize = 1;
const SIGMA0: usize = 2;
const SIGMA1: usize = 3;
const DRIFT: DriftLayout = DriftLayout {
    speed: SPEED,
    level: LEVEL,
};

/// The rate stays above −sigma0/sigma1. A floor further down than this changes the variance by
/// under 0.001% for each 10% of rate, and would only cost digits.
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
        let values = &parameters.values;
        let slope = values[SIGMA1].max(values[SIGMA0] / DEEPEST_FLOOR);
        let floor = if slope > 0.0 {
            -values[SIGMA0] / slope
        } else {
            -DEEPEST_FLOOR
        };

        Arc::new(Diffusion {
            start: parameters.r0,
            pull: values[SPEED] * values[LEVEL],
            speed: values[SPEED],
            volatility: slope.sqrt(),
            exponent: 0.5,
            floor: Some(floor),
            risk_price: parameters.risk_price_in_drift(),
            ..Diffusion::default()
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
    fn likelihood<'a>(&self, history: History<'a>, _: Scheme) -> Box<dyn Likelihood + 'a> {
        let variance = LinearVariance {
            lowest_rate: stats::min(history.rates),
        };
        Box::new(EulerLikelihood::new(history, DRIFT, variance))
    }

    fn drift_shape(&self) -> DriftShape {
        DriftShape::Reverting(DRIFT)
    }

    fn measured_intervals(&self) -> &'static [usize] {
        &[SPEED, LEVEL]
    }
}

struct LinearVariance {
    lowest_rate: f64,
}

impl Variance for LinearVariance {
    fn at(&self, values: &[f64], rate: f64, _ln_rate: f64) -> f64 {
        values[SIGMA0] + values[SIGMA1] * rate
    }

    /// Each term gives half of the variance, and their sum stays above 0 at the lowest rate.
    fn guess_shape(&self, values: &mut [f64], fixed: &[Option<f64>], mean_rate: f64) {
        let constant = mean_rate.abs() + 3.0 * (-self.lowest_rate).max(0.0);
        for (index, guess) in [(SIGMA0, constant), (SIGMA1, 1.0)] {
            values[index] = if fixed[index] == Some(0.0) {
                0.0
            } else {
                guess
            };
        }
    }

    fn scale(&self, values: &mut [f64], factor: f64) {
        values[SIGMA0] *= factor;
        values[SIGMA1] *= factor;
    }
}
