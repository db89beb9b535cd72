//! How a result becomes the value of a cell, and which format it takes.

use crate::models::Role;
use crate::pricing::Plausible;
use crate::xlsx::{Kind, Value, to_serial};
use chrono::NaiveDate;

/// These words stand in for a number that is absurd.
pub const OUT_OF_RANGE: &str = "out of range";
/// This word stands in for a figure that does not exist.
pub const NONE: &str = "none";
/// These words stand in for an end of an interval that the sample leaves open.
pub const NOT_DETERMINED: &str = "not determined";

/// A half-life of more years than this is out of range.
pub const LONGEST_HALF_LIFE: f64 = 10_000.0;
/// A run without data leaves this many blank rows to type some into.
pub const BLANK_DATA_ROWS: usize = 120;

pub fn finite_or_words(number: f64) -> Value {
    if number.is_finite() {
        number.into()
    } else {
        OUT_OF_RANGE.into()
    }
}

pub fn plausible_or_words(rate: f64, plausible: Plausible) -> Value {
    if plausible.contains(rate) {
        rate.into()
    } else {
        OUT_OF_RANGE.into()
    }
}

/// The search for an end of an interval, or for its centre, may find none.
pub fn interval_point(point: Option<f64>) -> Value {
    point.map_or("not found".into(), finite_or_words)
}

pub fn interval_end(end: Option<f64>) -> Value {
    end.map_or(NOT_DETERMINED.into(), finite_or_words)
}

/// Excel has no dates before 1900, so those are text.
pub fn date_value(date: NaiveDate) -> Value {
    to_serial(date).map_or_else(|| date.to_string().into(), Value::from)
}

/// Returns the number format of a parameter.
pub fn kind_of(role: Role) -> Kind {
    match role {
        Role::Variance => Kind::Small,
        _ if role.is_rate() => Kind::Rate,
        _ => Kind::Factor,
    }
}
