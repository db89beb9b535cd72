//! Reads a panel of yields back from one of our own workbooks.

use super::reader::{Column, Table, size_of_terms};
use crate::error::Result;
use crate::input::origin::Origin;
use crate::input::series::PanelReading;
use crate::input::statement::Statement;
use crate::input::text::tenor;
use crate::rates::QuotedPanel;
use crate::words::quoted;
use crate::xlsx::Content;
use chrono::NaiveDate;

/// The workbook's record says how the rates are quoted.
pub fn read(table: &Table, mut origin: Origin) -> Result<PanelReading> {
    let columns = table.columns.split_first();
    let Some((date_column, columns)) = columns.filter(|_| !table.rows.is_empty()) else {
        return Err(table.place.refuse(
            "no-data",
            "the table of yields is empty. Run ratebook on the original file.",
        ));
    };
    let tenors = columns
        .iter()
        .map(|column| tenor_of(table, column))
        .collect::<Result<_>>()?;
    let dates = rising_dates(table, date_column)?;

    let by_tenor = columns
        .iter()
        .map(|column| table.rates(&table.rows, column, None, size_of_terms, &mut origin))
        .collect::<Result<Vec<_>>>()?;
    let rates = (0..dates.len())
        .map(|row| by_tenor.iter().map(|column| column[row]).collect())
        .collect();

    Ok(PanelReading {
        panel: QuotedPanel {
            dates,
            tenors,
            rates,
        },
        statement: Statement::of(origin.get(Origin::QUOTES).map(str::to_owned).as_ref()),
        notes: Vec::new(),
        origin,
        choices: None,
        names: columns.iter().map(|column| column.header.clone()).collect(),
        place: table.place.clone(),
    })
}

fn tenor_of(table: &Table, column: &Column) -> Result<f64> {
    tenor::named_in(&column.header).ok_or_else(|| {
        let problem = format!(
            "the header {} gives no tenor. Write it like 3M or 10Y.",
            quoted(&column.header)
        );
        table.place.refuse("no-tenors", problem)
    })
}

fn rising_dates(table: &Table, column: &Column) -> Result<Vec<NaiveDate>> {
    let mut dates = Vec::new();
    for &row in &table.rows {
        let date = match table.grid.get(row, column.index) {
            Some(Content::Number(serial, _)) => table.grid.epoch.date(serial),
            other => other.and_then(|text| text.describe().parse().ok()),
        };
        let is_later = |date: &NaiveDate| dates.last().is_none_or(|previous| previous < date);
        let Some(date) = date.filter(is_later) else {
            return Err(table.cell(row, column).refuse(
                "bad-date",
                "this is no date after the one above it. Correct it, or delete the row.",
            ));
        };
        dates.push(date);
    }
    Ok(dates)
}
