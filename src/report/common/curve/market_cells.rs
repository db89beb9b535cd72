//! Today's curve as cells, and the formulas that read a rate from it at any time.

use crate::rates::{Compounding, SAME_TIME};
use crate::xlsx::functions::{greater, if_, index_match, ln};
use crate::xlsx::{Cell, Expr, Range};

/// The formulas of the continuously compounded rates at one maturity.
pub struct LiveRates {
    pub zero_yield: Expr,
    pub forward: Expr,
}

/// A curve whose forward rate is constant over each period, with a row for each period.
pub struct MarketCells {
    pub maturities: Range,
    pub yields: Range,
    pub forwards: Range,
    pub discounts: Range,
    pub(super) starts: Range,
    /// Within a period, −ln P(t) is the intercept plus the forward rate × t.
    pub(super) intercepts: Range,
    pub fitted_r0: Option<Cell>,
    pub fitted_risk_price: Option<Cell>,
}

impl MarketCells {
    /// Returns the integral of the forward rate, which is −ln of the discount factor.
    pub fn integral(&self, years: &Cell) -> Expr {
        let intercept = index_match(years, &self.starts, &self.intercepts);
        let forward = index_match(years, &self.starts, &self.forwards);
        intercept + forward * years
    }

    pub fn rates(&self, years: &Cell) -> LiveRates {
        let average = self.integral(years) / years;
        LiveRates {
            zero_yield: if_(greater(years, 0.0), average, self.first_forward()),
            // A time that is added up from steps may fall just short of the maturity that it stands
            // for.
            forward: index_match(years + SAME_TIME, &self.starts, &self.forwards),
        }
    }

    pub fn first_forward(&self) -> Cell {
        self.forwards.cell(0).pinned()
    }
}

/// Returns the formula that turns a quoted zero rate into a continuously compounded one.
pub fn continuous_rate(rate: &Cell, compounding: Compounding) -> Expr {
    match compounding.per_year() {
        Some(times) => times * ln(1.0 + rate / times),
        None => rate.into(),
    }
}
