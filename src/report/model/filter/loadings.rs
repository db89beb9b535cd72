//! The block of the Filter sheet that gives each tenor's yield as a function of the factors.

use crate::report::formulas::Live;
use crate::xlsx::functions::{added, power};
use crate::xlsx::{Cell, Expr, Kind, Range, Sheet};

/// A yield is its intercept plus a slope times each factor. Each range has a cell for each tenor.
pub struct Loadings {
    pub intercepts: Range,
    pub slopes: Vec<Range>,
}

impl Loadings {
    pub fn write(sheet: &mut Sheet, live: &Live, tenors: &[f64]) -> Self {
        sheet.heading("Loadings");
        let decay = &live.parameters.decay;
        let mut line = |label: &str, formula: &dyn Fn(usize) -> Expr| {
            let mut row = sheet.line(label);
            row.skip(1);
            let cells: Vec<Cell> = (0..tenors.len())
                .map(|tenor| row.formula(formula(tenor), Kind::Factor))
                .collect();
            Range::of(&cells).pinned()
        };

        let years = line("Tenor (years)", &|tenor| tenors[tenor].into());
        let mut slopes = Vec::new();
        let mut factor_intercepts = Vec::new();
        for (number, factor) in (1..).zip(live.panel_factors()) {
            let x = |tenor| factor.speed * years.cell(tenor);
            let x = line(&format!("α{number} × tenor"), &x);

            let slope = |tenor| decay.average(&x.cell(tenor));
            slopes.push(line(&format!("Slope {number}"), &slope));

            let intercept = |tenor| {
                let x = x.cell(tenor);
                let years = years.cell(tenor);
                let drift = factor.speed * factor.level - factor.risk_price * factor.volatility;
                let convexity = power(factor.volatility * &years, 2.0) * decay.variance(&x) / 2.0;
                drift * &years * decay.drift(&x) - convexity
            };
            factor_intercepts.push(line(&format!("Intercept {number}"), &intercept));
        }

        let total = |tenor| added(factor_intercepts.iter().map(|line| line.cell(tenor).into()));
        Self {
            intercepts: line("Intercept", &total),
            slopes,
        }
    }
}
