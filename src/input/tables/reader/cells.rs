//! One cell as a number.

use super::block::Table;
use super::column::Column;
use crate::error::{Error, Result};
use crate::input::text::number::{self, Separator};
use crate::input::text::unit::Unit;
use crate::words::quoted;
use crate::xlsx::{Content, Shown};

/// A number as its cell has it, before its column has settled what it means.
#[derive(Clone, Copy, Debug)]
pub struct Figure {
    pub value: f64,
    /// The unit that its sign or its format shows.
    pub unit: Option<Unit>,
    /// A percent format shows a decimal as a percentage.
    pub has_percent_format: bool,
    pub mark: Separator,
}

impl Figure {
    /// `bare` is the unit of a number that shows none.
    pub fn decimal(self, bare: Unit) -> f64 {
        self.unit.unwrap_or(bare).to_decimal(self.value)
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        let written = number::parse(text)?;
        Some(Self {
            value: written.value,
            unit: written.unit,
            has_percent_format: false,
            mark: written.separator,
        })
    }
}

impl Table {
    /// Refuses a cell. `wanted` follows "Enter", as in "a rate such as 3.1%".
    pub fn refuse_number(&self, row: u32, column: &Column, wanted: &str) -> Error {
        let cause = match self.content(row, column) {
            None => "the cell is empty".to_owned(),
            Some(Content::Number(_, Shown::Date)) => "the cell holds a date".to_owned(),
            Some(content) => format!("{} will not do", quoted(&content.describe())),
        };
        self.cell(row, column)
            .refuse("bad-number", format!("{cause}. Enter {wanted}."))
    }

    /// An empty cell, or a mark for a missing value, has no figure. An error value is refused.
    pub fn figure(&self, row: u32, column: &Column, wanted: &str) -> Result<Option<Figure>> {
        let refusal = || self.refuse_number(row, column, wanted);
        let (value, shown) = match self.content(row, column) {
            None => return Ok(None),
            Some(Content::Number(value, shown)) => (value, shown),
            Some(Content::Text(text)) => {
                let figure = Figure::parse(text);
                let is_missing = || number::is_missing(text) && !text.starts_with('#');
                return if figure.is_some() || is_missing() {
                    Ok(figure)
                } else {
                    Err(refusal())
                };
            }
        };

        let unit = match shown {
            Shown::Plain => None,
            Shown::Percent => Some(Unit::Decimal),
            Shown::PercentSign => Some(Unit::Percent),
            Shown::BasisPoints => Some(Unit::BasisPoints),
            Shown::Date => return Err(refusal()),
        };
        Ok(Some(Figure {
            value,
            unit,
            has_percent_format: shown == Shown::Percent,
            mark: Separator::None,
        }))
    }

    pub fn figures(
        &self,
        rows: &[u32],
        column: &Column,
        wanted: &str,
    ) -> Result<Vec<Option<Figure>>> {
        rows.iter()
            .map(|row| self.figure(*row, column, wanted))
            .collect()
    }

    /// Whether any of `rows` has a number in the column. A date is none.
    pub fn has_numbers(&self, rows: &[u32], column: &Column) -> bool {
        rows.iter()
            .any(|row| matches!(self.figure(*row, column, ""), Ok(Some(_))))
    }
}
