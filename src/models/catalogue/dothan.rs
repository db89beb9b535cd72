//! Dothan (1978), or Rendleman and Bartter (1980): dr = drift·r·dt + volatility·r·dW.

use crate::models::*;
use crate::rates::History;
use crate::rates::Step;
use std::sync::Arc;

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
        let (drift, volatility) = (parameters.values[0], parameters.values[1]);
        let speed = parameters.in_drift(parameters.risk_price) * volatility - drift;
        Arc::new(Diffusion {
            start: parameters.r0,
            speed,
            volatility,
            exponent: 1.0,
            floor: Some(0.0),
            ..Default::default()
        })
    }

    fn history(&self) -> Option<&dyn HistoryEstimator> {
        Some(self)
    }
}

impl HistoryEstimator for Dothan {
    fn likelihood<'a>(&self, history: History<'a>, scheme: Scheme) -> Box<dyn Likelihood + 'a> {
        let likelihood: Option<Box<dyn Likelihood + 'a>> =
            { Some(Box::new(Sample { history, scheme })) };
        likelihood.unwrap()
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

    fn has_exact_likelihood(&self) -> bool {
        true
    }
}

struct Sample<'a> {
    history: History<'a>,
    scheme: Scheme,
}

impl Likelihood for Sample<'_> {
    fn first_guess(&self, _: &[Option<f64>]) -> Vec<f64> {
        let growth = |step: Step| match self.scheme {
            Scheme::Exact => libm::log(step.to / step.from),
            Scheme::Euler => step.to / step.from - 1.0,
        };
        let trend =
            self.history.steps().map(growth).sum::<f64>() / self.history.years.iter().sum::<f64>();
        let squares = self
            .history
            .steps()
            .map(|step| (growth(step) - trend * step.years).powi(2) / step.years);
        let variance = squares.sum::<f64>() / self.history.years.len() as f64;
        vec![
            trend
                + if self.scheme == Scheme::Exact {
                    variance / 2.0
                } else {
                    0.0
                },
            variance.sqrt(),
        ]
    }

    fn moments(&self, params: &[f64]) -> Vec<Moments> {
        let (drift, volatility) = (params[0], params[1]);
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

    fn log_densities(&self, params: &[f64]) -> Vec<f64> {
        // The density of the rate is that of its logarithm, over the rate.
        let density = |(step, to): (Moments, &f64)| match self.scheme {
            Scheme::Exact => step.normal_log_density(libm::log(*to)) - libm::log(*to),
            Scheme::Euler => step.normal_log_density(*to),
        };
        self.moments(params)
            .into_iter()
            .zip(&self.history.rates[1..])
            .map(density)
            .collect()
    }

    fn observed(&self, rate: f64) -> f64 {
        if self.scheme == Scheme::Exact {
            libm::log(rate)
        } else {
            rate
        }
    }
}
