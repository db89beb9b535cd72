//! Tells numbers, labels and marks for a missing value apart, in a cell of text or of a workbook.

use super::unit::Unit;
use super::{date, number};
use crate::xlsx::{Content, Shown};

/// What a cell itself says about the unit of its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellUnit {
    Unstated,
    /// A percent format shows the stored 0.031 as 3.1%.
    PercentFormat,
    /// A sign such as % or bp stands beside the number as it is stored.
    Sign(Unit),
}

/// Returns the number in a cell, which may be written as text. A date is no number.
pub fn number_of(content: Content) -> Option<f64> {
    match content {
        Content::Number(number, shown) => (shown != Shown::Date).then_some(number),
        Content::Text(text) => number::parse(text).map(|written| written.value),
    }
}

pub fn is_number(content: Content) -> bool {
    number_of(content).is_some()
}

pub fn is_missing(content: Content) -> bool {
    matches!(content, Content::Text(text) if number::is_missing(text))
}

/// A label is text that is no number, date or mark for a missing value.
pub fn is_label(content: Content) -> bool {
    let Content::Text(text) = content else {
        return false;
    };
    !number::is_missing(text) && number::parse(text).is_none() && date::parse(text).is_none()
}
