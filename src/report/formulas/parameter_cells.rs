//! The cells of the Parameters sheet that formulas refer to.

use super::decay::Decay;
use crate::rates::StepRule;
use crate::report::common::Bounds;
use crate::xlsx::functions::{greater, if_, networkdays, number_or, round};
use crate::xlsx::{Cell, Expr, Range};

pub struct ParameterCells {
    /// These are in the order of the model's parameters.
    pub values: Vec<Cell>,
    pub half_life: Option<Cell>,
    /// This cell is 1 where paths are risk-neutral, and otherwise 0.
    pub risk_neutral: Cell,
    pub decay: Decay,
    pub bounds: Bounds,
    pub least_volatility: Cell,
    /// A Gaussian model without mean reversion has this cell of 0 in place of a speed.
    pub no_speed: Option<Cell>,
    /// A run has these only if it has a history or a panel.
    pub steps: Option<StepCells>,
    /// The whole numbers from 0, for a formula that sums a series.
    pub series_terms: Option<Range>,
}

/// What a sheet with a row for each step of time needs besides the parameters.
pub struct StepCells {
    pub rule: StepRule,
    pub periods_a_year: Cell,
    /// The days in a period or in the longest holiday, as the rule needs.
    pub days: Option<Cell>,
    /// The volatility, which is kept above 0 so that ln L stays a number.
    pub volatility: Cell,
}

impl StepCells {
    /// Returns the years from one date to the next, unless the setting `dt` gives them.
    pub fn years(&self, dt: &Cell, from: &Cell, to: &Cell) -> Expr {
        let periods = match (self.rule, &self.days) {
            (StepRule::Periods { .. }, Some(days)) => round((to - from) / days, 0),
            (StepRule::BusinessDays, Some(holiday)) => if_(
                greater(to - from, holiday),
                networkdays(from + 1.0, to),
                1.0,
            ),
            _ => to - from,
        };
        number_or(dt, periods / &self.periods_a_year)
    }
}
