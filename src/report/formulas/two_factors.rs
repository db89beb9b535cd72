//! The formulas of the two-factor models that are fitted to a curve.

use super::cir::{Cells, WORKINGS, write_workings};
use super::live::{Live, Measure};
use super::model_formulas::{Description, Formulas};
use crate::models::Model;
use crate::report::common::curve::LiveRates;
use crate::xlsx::functions::{added, power, sqrt};
use crate::xlsx::{Cell, Expr, Kind, Row};

pub struct TwoFactorCir;
pub struct Quadratic;

const FIT: (&str, &str) = (
    "Fit",
    "Many sets of values give nearly the same curve, so one curve does not pin the parameters \
        down, and the volatilities least of all. Options are valued by Monte Carlo.",
);

fn named<'a>(model: &dyn Model, values: &'a [Cell], name: &str) -> Option<&'a Cell> {
    let index = model
        .parameters()
        .iter()
        .position(|parameter| parameter.name == name)?;
    values.get(index)
}

/// Returns the share of the second factor that enters the rate, where that is not all of it.
fn second_weight(model: &dyn Model, values: &[Cell]) -> Option<Expr> {
    Some(1.0 - power(named(model, values, "price_volatility")?, 2.0))
}

fn weighted(weight: Option<Expr>, cell: &Cell) -> Expr {
    weight.map_or(cell.into(), |weight| weight * cell)
}

impl Formulas for TwoFactorCir {
    fn description(&self) -> Description {
        &[
            (
                "Model",
                "Chen and Scott (1992): r = x1 + x2, where each factor is an independent CIR process, \
                    dx = α(γ − x)dt + σ√x dW. In Richard's (1978) model the second is expected \
                    inflation, and enters with a weight of 1 less the squared volatility of the \
                    price level.",
            ),
            (
                "Bonds",
                "A bond's price is the product of a CIR price for each factor. A weight w makes a \
                    factor CIR with the level wγ and the volatility σ√w.",
            ),
            FIT,
            (
                "Forecast",
                "Each factor's step is an exact noncentral chi-squared draw.",
            ),
        ]
    }

    fn rate_today(&self, model: &dyn Model, values: &[Cell]) -> Expr {
        let weights = [("factor1", None), ("factor2", second_weight(model, values))];
        let term = |(name, weight)| Some(weighted(weight, named(model, values, name)?));
        added(weights.into_iter().filter_map(term))
    }

    fn rates_headers(&self, _: &Live) -> Vec<String> {
        let of_factor =
            |number: u32| WORKINGS.map(|(label, _)| format!("{label}, factor {number}"));
        [of_factor(1), of_factor(2)].concat()
    }

    fn rates(
        &self,
        live: &Live,
        row: &mut Row,
        years: &Cell,
        measure: Measure,
    ) -> Option<LiveRates> {
        let mut of_factor = |number: u32, weight: Option<Expr>| {
            let cell = |name: &str| live.named(&format!("{name}{number}"));
            let cells = Cells {
                speed: cell("speed"),
                level: weighted(weight.clone(), cell("level")),
                volatility: weighted(weight.clone().map(sqrt), cell("volatility")),
                floor: None,
            };
            let write = |formula: Expr| row.formula(formula, Kind::Factor);
            write_workings(
                live,
                &cells,
                &weighted(weight, cell("factor")),
                years,
                measure,
                write,
            )
            .rates
        };
        let first = of_factor(1, None);
        let second = of_factor(2, second_weight(live.model(), &live.parameters.values));
        Some(LiveRates {
            zero_yield: first.zero_yield + second.zero_yield,
            forward: first.forward + second.forward,
        })
    }
}

impl Formulas for Quadratic {
    fn description(&self) -> Description {
        &[
            (
                "Model",
                "The quadratic Gaussian model (Ahn, Dittmar and Gallant, 2002): r = c + y1² + y2², \
                    where each factor follows dy = α(γ − y)dt + σ dW, and their shocks are correlated.",
            ),
            (
                "Bonds",
                "ln P is quadratic in the factors. Its terms solve Riccati's equations, which \
                    ratebook integrates by Runge and Kutta's method, so yields are engine values.",
            ),
            FIT,
            (
                "Forecast",
                "The factors take exact steps of at most 1/24 of a year, and their squares are \
                    integrated by the trapezium rule.",
            ),
        ]
    }

    fn rate_today(&self, model: &dyn Model, values: &[Cell]) -> Expr {
        let square = |name| Some(power(named(model, values, name)?, 2.0));
        let floor = named(model, values, "floor").map(Expr::from);
        added(
            [floor, square("factor1"), square("factor2")]
                .into_iter()
                .flatten(),
        )
    }
}
