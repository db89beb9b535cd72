//! Chen and Scott (1992): the rate is the sum of two independent CIR factors.
//!
//! Richard (1978) has the same factors, a real rate and expected inflation. His rate is
//! x₁ + (1 − price_volatility²)·x₂.

use crate::models::{
    Affine, Dynamics, FactorFit, Factors, MarketCalibrator, Model, Parameter, Parameters, Process,
    Reversion, Role, SquareRoot,
};
use std::sync::Arc;

/// Each factor has its speed, its level, its volatility and its value today, in this order.
const PER_FACTOR: usize = 4;
const TODAY: usize = 3;
const PRICE_VOLATILITY: usize = 8;
const PARAMETERS: &[Parameter] = &[
    Parameter::new("speed1", "Speed α1 (per year)", Role::Speed),
    Parameter::new("level1", "Level γ1", Role::Level),
    Parameter::new("volatility1", "Volatility σ1 (per √year)", Role::Volatility),
    Parameter::new("factor1", "Factor x1 today", Role::Factor),
    Parameter::new("speed2", "Speed α2 (per year)", Role::Speed),
    Parameter::new("level2", "Level γ2", Role::Level),
    Parameter::new("volatility2", "Volatility σ2 (per √year)", Role::Volatility),
    Parameter::new("factor2", "Factor x2 today", Role::Factor),
    Parameter::new(
        "price_volatility",
        "Volatility of the price level",
        Role::Volatility,
    ),
];

const SPEEDS: Option<[f64; 2]> = Some([0.001, 5.0]);
const RATES: Option<[f64; 2]> = Some([0.0, 0.5]);
const VOLATILITIES: Option<[f64; 2]> = Some([0.001, 0.5]);
const RANGES: &[Option<[f64; 2]>] = &[
    SPEEDS,
    RATES,
    VOLATILITIES,
    RATES,
    SPEEDS,
    RATES,
    VOLATILITIES,
    RATES,
    None,
];

pub struct TwoFactorCir {
    name: &'static str,
    alias: Option<&'static str>,
    title: &'static str,
    parameter_count: usize,
}

pub static CHEN_SCOTT: TwoFactorCir = TwoFactorCir {
    name: "cir2",
    alias: Some("chen-scott"),
    title: "Two-factor CIR",
    parameter_count: PRICE_VOLATILITY,
};

pub static RICHARD: TwoFactorCir = TwoFactorCir {
    name: "richard",
    alias: None,
    title: "Richard",
    parameter_count: PARAMETERS.len(),
};

/// Gives the share of each factor that enters the rate.
fn weights(values: &[f64]) -> [f64; 2] {
    let volatility = values.get(PRICE_VOLATILITY).unwrap_or(&0.0);
    [1.0, 1.0 - volatility * volatility]
}

impl Model for TwoFactorCir {
    fn name(&self) -> &'static str {
        self.name
    }

    fn alias(&self) -> Option<&'static str> {
        self.alias
    }

    fn title(&self) -> &'static str {
        self.title
    }

    fn parameters(&self) -> &'static [Parameter] {
        &PARAMETERS[..self.parameter_count]
    }

    /// A multiple w of a CIR factor is one too, with w times its level and √w times its volatility.
    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        let weighted = |factor: usize| {
            let weight = weights(&parameters.values)[factor];
            let [speed, level, volatility, today] =
                std::array::from_fn(|place| parameters.values[PER_FACTOR * factor + place]);
            let own = Reversion {
                speed,
                level: weight * level,
                volatility: weight.sqrt() * volatility,
            };
            SquareRoot::new(own, 0.0, weight * today, parameters.risk_price_in_drift())
        };
        Arc::new(Sum([weighted(0), weighted(1)]))
    }

    fn market(&self) -> Option<MarketCalibrator<'_>> {
        Some(MarketCalibrator::Factors(self))
    }

    fn validate(&self, values: &[f64]) -> Option<String> {
        if let Some(index) = values.iter().position(|value| *value < 0.0) {
            return Some(format!("{} cannot be below 0", PARAMETERS[index].name));
        }
        (weights(values)[1] <= 0.0).then(|| "price_volatility must be below 100%".to_owned())
    }
}

impl FactorFit for TwoFactorCir {
    fn ranges(&self) -> &'static [Option<[f64; 2]>] {
        &RANGES[..self.parameter_count]
    }

    /// A curve with a hump or a dip needs one factor that rises and one that falls.
    fn starting_values(&self, short_yield: f64, long_yield: f64) -> Vec<Vec<f64>> {
        let mut starts = Vec::new();
        for (fast, slow) in [(0.5, 0.05), (1.5, 0.3), (0.3, 0.15), (2.5, 0.08)] {
            for (share_now, share_later) in [(0.5, 0.5), (0.1, 0.9), (0.9, 0.1)] {
                let factor = |speed: f64, now: f64, later: f64| {
                    [speed, later * long_yield, 0.06, now * short_yield]
                };
                let first = factor(fast, share_now, share_later);
                let second = factor(slow, 1.0 - share_now, 1.0 - share_later);
                let mut values = [first, second].concat();
                values.resize(self.parameter_count, 0.0);
                starts.push(values);
            }
        }
        starts
    }

    fn raise(&self, values: &mut [f64], by: f64) {
        let slowest = usize::from(values[PER_FACTOR] <= values[0]);
        values[PER_FACTOR * slowest + TODAY] += by / weights(values)[slowest];
    }

    fn what_moves(&self) -> &'static str {
        "the slowest factor"
    }
}

struct Sum([SquareRoot; 2]);

impl Sum {
    fn total(&self, term: impl Fn(&SquareRoot) -> Option<f64>) -> Option<f64> {
        self.0.iter().map(term).sum()
    }
}

impl Process for Sum {
    fn start(&self) -> Factors {
        [self.0[0].state().start, self.0[1].state().start, 0.0]
    }

    fn dynamics(&self) -> Dynamics {
        Dynamics::SquareRootSum(self.0.iter().map(SquareRoot::state).collect())
    }

    fn future_yield(&self, time: f64, tenor: f64) -> Option<Affine> {
        let first = self.0[0].future_yield(time, tenor)?;
        let second = self.0[1].future_yield(time, tenor)?;
        Some(Affine {
            intercept: first.intercept + second.intercept,
            slopes: [first.slopes[0], second.slopes[0], 0.0],
        })
    }

    fn forward(&self, years: f64) -> Option<f64> {
        self.total(|factor| factor.forward(years))
    }

    fn long_rate(&self) -> Option<f64> {
        self.total(SquareRoot::long_rate)
    }
}
