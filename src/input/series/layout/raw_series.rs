//! Describes where a series lies in a grid, before its cells are interpreted.

use super::blocks::Block;
use super::headers;
use super::terms::Term;
use crate::input::text::cell::number_of;
use crate::xlsx::{Address, Content, Grid};
use chrono::{Datelike, NaiveDate};
use std::rc::Rc;

#[derive(Clone, Debug)]
pub struct RawSeries {
    pub grid: Rc<Grid>,
    pub name: String,
    /// These are its header lines and keys. `--series` matches any of them.
    pub labels: Vec<String>,
    /// These are the titles and footers of its table.
    pub notes: Rc<[String]>,
    pub parts: Vec<SeriesPart>,
    pub may_be_rates: bool,
    /// This is the bare number that heads it or is its key, where that is a maturity.
    pub term: Option<Term>,
    /// The heading above its header tells it from a series of the same name.
    pub(super) heading: Option<String>,
    /// These are the headings of two of its blocks, where they differ by more than a date.
    pub differing_headings: Option<(String, String)>,
}

impl RawSeries {
    /// Returns the cell of its column in the first row of its table.
    pub fn first_cell(&self) -> Address {
        let part = &self.parts[0];
        self.grid.address(part.block.first_row(), part.column)
    }

    /// Returns the titles of its table, whichever column they stand in.
    pub fn titles(&self) -> Vec<String> {
        headers::titles(&self.grid, &self.parts[0].block)
    }
}

/// The part of a series that lies in one column of one block.
#[derive(Clone, Debug)]
pub struct SeriesPart {
    pub block: Rc<Block>,
    pub column: u32,
    /// These index the block's rows. `None` stands for all of them.
    pub rows: Option<Rc<[usize]>>,
    /// In a table with a row for each year, a month heads each column.
    pub month: Option<u32>,
}

impl SeriesPart {
    /// Yields each row's index in the block, with the cell that stands in this column.
    pub fn cells<'a>(
        &'a self,
        grid: &'a Grid,
    ) -> Box<dyn Iterator<Item = (usize, Option<Content<'a>>)> + 'a> {
        let Some(indices) = &self.rows else {
            return Box::new(self.block.cells(grid, self.column).enumerate());
        };
        let cell = |index: usize| grid.get(self.block.axis.rows[index], self.column);
        Box::new(indices.iter().map(move |index| (*index, cell(*index))))
    }

    /// Returns the date of this part's cell in a row with the date given.
    pub fn date(&self, row_date: NaiveDate) -> NaiveDate {
        self.month
            .and_then(|month| row_date.with_month(month))
            .unwrap_or(row_date)
    }

    /// Returns the numbers with their dates, and passes over whatever cannot be read.
    pub fn dated_numbers(&self, grid: &Grid, row_dates: &[NaiveDate]) -> Vec<(NaiveDate, f64)> {
        self.cells(grid)
            .filter_map(|(index, content)| {
                let date = self.date(*row_dates.get(index)?);
                Some((date, number_of(content?)?))
            })
            .collect()
    }
}
