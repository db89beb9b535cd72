//! The dates of a table, and the tests that the ways of finding them share.

use crate::input::text::date::{self, WrittenDate, is_plausible_year};
use crate::input::text::words::starts_with_digit;
use crate::xlsx::{Content, Epoch, Shown};
use std::ops::Range;

/// These day numbers run from 1927 to 2119 in Excel's usual date system.
pub const PLAUSIBLE_SERIALS: Range<f64> = 10_000.0..80_000.0;

/// The dates down one column, or spread over the columns for year, month and day.
#[derive(Clone, Debug)]
pub struct DateAxis {
    /// The first of these holds a cell in every dated row.
    pub columns: Vec<u32>,
    pub rows: Vec<u32>,
    pub dates: Vec<WrittenDate>,
    /// The dates are bare day numbers, and nothing but custom speaks for this date system.
    pub assumed_epoch: Option<Epoch>,
}

impl DateAxis {
    pub fn new(
        columns: Vec<u32>,
        dated_rows: impl IntoIterator<Item = (u32, WrittenDate)>,
    ) -> Self {
        let (rows, dates) = dated_rows.into_iter().unzip();
        Self {
            columns,
            rows,
            dates,
            assumed_epoch: None,
        }
    }

    /// Counts the runs of equal dates, so a column of one repeated date has one step.
    pub fn steps(&self) -> usize {
        self.dates.chunk_by(|a, b| a == b).count()
    }

    pub fn has_only_periods(&self) -> bool {
        self.dates.iter().all(WrittenDate::is_period)
    }
}

pub fn most_steps(axes: &[DateAxis]) -> usize {
    axes.iter().map(DateAxis::steps).max().unwrap_or(0)
}

/// Returns a number that has no format or sign, and so may be a date in code.
pub fn bare_number(content: Content) -> Option<f64> {
    match content {
        Content::Number(number, shown) => (shown == Shown::Plain).then_some(number),
        Content::Text(text) if starts_with_digit(text) => {
            let text = date::without_note(text);
            text.parse()
                .or_else(|_| text.replace(',', ".").parse())
                .ok()
        }
        Content::Text(_) => None,
    }
}

pub fn whole_number(content: Content) -> Option<u32> {
    let number = bare_number(content)?;
    let is_whole = number.fract() == 0.0 && (0.0..1e9).contains(&number);
    is_whole.then_some(number as u32)
}

pub fn lone_year(content: Content) -> Option<u32> {
    whole_number(content).filter(|number| is_plausible_year(*number))
}

/// Tells whether a part is at least two, and at least four fifths of the total.
pub fn is_most_of(part: usize, total: usize) -> bool {
    part >= 2 && part * 5 >= total * 4
}
