//! The Data sheet of a panel of yields.

use super::builder::Builder;
use super::cells::date_value;
use super::check_list::CheckList as List;
use super::data::{self, write_source};
use super::record::EmbeddedTable;
use crate::estimation::PanelFit;
use crate::input::{Origin, TableKind};
use crate::words::tenor_name;
use crate::xlsx::{Cell, Kind, Look, Sheet};

/// Returns a row of cells for each date: the date, and then each tenor's quote.
pub fn data(origin: &Origin, found: &PanelFit, checks: &mut List) -> (Sheet, Vec<Vec<Cell>>) {
    let quoted = &found.panel.quoted;
    let mut sheet = Sheet::new(
        data::NAME,
        &[
            vec![12.0],
            vec![9.0; quoted.tenors.len()],
            vec![3.0, 13.0, 76.0],
        ]
        .concat(),
    );
    sheet.landscape();
    let quoting = found.panel.quoting.description();
    sheet.title("Data", &format!("The yields as used: {quoting}. To add a period, type it under the last row and run ratebook on this workbook."));
    sheet.gap();
    let tenors = quoted
        .tenors
        .iter()
        .map(|years| (tenor_name(*years), Kind::Rate));
    let headers: Vec<(String, Kind)> = [("Date".to_owned(), Kind::Date)]
        .into_iter()
        .chain(tenors)
        .collect();
    let panel = sheet
        .row()
        .headers(0, headers.iter().map(|(header, _)| header))[headers.len() - 1]
        .at()
        .offset(1, 2);
    sheet.freeze();
    (0..)
        .zip(&headers)
        .for_each(|(column, (_, kind))| sheet.format_column(column, *kind));
    let write = |(date, rates): (&chrono::NaiveDate, &Vec<Option<f64>>)| {
        let mut row = sheet.row();
        [row.put(date_value(*date), Look::Input, Kind::Date)]
            .into_iter()
            .chain(
                rates
                    .iter()
                    .map(|rate| row.put(*rate, Look::Input, Kind::Rate)),
            )
            .collect()
    };
    let rows: Vec<Vec<Cell>> = quoted.dates.iter().zip(&quoted.rates).map(write).collect();
    checks.table(EmbeddedTable::new(
        &mut sheet,
        TableKind::Panel,
        headers,
        &rows,
    ));
    let step = [("Time step".to_owned(), found.panel.clock.explanation())];
    write_source(&mut sheet, panel, origin.facts().chain(&step));
    (sheet, rows)
}

pub fn add(book: &mut Builder, origin: &Origin, fit: &PanelFit) -> Vec<Vec<Cell>> {
    let (sheet, rows) = data(origin, fit, &mut book.checks);
    book.add(sheet);
    rows
}
