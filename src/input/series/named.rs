//! Finds the series that a workbook's defined names point at.

use super::choose::SeriesList;
use super::layout;
use crate::error::Result;
use crate::input::defined_names::{DefinedNames, Edition};
use crate::input::file::Source;
use crate::input::text::cell::{is_label, is_number};
use crate::xlsx::{Address, Grid};

impl DefinedNames {
    /// Returns the series under two names, or `None` when there is none.
    ///
    /// An editable series is read down to the last filled row. A recorded one ends with its names,
    /// as other tables stand under it.
    pub fn series_under(
        &self,
        source: &mut Source,
        dates_name: &str,
        rates_name: &str,
        edition: Edition,
    ) -> Result<Option<SeriesList>> {
        let dates = self.locate(source, dates_name)?;
        let rates = self.locate(source, rates_name)?;
        let (Some((grid, dates)), Some((_, rates))) = (dates, rates) else {
            return Ok(None);
        };

        let mut first_date = dates.area.first;
        let mut first_rate = rates.area.first;
        let runs_down = first_date.row == first_rate.row;
        let runs_across = first_date.column == first_rate.column;
        if dates.sheet != rates.sheet || !(runs_down || runs_across) {
            let problem = format!(
                "{dates_name} and {rates_name} must start side by side on one sheet. \
                 Mend them under Formulas, Name Manager."
            );
            return Err(source.place.refuse("broken-name", problem));
        }
        if runs_down {
            let top = first_data_row(&grid, first_date, first_rate.column);
            first_date.row = top;
            first_rate.row = top;
        }

        let last_row = (edition == Edition::Recorded).then_some(dates.area.last.row);
        if let Some(series) = layout::series_at(&grid, first_date, first_rate, last_row) {
            return Ok(Some(SeriesList {
                series: vec![series],
            }));
        }

        let rate_cells = grid.part(first_rate.column, rates.area.first.row, u32::MAX);
        let Some(undated) = rate_cells
            .iter()
            .find(|entry| is_number(grid.content(entry)))
        else {
            return Ok(None);
        };
        let sheet = source.place.sheet(Some(&dates.sheet));
        let date_cell = Address::new(undated.row, first_date.column);
        Err(sheet.cell(date_cell).refuse(
            "bad-date",
            "this row has a rate but no date. Enter a date such as 2024-01-31.",
        ))
    }
}

/// A row that is inserted under the header pushes the name down, and is data all the same.
fn first_data_row(grid: &Grid, first_date: Address, rate_column: u32) -> u32 {
    let is_data = |row: &u32| {
        let rate = grid.get(*row, rate_column);
        let date = grid.get(*row, first_date.column);
        rate.is_some_and(is_number) && date.is_some_and(|date| !is_label(date))
    };
    let rows_above = (0..first_date.row).rev();
    rows_above
        .take_while(is_data)
        .last()
        .unwrap_or(first_date.row)
}
