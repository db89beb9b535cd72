//! Words that stand in place of a figure that is absurd or does not exist.

use crate::pricing::Plausible;
use crate::results::figures::values::{OUT_OF_RANGE, finite_or_words, plausible_or_words};
use crate::xlsx::functions::{and, at_least, at_most, if_, iferror};
use crate::xlsx::{Cell, Expr, Value};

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

pub fn figure_or_none(value: Option<f64>) -> Value {
    value.map_or("none".into(), finite_or_words)
}

/// Returns a rate from the engine, or words where it is absurd.
pub fn rate_or_words(plausible: &Plausible, rate: f64) -> Value {
    plausible_or_words(rate, *plausible)
}
