//! Dothan (1978), or Rendleman and Bartter (1980): dr = drift·r·dt + volatility·r·dW.

use crate::models::{
    Diffusion, DriftShape, HistoryEstimator, Likelihood, Model, Moments, Parameter, Parameters,
    Process, Role, Scheme, WiderModel,
};
use crate::rates::{History, Step};
use std::sync::Arc;

const DRIFT: usize = 0;
const VOLATILITY: usize = 1;

pub struct Dothan;

impl Model for Dothan {
    fn name(&self) -> &'static str {
        "dothan"
    }

    fn alias(&self) -> Option<&'static str> {
        Some("rendleman-bartter")
    }

    fn title(&self) -> &'static str {
        "Dothan"
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[
            Parameter {
                name: "drift",
                label: "Drift μ (per year)",
                role: Role::Growth,
            },
            Parameter::VOLATILITY,
        ]
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        let drift = parameters.values[DRIFT];
        let volatility = parameters.values[VOLATILITY];
        Arc::new(Diffusion {
            start: parameters.r0,
            speed: parameters.risk_price_in_drift() * volatility - drift,
            volatility,
            exponent: 1.0,
            floor: Some(0.0),
            ..Diffusion::default()
        })
    }

    fn history(&self) -> Option<&dyn HistoryEstimator> {
        Some(self)
    }
}

impl HistoryEstimator for Dothan {
    fn likelihood<'a>(&self, history: History<'a>, scheme: Scheme) -> Box<dyn Likelihood + 'a> {
        Box::new(DothanLikelihood { history, scheme })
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

    fn nested_in(&self) -> &'static [WiderModel] {
        &[
            WiderModel {
                name: "courtadon",
                on_boundary: false,
            },
            WiderModel {
                name: "ckls",
                on_boundary: false,
            },
        ]
    }
}

/// An exact step is normal in the logarithm of the rate, and an Euler step in the rate.
struct DothanLikelihood<'a> {
    history: History<'a>,
    scheme: Scheme,
}

impl Likelihood for DothanLikelihood<'_> {
    fn first_guess(&self, _fixed: &[Option<f64>]) -> Vec<f64> {
        let growth = |step: Step| match self.scheme {
            Scheme::Exact => libm::log(step.to / step.from),
            Scheme::Euler => step.to / step.from - 1.0,
        };
        let span: f64 = self.history.years.iter().sum();
        let trend = self.history.steps().map(growth).sum::<f64>() / span;

        let squared_error = |step: Step| (growth(step) - trend * step.years).powi(2) / step.years;
        let squares: f64 = self.history.steps().map(squared_error).sum();
        let variance = squares / self.history.years.len() as f64;

        let ito_term = match self.scheme {
            Scheme::Exact => variance / 2.0,
            Scheme::Euler => 0.0,
        };
        vec![trend + ito_term, variance.sqrt()]
    }

    fn moments(&self, values: &[f64]) -> Vec<Moments> {
        let drift = values[DRIFT];
        let volatility = values[VOLATILITY];
        let moments = |Step { from, years, .. }: Step| match self.scheme {
            Scheme::Exact => Moments {
                mean: libm::log(from) + (drift - volatility * volatility / 2.0) * years,
                sd: volatility * years.sqrt(),
            },
            Scheme::Euler => Moments {
                mean: from + drift * from * years,
                sd: volatility * from * years.sqrt(),
            },
        };
        self.history.steps().map(moments).collect()
    }

    fn log_densities(&self, values: &[f64]) -> Vec<f64> {
        let log_density = |(moments, next): (Moments, &f64)| match self.scheme {
            // The density of the rate is that of its logarithm, divided by the rate.
            Scheme::Exact => moments.normal_log_density(libm::log(*next)) - libm::log(*next),
            Scheme::Euler => moments.normal_log_density(*next),
        };
        let steps = self
            .moments(values)
            .into_iter()
            .zip(&self.history.rates[1..]);
        steps.map(log_density).collect()
    }

    fn is_normal(&self) -> bool {
        self.scheme == Scheme::Euler
    }

    fn observed(&self, rate: f64) -> f64 {
        match self.scheme {
            Scheme::Exact => libm::log(rate),
            Scheme::Euler => rate,
        }
    }
}
