//! Hull-White's formulas. Its rates are the market's, and its history is described by Vasicek.

use super::gaussian::Factor;
use super::live::{Live, Measure};
use super::model_formulas::{Description, Formulas};
use super::step::{LiveStep, LocalDynamics, Transition};
use super::vasicek::Vasicek;
use crate::models::Role;
use crate::xlsx::{Cell, Row};

pub struct HullWhite;

const DESCRIPTION: Description = &[
    (
        "Model",
        "Hull and White (1990): dr = (θ(t) − αr)dt + σ dW, with speed α and volatility σ. θ(t) is \
            such that the model reprices today's curve exactly.",
    ),
    (
        "The rate",
        "At time t it is normal, with mean f(t) + σ²B²/2 and variance σ²B(1 − αB/2), where f is \
            today's forward rate and B = (1 − exp(−αt))/α.",
    ),
    (
        "Paths",
        "On Paths, the rate's distance from its mean takes Euler steps. The forecast and the \
            scenarios draw the rate and its integral jointly and exactly.",
    ),
    (
        "History",
        "Where a history is given, α and σ are those of a Vasicek fit to it. Its level γ plays no \
            part in any price.",
    ),
];

impl Formulas for HullWhite {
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
        // Only a path has a price of risk, and a path's drift follows the curve and not the rate.
        if risk_price.is_some() {
            return None;
        }
        Vasicek.local_dynamics(live, rate, volatility, None)
    }

    fn exact_headers(&self) -> &'static [&'static str] {
        Vasicek.exact_headers()
    }

    fn exact_transition(&self, live: &Live, row: &mut Row, step: &LiveStep) -> Option<Transition> {
        Vasicek.exact_transition(live, row, step)
    }

    /// The factor is the rate's distance from its mean.
    fn factors<'a>(&self, live: &Live<'a>, _: Measure) -> Vec<Factor<'a>> {
        vec![Factor {
            speed: live.with_role(Role::Speed),
            volatility: live.with_role(Role::Volatility),
            today: 0.0.into(),
            drift: 0.0.into(),
        }]
    }
}
