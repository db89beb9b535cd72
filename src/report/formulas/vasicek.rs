//! Vasicek's formulas.

use super::bond::{Bond, ClosedCurve, ExplainedRates, write_a};
use super::decay::DECAY_HEADERS;
use super::gaussian::{Factor, unit_variance};
use super::live::{Live, Measure};
use super::model_formulas::{Description, Formulas};
use super::step::{LiveMoments, LiveStep, LocalDynamics, Residual, Transition};
use crate::models::Role;
use crate::report::common::curve::LiveRates;
use crate::report::common::or_words;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Row, Sheet};

pub struct Vasicek;

const DESCRIPTION: Description = &[
    (
        "Model",
        "Vasicek (1977): dr = α(γ − r)dt + σ dW, with speed α, level γ and volatility σ. Rates \
            are decimals and times are years.",
    ),
    (
        "One step",
        "After Δt the rate is normal, with mean r + α(γ − r)B and variance σ²B(1 − αB/2), where B \
            = (1 − exp(−αΔt))/α. The Euler likelihood takes Δt for B and σ²Δt for the variance.",
    ),
    (
        "Likelihood",
        "v is a rate less its expected value, in standard deviations. Over N steps, ln L = −N \
            ln(2π)/2 − Σ ln(sd) − Σv²/2.",
    ),
    (
        "Paths",
        "Euler steps: r + α(γ − r)Δt + σ√Δt ε, where ε is a standard normal draw. The mean and \
            the bands are exact.",
    ),
    (
        "Uncertainty",
        "The speed's interval inverts a bootstrap test at each trial speed (Hansen, 1999). The \
            level's holds the rates at which the drift is not clearly away from 0. The volatility's \
            comes from the sandwich error of its logarithm.",
    ),
    (
        "Forecast",
        "An exact step draws the rate and its integral jointly, so the deflator has no bias from \
            the size of the step. Path k depends only on the seed and k.",
    ),
    (
        "Bonds",
        "The price is A exp(−Br). The market price of risk λ makes the risk-neutral drift α(γ − \
            r) − λσ, so a negative λ raises long yields. Yields are continuously compounded.",
    ),
    (
        "Long rate and shape",
        "With α above 0, yields tend to R = γ − λσ/α − σ²/2α². The curve rises when r is at most \
            R − σ²/4α², falls when r is at least R + σ²/2α², and is humped between.",
    ),
];

fn drift(live: &Live, rate: &Cell, risk_price: Option<Expr>) -> Expr {
    let real_world = live.with_role(Role::Speed) * (live.with_role(Role::Level) - rate);
    match risk_price {
        Some(price) => real_world - price * live.with_role(Role::Volatility),
        None => real_world,
    }
}

impl Formulas for Vasicek {
    fn description(&self) -> Description {
        DESCRIPTION
    }

    fn local_dynamics(
        &self,
        live: &Live,
        rate: &Cell,
        volatility: &Cell,
        risk_price: Option<&Cell>,
    ) -> Option<LocalDynamics> {
        Some(LocalDynamics {
            drift: drift(live, rate, risk_price.map(Expr::from)),
            volatility: volatility.into(),
            floor: None,
        })
    }

    fn exact_headers(&self) -> &'static [&'static str] {
        &DECAY_HEADERS
    }

    fn exact_transition(&self, live: &Live, row: &mut Row, step: &LiveStep) -> Option<Transition> {
        let speed = live.with_role(Role::Speed);
        let b = live.parameters.decay.write_b(row, speed, step.years).b;
        let mean = step.rate + drift(live, step.rate, None) * &b;
        let sd = step.volatility * sqrt(unit_variance(speed, &b));
        Some(Transition {
            residual: Residual::Of(step.next.into()),
            moments: LiveMoments { mean, sd },
            log_density: None,
        })
    }

    fn factors<'a>(&self, live: &Live<'a>, measure: Measure) -> Vec<Factor<'a>> {
        let r0 = &live.settings.r0;
        vec![Factor {
            speed: live.with_role(Role::Speed),
            volatility: live.with_role(Role::Volatility),
            today: r0.into(),
            drift: drift(live, r0, Some(live.risk_price(measure))),
        }]
    }

    fn closed_curve(&self) -> Option<&dyn ClosedCurve> {
        Some(self)
    }
}

impl ClosedCurve for Vasicek {
    fn bond(
        &self,
        live: &Live,
        sheet: &mut Sheet,
        rate: &Cell,
        maturity: &Cell,
        measure: Measure,
    ) -> Bond {
        let speed = live.with_role(Role::Speed);
        let decay = &live.parameters.decay;

        let mut line = |label: &str, formula: Expr, note: &str| {
            sheet.derived(label, formula, Kind::Factor, note)
        };
        let drift = drift(live, rate, Some(live.risk_price(measure)));
        let drift = line("Drift μ", drift, "α(γ − r) − λσ");
        let x = line("x", speed * maturity, "αT");
        let drift_factor = line(
            "Drift factor f",
            or_words(decay.drift(&x)),
            "(x − 1 + exp(−x)) / x²",
        );
        let variance_factor = line(
            "Variance factor g",
            or_words(decay.variance(&x)),
            "(x − 3/2 + 2 exp(−x) − exp(−2x)/2) / x³",
        );
        let b = or_words(maturity * decay.average(&x));
        let b = line("B", b, "(1 − exp(−x)) / α");

        let factor = Factor {
            speed,
            volatility: live.with_role(Role::Volatility),
            today: rate.into(),
            drift: drift.into(),
        };
        let explained = ExplainedRates {
            rates: LiveRates {
                zero_yield: factor.zero_yield(maturity, &drift_factor, &variance_factor),
                forward: factor.forward(&b),
            },
            yield_note: "r + μTf − σ²T²g/2",
            forward_note: "r + μB − σ²B²/2",
        };
        let lines = explained.write(live, sheet, rate, maturity, measure);
        let a = write_a(sheet, &b * rate - &lines.zero_yield * maturity);
        lines.into_bond(a, b)
    }

    fn long_rate(&self, live: &Live) -> Expr {
        let speed = live.with_role(Role::Speed);
        let level = live.with_role(Role::Level);
        let ratio = live.with_role(Role::Volatility) / speed;
        let limit = level - &live.settings.risk_price * &ratio - power(ratio, 2.0) / 2.0;
        let limit = live.parameters.bounds.guard(limit);
        if_(greater(speed, 0.0), limit, "none")
    }

    fn shape(&self, live: &Live) -> Expr {
        let speed = live.with_role(Role::Speed);
        let volatility = live.with_role(Role::Volatility);
        let risk_price = live.risk_price(Measure::RiskNeutral);
        let drift = drift(live, &live.settings.r0, Some(risk_price));

        let falls = at_most(&drift, 0.0);
        let rises = or([
            equal(volatility, 0.0),
            at_least(speed * &drift, 0.75 * power(volatility, 2.0)),
        ]);
        if_(falls, "falling", if_(rises, "rising", "humped"))
    }
}
