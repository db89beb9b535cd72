//! Holds what the user has said about how to read a file. Whatever is left open is decided from the
//! file.

use super::text::date_column::DateOrder;
use super::text::unit::Unit;
use crate::rates::Period;
use chrono::NaiveDate;

#[derive(Clone, Debug, Default)]
pub struct SeriesOptions {
    pub sheet: Option<String>,
    /// The names of the series that are wanted, or the one word `all`.
    pub series: Vec<String>,
    pub unit: Option<Unit>,
    pub date_order: Option<DateOrder>,
    pub from: Option<NaiveDate>,
    pub to: Option<NaiveDate>,
    pub resample: Option<Period>,
    /// The day of the month on which a resampled period ends.
    pub day: Option<u32>,
    pub fill_forward: bool,
}

impl SeriesOptions {
    /// Returns the name of the series, where exactly one is named.
    pub fn only_series(&self) -> Option<&str> {
        match self.series.as_slice() {
            [only] => Some(only),
            _ => None,
        }
    }
}

/// What the reader decided for a series, whether it was told or found out.
#[derive(Clone, Debug)]
pub struct SeriesChoices {
    pub sheet: Option<String>,
    /// A panel has several series, and so no name.
    pub series: Option<String>,
    pub unit: Unit,
    /// Dates that can be read in one way only need no order.
    pub date_order: Option<DateOrder>,
}
