//! Words that stand in place of a figure that is absurd or does not exist.

use crate::pricing::Plausible;
use crate::xlsx::functions::{and, at_least, at_most, if_, iferror};
use crate::xlsx::{Cell, Expr, Value};

pub const OUT_OF_RANGE: &str = "out of range";

/// The cells that bound the rates which are shown as figures.
#[derive(Clone)]
pub struct Bounds {
    pub floor: Cell,
    pub ceiling: Cell,
}

impl Bounds {
    /// Returns a formula that gives the rate, or words where it is out of bounds.
    pub fn guard(&self, rate: Expr) -> Expr {
        let in_range = and([at_least(&rate, &self.floor), at_most(&rate, &self.ceiling)]);
        or_words(if_(in_range, rate, OUT_OF_RANGE))
    }
}

/// Makes a formula give words in place of an overflow, or of arithmetic on words.
pub fn or_words(formula: Expr) -> Expr {
    iferror(formula, OUT_OF_RANGE)
}

/// Returns an engine value, or words where it has overflowed.
pub fn figure(value: f64) -> Value {
    if value.is_finite() {
        value.into()
    } else {
        OUT_OF_RANGE.into()
    }
}

pub fn figure_or_none(value: Option<f64>) -> Value {
    value.map_or("none".into(), figure)
}

/// Returns a rate from the engine, or words where it is absurd.
pub fn rate_or_words(plausible: &Plausible, rate: f64) -> Value {
    if plausible.contains(rate) {
        rate.into()
    } else {
        OUT_OF_RANGE.into()
    }
}
