//! Longstaff's formulas.
//!
//! A column of rates cannot hold the sign of their root, so the paths are not live.

use super::diffusions::EULER;
use super::live::{Live, Measure};
use super::model_formulas::{Description, Formulas};
use super::step::{LiveStep, LocalDynamics, Transition};
use crate::models::Role;
use crate::report::common::curve::LiveRates;
use crate::report::common::or_words;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Row};

pub struct Longstaff;

/// Below this x the closed forms cancel, and two terms of their series take over.
const SERIES_BELOW: f64 = 0.01;
const HEADERS: [&str; 5] = [
    "k = κ + λσ",
    "x = σT/√2",
    "p = (1 − sech x)/x²",
    "q = (1 − tanh x/x)/x²",
    "b = T(1 − x²q)",
];

impl Formulas for Longstaff {
    fn description(&self) -> Description {
        &[
            (
                "Model",
                "Longstaff (1989): dr = (σ²/4 − κ√r)dt + σ√r dW. The rate is y², where dy = −κ/2 dt \
                    + σ/2 dW. The closed form lets y pass below 0, where the drift of the rate \
                    changes sign, and so do the paths and the lattice.",
            ),
            EULER,
            (
                "Bonds",
                "ln P = −br + kT²p√r − ln(cosh x)/2 − k²T³q/4, with the terms that the working \
                    columns of Term structure name. Options are valued on a lattice.",
            ),
            (
                "Forecast",
                "y takes exact steps of at most 1/24 of a year, and its square is integrated by the \
                    trapezium rule.",
            ),
        ]
    }

    fn euler_transition(&self, live: &Live, step: &LiveStep) -> Option<Transition> {
        let dynamics = LocalDynamics {
            drift: power(step.volatility, 2.0) / 4.0 - live.named("kappa") * sqrt(step.rate),
            volatility: step.volatility * sqrt(step.rate),
            floor: None,
        };
        Some(Transition::euler(step, dynamics))
    }

    fn rates_headers(&self, _: &Live) -> Vec<String> {
        HEADERS.map(String::from).into()
    }

    fn rates(
        &self,
        live: &Live,
        row: &mut Row,
        years: &Cell,
        measure: Measure,
    ) -> Option<LiveRates> {
        let volatility = live.with_role(Role::Volatility);
        let rate = &live.settings.r0;
        let mut write = |formula: Expr| row.formula(or_words(formula), Kind::Factor);

        let k = write(live.named("kappa") + live.risk_price(measure) * volatility);
        let x = write(volatility * years / sqrt(2.0));
        let square = power(&x, 2.0);
        let fading = exp(-2.0 * &x);
        let is_small = less(&x, SERIES_BELOW);
        let sech = 2.0 * exp(-&x) / (1.0 + &fading);
        let tanh = (1.0 - &fading) / (1.0 + &fading);
        let p = write(if_(
            &is_small,
            0.5 - 5.0 * &square / 24.0,
            (1.0 - sech) / &square,
        ));
        let q = write(if_(
            &is_small,
            (5.0 - 2.0 * &square) / 15.0,
            (1.0 - tanh / &x) / &square,
        ));
        let b = write(years * (1.0 - &square * &q));

        let ln_cosh = &x + ln((1.0 + fading) / 2.0);
        let of_rate = rate * (1.0 - square * &q) - &k * years * &p * sqrt(rate);
        let convexity = if_(greater(years, 0.0), ln_cosh / (2.0 * years), 0.0);
        let zero_yield = of_rate + convexity + power(&k * years, 2.0) * q / 4.0;

        // The forward rate follows from the price's own equation, in the slope of ln P along y.
        let slope = &k * power(years, 2.0) * p - 2.0 * &b * sqrt(rate);
        let forward =
            rate + k * &slope / 2.0 - power(volatility, 2.0) * (power(slope, 2.0) - 2.0 * b) / 8.0;
        Some(LiveRates {
            zero_yield,
            forward,
        })
    }
}
