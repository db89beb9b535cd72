//! Merton's formulas, which are those of a Gaussian factor with a speed of 0.

use super::gaussian::Factor;
use super::live::{Live, Measure};
use super::model_formulas::{Description, Formulas};
use super::step::{LiveStep, LocalDynamics, Transition};
use crate::models::Role;
use crate::xlsx::{Cell, Row};

pub struct Merton;

impl Formulas for Merton {
    fn description(&self) -> Description {
        &[
            (
                "Model",
                "Merton (1973): dr = μ dt + σ dW, with drift μ and volatility σ. It has no mean \
                    reversion, so its long yields fall without limit.",
            ),
            (
                "Likelihood",
                "Exact: after Δt the rate is normal, with mean r + μΔt and variance σ²Δt.",
            ),
            (
                "Bonds",
                "The yield is r + (μ − λσ)T/2 − σ²T²/6. The sheets use Vasicek's formulas at a \
                    speed of 0, which come to the same.",
            ),
        ]
    }

    fn local_dynamics(
        &self,
        live: &Live,
        _rate: &Cell,
        volatility: &Cell,
        risk_price: Option<&Cell>,
    ) -> Option<LocalDynamics> {
        let drift = live.with_role(Role::Growth);
        Some(LocalDynamics {
            drift: risk_price.map_or(drift.into(), |price| drift - price * volatility),
            volatility: volatility.into(),
            floor: None,
        })
    }

    fn exact_transition(&self, live: &Live, _: &mut Row, step: &LiveStep) -> Option<Transition> {
        self.euler_transition(live, step)
    }

    fn factors<'a>(&self, live: &Live<'a>, measure: Measure) -> Vec<Factor<'a>> {
        let volatility = live.with_role(Role::Volatility);
        let factor = |speed: &'a Cell| Factor {
            speed,
            volatility,
            today: (&live.settings.r0).into(),
            drift: live.with_role(Role::Growth) - live.risk_price(measure) * volatility,
        };
        live.parameters.no_speed.iter().map(factor).collect()
    }
}
