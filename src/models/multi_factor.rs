//! Vasicek with two or three factors (Herrala, equations 7 to 10): the rate is a sum of independent Vasicek factors.

use super::vasicek::Sum;
use super::*;

/// Each factor has a speed, a level, a volatility, a price of risk and today's value. The measurement noise is last.
pub const PER_FACTOR: usize = 5;

macro_rules! parameters {
    ($($n:literal)*) => {
        &[$(
            Parameter { name: concat!("speed", $n), label: concat!("Speed α", $n, " (per year)"), role: Role::Speed },
            Parameter { name: concat!("level", $n), label: concat!("Level γ", $n), role: Role::Level },
            Parameter { name: concat!("volatility", $n), label: concat!("Volatility σ", $n), role: Role::Volatility },
            Parameter { name: concat!("risk_price", $n), label: concat!("Price of risk λ", $n), role: Role::RiskPrice },
            Parameter { name: concat!("factor", $n), label: concat!("Factor ", $n, " today"), role: Role::Factor },
        )* Parameter { name: "noise", label: "Noise in each yield", role: Role::Volatility }]
    };
}

pub struct Family<const FACTORS: usize>;

/// Each factor with today's value.
pub fn factors(params: &[f64], risk_neutral: bool) -> Vec<(Vasicek, f64)> {
    let factor = |own: &[f64]| {
        (
            Vasicek::new(own, if risk_neutral { own[3] } else { 0.0 }),
            own[4],
        )
    };
    params.chunks_exact(PER_FACTOR).map(factor).collect()
}

impl<const FACTORS: usize> Model for Family<FACTORS> {
    fn name(&self) -> &'static str {
        if FACTORS == 2 { "vasicek2" } else { "vasicek3" }
    }

    fn title(&self) -> &'static str {
        if FACTORS == 2 {
            "Two-factor Vasicek"
        } else {
            "Three-factor Vasicek"
        }
    }

    fn parameters(&self) -> &'static [Parameter] {
        if FACTORS == 2 {
            parameters!(1 2)
        } else {
            parameters!(1 2 3)
        }
    }

    fn abilities(&self) -> &'static [Ability] {
        &[Ability::Panel, Ability::NegativeRates, Ability::Formula]
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        Arc::new(Sum(factors(&parameters.values, parameters.risk_neutral)))
    }
}
