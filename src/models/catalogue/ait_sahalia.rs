//! Aït-Sahalia's (1996) drift, with a power of the rate as the volatility:
//! dr = (a_inverse/r + a0 + a1·r + a2·r²)dt + volatility·r^gamma·dW.

use crate::math::{linear, roots};
use crate::models::{
    Bend, Diffusion, HistoryEstimator, Likelihood, Model, Moments, Parameter, Parameters, Process,
    Role, Scheme,
};
use crate::rates::{History, Step};
use std::sync::Arc;

/// The terms of the drift come first, in the order of `powers`.
const TERMS: usize = 4;
const VOLATILITY: usize = 4;
const GAMMA: usize = 5;
const PARAMETERS: &[Parameter] = &[
    Parameter::new(
        "a_inverse",
        "Drift's term in 1/r (a_inverse)",
        Role::Coefficient,
    ),
    Parameter::new("a0", "Drift's constant (a0)", Role::Coefficient),
    Parameter::new("a1", "Drift's term in r (a1)", Role::Coefficient),
    Parameter::new("a2", "Drift's term in r² (a2)", Role::Coefficient),
    Parameter::VOLATILITY,
    Parameter::EXPONENT,
];
/// A first guess looks for the exponent up to here.
const HIGHEST_GAMMA: f64 = 4.0;

pub struct AitSahalia;

impl Model for AitSahalia {
    fn name(&self) -> &'static str {
        "ait-sahalia"
    }

    fn title(&self) -> &'static str {
        "Aït-Sahalia"
    }

    fn parameters(&self) -> &'static [Parameter] {
        PARAMETERS
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        let values = &parameters.values;
        let [inverse, constant, linear, square] = std::array::from_fn(|term| values[term]);
        Arc::new(Diffusion {
            start: parameters.r0,
            pull: constant,
            speed: -linear,
            volatility: values[VOLATILITY],
            exponent: values[GAMMA],
            floor: Some(0.0),
            risk_price: parameters.risk_price_in_drift(),
            bend: Some(Bend { inverse, square }),
            jumps: None,
        })
    }

    fn history(&self) -> Option<&dyn HistoryEstimator> {
        Some(self)
    }
}

impl HistoryEstimator for AitSahalia {
    fn likelihood<'a>(&self, history: History<'a>, _: Scheme) -> Box<dyn Likelihood + 'a> {
        let ln_rates = history.rates.iter().map(|rate| libm::log(*rate)).collect();
        Box::new(EulerSteps { history, ln_rates })
    }
}

fn powers(rate: f64) -> [f64; TERMS] {
    [rate.recip(), 1.0, rate, rate * rate]
}

fn drift(values: &[f64], rate: f64) -> f64 {
    let terms = powers(rate).into_iter().zip(values);
    terms.map(|(power, weight)| power * weight).sum()
}

struct EulerSteps<'a> {
    history: History<'a>,
    ln_rates: Vec<f64>,
}

impl EulerSteps<'_> {
    /// At a given exponent, the best drift is a weighted regression.
    fn best_at(&self, gamma: f64, fixed: &[Option<f64>]) -> Vec<f64> {
        let mut values: Vec<f64> = fixed.iter().map(|value| value.unwrap_or(0.0)).collect();
        values[VOLATILITY] = 1.0;
        values[GAMMA] = gamma;
        let free: Vec<usize> = (0..TERMS).filter(|term| fixed[*term].is_none()).collect();

        let mut columns = vec![Vec::new(); free.len()];
        let mut errors = Vec::new();
        for (step, moments) in self.history.steps().zip(self.moments(&values)) {
            for (column, term) in columns.iter_mut().zip(&free) {
                column.push(powers(step.from)[*term] * step.years / moments.sd);
            }
            errors.push((step.to - moments.mean) / moments.sd);
        }

        let fit = linear::least_squares(&columns, &errors);
        for (term, weight) in free.iter().zip(fit.weights) {
            values[*term] = weight;
        }
        let variance = fit.squares / errors.len() as f64;
        values[VOLATILITY] = fixed[VOLATILITY].unwrap_or(variance.sqrt());
        values
    }
}

impl Likelihood for EulerSteps<'_> {
    fn first_guess(&self, fixed: &[Option<f64>]) -> Vec<f64> {
        let cost = |gamma: f64| -self.log_likelihood(&self.best_at(gamma, fixed));
        let gamma = fixed[GAMMA].unwrap_or_else(|| roots::lowest(cost, 0.01, HIGHEST_GAMMA, 6).0);
        self.best_at(gamma, fixed)
    }

    fn moments(&self, values: &[f64]) -> Vec<Moments> {
        let moments = |(step, ln_rate): (Step, &f64)| Moments {
            mean: step.from + drift(values, step.from) * step.years,
            sd: values[VOLATILITY] * libm::exp(values[GAMMA] * ln_rate) * step.years.sqrt(),
        };
        self.history
            .steps()
            .zip(&self.ln_rates)
            .map(moments)
            .collect()
    }

    fn log_densities(&self, values: &[f64]) -> Vec<f64> {
        Moments::normal_log_densities(self.moments(values), self.history)
    }
}
