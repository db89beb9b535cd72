//! The formulas of the models whose volatility depends on the rate, and whose bonds have no closed form.

use super::{ExactStep, Formulas, Live, LiveMoments, LiveStep, Local};
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Row};

pub struct Ckls;
pub struct DuffieKan;
pub struct Dothan;

const EULER: (&str, &str) = (
    "Likelihood",
    "Euler's: after Δt the rate is taken as normal, with mean r + drift × Δt and the variance at r times Δt. v is a rate less that mean, in standard deviations.",
);
const BONDS: (&str, &str) = (
    "Bonds",
    "There is no formula that Excel can hold, so ratebook solves the term-structure equation on a grid. The risk-neutral drift is lower by λ times the rate's volatility.",
);
const FORECAST: (&str, &str) = (
    "Forecast",
    "Steps of at most 1/96 of a year, each lognormal with the model's mean and variance, so the rate never crosses its floor. The live Euler paths on Paths only stop at it.",
);

fn local(drift: Expr, volatility: Expr, floor: Expr, risk_price: Option<&Cell>) -> Option<Local> {
    let drift = risk_price.map_or_else(|| drift.clone(), |price| &drift - price * &volatility);
    Some(Local {
        drift,
        volatility,
        floor: Some(floor),
    })
}

impl Formulas for Ckls {
    fn description(&self) -> &'static [(&'static str, &'static str)] {
        &[
            (
                "Model",
                "Chan, Karolyi, Longstaff and Sanders (1992): dr = α(γ − r)dt + σ·r^p·dW, with speed α, level γ, volatility σ and elasticity p. Courtadon (1982) is the case p = 1.",
            ),
            EULER,
            BONDS,
            FORECAST,
        ]
    }

    fn local(
        &self,
        live: &Live,
        rate: &Cell,
        volatility: &Cell,
        risk_price: Option<&Cell>,
    ) -> Option<Local> {
        let values = &live.parameters.values;
        let scale = values.get(3).map_or_else(
            || rate.into(),
            |exponent| if_(greater(rate, 0.0), power(rate, exponent), 0.0),
        );
        local(
            &values[0] * (&values[1] - rate),
            volatility * scale,
            0.0.into(),
            risk_price,
        )
    }
}

impl Formulas for DuffieKan {
    fn description(&self) -> &'static [(&'static str, &'static str)] {
        &[
            (
                "Model",
                "Duffie and Kan (1996), with one factor: dr = α(γ − r)dt + √(σ0 + σ1·r) dW. Neither term may be below 0. With σ0 = 0 it is CIR, and with σ1 = 0 it is Vasicek.",
            ),
            EULER,
            BONDS,
            FORECAST,
        ]
    }

    fn local(
        &self,
        live: &Live,
        rate: &Cell,
        least: &Cell,
        risk_price: Option<&Cell>,
    ) -> Option<Local> {
        let [speed, level, constant, slope] = &live.parameters.values[..] else {
            return None;
        };
        let least = if risk_price.is_none() {
            power(least, 2.0)
        } else {
            0.0.into()
        };
        let floor = if_(
            greater(slope, 0.0),
            -constant / slope,
            &live.parameters.bounds.floor - 1.0,
        );
        local(
            speed * (level - rate),
            sqrt(max([constant + slope * rate, least])),
            floor,
            risk_price,
        )
    }
}

impl Formulas for Dothan {
    fn description(&self) -> &'static [(&'static str, &'static str)] {
        &[
            (
                "Model",
                "Dothan (1978), or Rendleman and Bartter (1980): dr = μr dt + σr dW, with drift μ and volatility σ. It has no mean reversion.",
            ),
            (
                "Likelihood",
                "Exact: ln r takes normal steps, with mean (μ − σ²/2)Δt and variance σ²Δt. The density of the rate is that of its logarithm, over the rate.",
            ),
            BONDS,
            (
                "Forecast",
                "Exact lognormal steps of at most 1/96 of a year. The paths on Paths take Euler steps.",
            ),
        ]
    }

    fn local(
        &self,
        live: &Live,
        rate: &Cell,
        volatility: &Cell,
        risk_price: Option<&Cell>,
    ) -> Option<Local> {
        local(
            &live.parameters.values[0] * rate,
            volatility * rate,
            0.0.into(),
            risk_price,
        )
    }

    fn exact_step(&self, live: &Live, _: &mut Row, step: &LiveStep) -> Option<ExactStep> {
        let mean = ln(step.rate)
            + (&live.parameters.values[0] - power(step.volatility, 2.0) / 2.0) * step.years;
        let (sd, observed) = (step.volatility * sqrt(step.years), ln(step.next));
        let log_density =
            -power((&observed - &mean) / &sd, 2.0) / 2.0 - ln(&sd * sqrt(2.0 * pi()) * step.next);
        Some(ExactStep {
            moments: LiveMoments { mean, sd },
            observed,
            log_density: Some(log_density),
        })
    }
}
