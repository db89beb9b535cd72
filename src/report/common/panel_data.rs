//! The Data sheet of a panel of yields.

use super::builder::Builder;
use super::cells::widths;
use super::data::NAME;
use super::embedded_table::EmbeddedTable;
use super::source::write_source;
use crate::estimation::PanelFit;
use crate::input::{Origin, TableKind};
use crate::results::figures::values::date_value;
use crate::words::tenor_name;
use crate::xlsx::{Cell, Kind, Look, Sheet};

/// The cells of one date of a panel.
pub struct PanelRow {
    pub date: Cell,
    /// There is a cell for each tenor, which is blank where it has no quote.
    pub quotes: Vec<Cell>,
}

pub fn add(book: &mut Builder, origin: &Origin, fit: &PanelFit) -> Vec<PanelRow> {
    let quoted = &fit.panel.quoted;
    let mut widths = widths(&[12.0], 9.0, quoted.tenors.len());
    widths.extend([3.0, 13.0, 76.0]);
    let quoting = fit.panel.quoting.description();
    let subtitle = format!(
        "The yields as used: {quoting}. To add a period, type it under the last row and run \
            ratebook on this workbook."
    );
    let mut sheet = Sheet::new(NAME, &widths);
    sheet.landscape();
    sheet.title(NAME, &subtitle);
    sheet.gap();

    let mut headers = vec![("Date".to_owned(), Kind::Date)];
    for years in &quoted.tenors {
        headers.push((tenor_name(*years), Kind::Rate));
    }
    let header_cells = sheet
        .row()
        .headers(0, headers.iter().map(|(header, _)| header));
    sheet.freeze();
    for (column, (_, kind)) in (0..).zip(&headers) {
        sheet.format_column(column, *kind);
    }

    let mut rows = Vec::new();
    for (date, rates) in quoted.dates.iter().zip(&quoted.rates) {
        let mut row = sheet.row();
        let mut cells = vec![row.put(date_value(*date), Look::Input, Kind::Date)];
        for rate in rates {
            cells.push(row.put(*rate, Look::Input, Kind::Rate));
        }
        rows.push(cells);
    }
    let table = EmbeddedTable::new(&mut sheet, TableKind::Panel, headers, &rows);
    book.checks.table(table);

    let source_at = header_cells[header_cells.len() - 1].at().offset(1, 2);
    let time_step = [("Time step".to_owned(), fit.panel.clock.explanation())];
    write_source(&mut sheet, source_at, origin.facts().chain(&time_step));
    book.add(sheet);

    let split = |mut cells: Vec<Cell>| PanelRow {
        date: cells.remove(0),
        quotes: cells,
    };
    rows.into_iter().map(split).collect()
}
