//! The formulas of Vasicek with several factors.

use super::gaussian::Factor;
use super::live::{Live, Measure};
use super::model_formulas::{Description, Formulas};

pub struct MultiFactor;

const DESCRIPTION: Description = &[
    (
        "Model",
        "The short rate is the sum of independent factors, each with dx = α(γ − x)dt + σ dW and a \
            price of risk λ (Herrala, equations 7 to 10). Only the sum of the levels shows in \
            yields, so all but the first are held at 0.",
    ),
    (
        "Bonds",
        "A bond's price is the product of a Vasicek price for each factor, with the drift α(γ − \
            x) − λσ. Yields are continuously compounded.",
    ),
    (
        "Likelihood",
        "Each observed zero yield is the model's plus independent normal noise. Kalman's filter \
            gives the likelihood and the factors, which start in their stationary distribution.",
    ),
    (
        "Forecast",
        "An exact step draws each factor and its integral jointly. Path k depends only on the \
            seed and k.",
    ),
];

impl Formulas for MultiFactor {
    fn description(&self) -> Description {
        DESCRIPTION
    }

    fn factors<'a>(&self, live: &Live<'a>, measure: Measure) -> Vec<Factor<'a>> {
        let mut factors = Vec::new();
        for cells in live.panel_factors() {
            let risk_price = live.in_drift(cells.risk_price, measure);
            factors.push(Factor {
                speed: cells.speed,
                volatility: cells.volatility,
                today: cells.today.into(),
                drift: cells.speed * (cells.level - cells.today) - risk_price * cells.volatility,
            });
        }
        factors
    }
}
