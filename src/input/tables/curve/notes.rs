//! The texts around a curve, a line at a time, so that a label stays with its value.

use crate::input::tables::reader::{Column, Table};
use crate::xlsx::{Content, Grid, Shown};
use std::collections::BTreeMap;
use std::ops::Range;

/// No more cells of one column are taken as notes than this.
const MOST_LINES: usize = 60;

#[derive(Clone, Default)]
pub struct Notes {
    /// The lines above its own header.
    pub own: Vec<String>,
    /// The lines at the top of a sheet on which it is not the first block.
    pub shared: Vec<String>,
    /// The lines beside and below it.
    pub aside: Vec<String>,
    pub sheet: Option<String>,
}

impl Notes {
    /// `blocks` are all those of the sheet, `table` among them. An upper line of the header names
    /// single columns, so it is no note.
    pub fn of(table: &Table, blocks: &[Table], has_upper_header: bool) -> Self {
        let top = header_row(table);
        let is_foreign = |text: &str| {
            table.title.as_deref() != Some(text)
                && (blocks.iter()).any(|block| block.title.as_deref() == Some(text))
        };
        let above = |rows: Range<u32>| lines(&table.grid, rows, |_, text| !is_foreign(text));

        let ends = blocks.iter().filter_map(|block| block.rows.last());
        let from = ends.filter(|end| **end < top).max().map(|end| end + 1);
        let mut own = above(from.unwrap_or(0)..top.saturating_sub(has_upper_header.into()));
        let shared = match from {
            Some(_) => above(0..header_row(&blocks[0]).saturating_sub(has_upper_header.into())),
            None => Vec::new(),
        };
        if table.grid.is_turned() {
            own = turned_titles(table);
        }

        let is_outside = |index: u32, _: &str| {
            let mut columns = blocks.iter().flat_map(|block| &block.columns);
            columns.all(|column| column.index != index)
        };
        let end = table.rows.last().map_or(top, |row| row + 1);
        let end = if blocks.len() == 1 { u32::MAX } else { end };
        Self {
            own,
            shared,
            aside: lines(&table.grid, top..end, is_outside),
            sheet: table.grid.sheet.clone(),
        }
    }

    pub fn titles(&self) -> impl Iterator<Item = &String> + Clone {
        self.own.iter().chain(&self.shared).chain(&self.sheet)
    }
}

/// A cell as text, with a date written out.
pub fn shown(grid: &Grid, content: Content) -> String {
    let date = match content {
        Content::Number(serial, Shown::Date) => grid.epoch.date(serial),
        _ => None,
    };
    date.map_or_else(|| content.describe(), |date| date.to_string())
}

pub fn row_as_line(table: &Table, row: u32) -> String {
    let cells = (table.columns.iter()).filter_map(|column| table.content(row, column));
    let cells: Vec<String> = cells.map(|content| shown(&table.grid, content)).collect();
    cells.join(": ")
}

/// The row of a table's header, or its first row if it has none.
pub fn header_row(table: &Table) -> u32 {
    let first = table.rows.first().copied().unwrap_or(0);
    let is_headed = |column: &&Column| !column.header.is_empty();
    let row_of = |column: &Column| {
        let above = table.grid.part(column.index, 0, first.checked_sub(1)?);
        let mut entries = above.iter().rev();
        let entry = entries.find(|entry| table.grid.content(entry).describe() == column.header)?;
        Some(entry.row)
    };
    let column = table.columns.iter().find(is_headed);
    column.and_then(row_of).unwrap_or(first)
}

/// The cells of some rows that pass `is_wanted`, which is given their column and text.
pub fn lines(grid: &Grid, rows: Range<u32>, is_wanted: impl Fn(u32, &str) -> bool) -> Vec<String> {
    if rows.is_empty() {
        return Vec::new();
    }
    let mut lines = BTreeMap::<u32, Vec<String>>::new();
    for (index, _) in grid.columns() {
        let entries = grid.part(index, rows.start, rows.end - 1);
        for entry in entries.iter().take(MOST_LINES) {
            let text = shown(grid, grid.content(entry));
            if is_wanted(index, &text) {
                lines.entry(entry.row).or_default().push(text);
            }
        }
    }
    lines.into_values().map(|cells| cells.join(": ")).collect()
}

/// Where the maturities run along a row, the titles are the turned grid's short first columns.
fn turned_titles(table: &Table) -> Vec<String> {
    let grid = &table.grid;
    let titles = grid.columns().take_while(|(_, cells)| cells.len() <= 2);
    let line = titles.map(|(_, cells)| {
        let cells = cells.iter().map(|entry| shown(grid, grid.content(entry)));
        cells.collect::<Vec<_>>().join(": ")
    });
    line.chain(table.notes.iter().cloned()).collect()
}
