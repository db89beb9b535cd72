//! Words in place of a figure that is absurd or does not exist.

use crate::report::formulas as models;
use crate::xlsx::functions::{all, at_least, at_most, if_, if_error};
use crate::xlsx::{Cell, Expr, Value};

pub const OUT_OF_RANGE: &str = "out of range";

/// The range of rates that are shown as figures.
#[derive(Clone)]
pub struct Bounds {
    pub floor: Cell,
    pub ceiling: Cell,
}

impl Bounds {
    pub fn guard(&self, rate: Expr) -> Expr {
        or_words(if_(
            all([at_least(&rate, &self.floor), at_most(&rate, &self.ceiling)]),
            rate,
            OUT_OF_RANGE,
        ))
    }
}

/// An engine's rate, or words where it is absurd.
pub fn rate_or_words(live: &models::Live, rate: f64) -> Value {
    let plausible = live
        .run
        .rate_forecast
        .as_ref()
        .is_some_and(|rate_forecast| rate_forecast.plausible.holds(rate));
    if plausible {
        rate.into()
    } else {
        OUT_OF_RANGE.into()
    }
}

/// Words in place of an overflow, or of arithmetic on words.
pub fn or_words(expr: Expr) -> Expr {
    if_error(expr, OUT_OF_RANGE)
}
