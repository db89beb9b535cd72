//! The formulas of the models whose volatility depends on the rate, and whose bonds have no closed
//! form.

use super::live::Live;
use super::model_formulas::{Description, Formulas};
use super::step::{LiveMoments, LiveStep, LocalDynamics, Residual, Transition};
use crate::models::{Bend, Role};
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Row};

pub struct AitSahalia;
pub struct Ckls;
pub struct DuffieKan;
pub struct Dothan;

pub(super) const EULER: (&str, &str) = (
    "Likelihood",
    "Euler's: after Δt the rate is taken as normal, with mean r + drift × Δt and the variance at \
        r times Δt. v is a rate less that mean, in standard deviations.",
);
const BONDS: (&str, &str) = (
    "Bonds",
    "There is no formula that Excel can hold, so ratebook solves the term-structure equation on a \
        grid. The risk-neutral drift is lower by λ times the rate's volatility.",
);
const FORECAST: (&str, &str) = (
    "Forecast",
    "Steps of at most 1/96 of a year, each lognormal with the model's mean and variance, so the \
        rate never crosses its floor. The live Euler paths on Paths only stop at it.",
);

/// Lowers a real-world drift by the price of risk times the rate's volatility.
fn dynamics(
    real_world: Expr,
    volatility: Expr,
    floor: Expr,
    risk_price: Option<&Cell>,
) -> LocalDynamics {
    let drift = match risk_price {
        Some(price) => real_world - price * &volatility,
        None => real_world,
    };
    LocalDynamics {
        drift,
        volatility,
        floor: Some(floor),
    }
}

fn mean_reversion(live: &Live, rate: &Cell) -> Expr {
    live.with_role(Role::Speed) * (live.with_role(Role::Level) - rate)
}

impl Formulas for Ckls {
    fn description(&self) -> Description {
        &[
            (
                "Model",
                "Chan, Karolyi, Longstaff and Sanders (1992): dr = α(γ − r)dt + σ·r^p·dW, with \
                    speed α, level γ, volatility σ and elasticity p. Brennan and Schwartz (1980) and \
                    Courtadon (1982) have the case p = 1.",
            ),
            EULER,
            BONDS,
            FORECAST,
        ]
    }

    fn local_dynamics(
        &self,
        live: &Live,
        rate: &Cell,
        volatility: &Cell,
        risk_price: Option<&Cell>,
    ) -> Option<LocalDynamics> {
        // Courtadon's model has no exponent among its parameters, as it is fixed at 1.
        let scale = match live.parameter(Role::Exponent) {
            Some(exponent) => if_(greater(rate, 0.0), power(rate, exponent), 0.0),
            None => rate.into(),
        };
        let drift = mean_reversion(live, rate);
        Some(dynamics(drift, volatility * scale, 0.0.into(), risk_price))
    }
}

impl Formulas for DuffieKan {
    fn description(&self) -> Description {
        &[
            (
                "Model",
                "Duffie and Kan (1996), with one factor: dr = α(γ − r)dt + √(σ0 + σ1·r) dW. \
                    Neither term may be below 0. With σ0 = 0 it is CIR, and with σ1 = 0 it is \
                    Vasicek.",
            ),
            EULER,
            BONDS,
            FORECAST,
        ]
    }

    fn local_dynamics(
        &self,
        live: &Live,
        rate: &Cell,
        least_volatility: &Cell,
        risk_price: Option<&Cell>,
    ) -> Option<LocalDynamics> {
        let constant = live.named("sigma0");
        let slope = live.named("sigma1");

        // A likelihood divides by the variance, but a path does not.
        let least_variance = match risk_price {
            None => power(least_volatility, 2.0),
            Some(_) => 0.0.into(),
        };
        let volatility = sqrt(max([constant + slope * rate, least_variance]));

        // Without a slope the rate has no floor, so one is put below every plausible rate.
        let no_floor = &live.parameters.bounds.floor - 1.0;
        let floor = if_(greater(slope, 0.0), -constant / slope, no_floor);

        let drift = mean_reversion(live, rate);
        Some(dynamics(drift, volatility, floor, risk_price))
    }
}

impl Formulas for Dothan {
    fn description(&self) -> Description {
        &[
            (
                "Model",
                "Dothan (1978), or Rendleman and Bartter (1980): dr = μr dt + σr dW, with drift μ \
                    and volatility σ. It has no mean reversion.",
            ),
            (
                "Likelihood",
                "Exact: ln r takes normal steps, with mean (μ − σ²/2)Δt and variance σ²Δt. The \
                    density of the rate is that of its logarithm, over the rate.",
            ),
            BONDS,
            (
                "Forecast",
                "Exact lognormal steps of at most 1/96 of a year. The paths on Paths take Euler \
                    steps.",
            ),
        ]
    }

    fn local_dynamics(
        &self,
        live: &Live,
        rate: &Cell,
        volatility: &Cell,
        risk_price: Option<&Cell>,
    ) -> Option<LocalDynamics> {
        let drift = live.with_role(Role::Growth) * rate;
        Some(dynamics(drift, volatility * rate, 0.0.into(), risk_price))
    }

    fn exact_transition(&self, live: &Live, _: &mut Row, step: &LiveStep) -> Option<Transition> {
        let log_drift = live.with_role(Role::Growth) - power(step.volatility, 2.0) / 2.0;
        let mean = ln(step.rate) + log_drift * step.years;
        let sd = step.volatility * sqrt(step.years);

        let observed = ln(step.next);
        let residual = (&observed - &mean) / &sd;
        let log_density = -power(residual, 2.0) / 2.0 - ln(&sd * sqrt(2.0 * pi()) * step.next);
        Some(Transition {
            residual: Residual::Of(observed),
            moments: LiveMoments { mean, sd },
            log_density: Some(log_density),
        })
    }
}

impl Formulas for AitSahalia {
    fn description(&self) -> Description {
        &[
            (
                "Model",
                "Aït-Sahalia's (1996) drift, with a power of the rate as the volatility: dr = \
                    (a_inverse/r + a0 + a1·r + a2·r²)dt + σ·r^p·dW. The drift is known only over \
                    the rates that the history has seen.",
            ),
            EULER,
            BONDS,
            (
                "Forecast",
                "Steps of at most 1/96 of a year. Each drifts for half its length, takes a \
                    lognormal shock, and drifts again. The live Euler paths on Paths only stop at 0.",
            ),
        ]
    }

    fn local_dynamics(
        &self,
        live: &Live,
        rate: &Cell,
        volatility: &Cell,
        risk_price: Option<&Cell>,
    ) -> Option<LocalDynamics> {
        let drift = live.named("a_inverse") / max([rate.into(), Bend::LOWEST_RATE.into()])
            + live.named("a0")
            + live.named("a1") * rate
            + live.named("a2") * power(rate, 2.0);
        let scale = if_(
            greater(rate, 0.0),
            power(rate, live.with_role(Role::Exponent)),
            0.0,
        );
        Some(dynamics(drift, volatility * scale, 0.0.into(), risk_price))
    }
}
