//! Reads the text around a block: each column's header lines, and the notes on the whole table.

use super::blocks::Block;
use crate::input::text::cell::is_label;
use crate::words::tidy;
use crate::xlsx::{Address, Area, Content, Grid, column_letters};

const MAX_TEXT_LENGTH: usize = 400;
const MAX_NOTES: usize = 200;

#[derive(Clone, Debug, Default)]
pub struct Header {
    /// The line that best names the column.
    pub name: Option<String>,
    pub lines: Vec<String>,
    /// A heading that spans this column from the left, as a merged cell does.
    pub heading: Option<String>,
}

impl Header {
    /// A column without a header is called by its place on the sheet.
    pub fn name_or_position(&self, grid: &Grid, column: u32) -> String {
        match &self.name {
            Some(name) => name.clone(),
            None if grid.is_turned() => format!("row {}", column + 1),
            None => format!("column {}", column_letters(column)),
        }
    }
}

struct HeaderCell<'a> {
    row: u32,
    content: Content<'a>,
}

pub fn text_of(content: Content) -> String {
    tidy(&content.describe(), MAX_TEXT_LENGTH)
}

pub fn of_column(grid: &Grid, block: &Block, column: u32) -> Header {
    let Some(row_above) = block.first_row().checked_sub(1) else {
        return Header::default();
    };
    let cells: Vec<HeaderCell> = grid
        .part(column, block.top, row_above)
        .iter()
        .filter(|entry| !block.has_mistyped_date(grid, entry.row, column))
        .map(|entry| HeaderCell {
            row: entry.row,
            content: grid.content(entry),
        })
        .collect();
    let Some(name) = naming_cell(grid, block, &cells) else {
        return Header::default();
    };

    Header {
        name: Some(text_of(name.content)),
        lines: cells.iter().map(|cell| text_of(cell.content)).collect(),
        heading: heading_above(grid, block, name.row, column),
    }
}

/// The line next to the data names it, unless that is a unit, a date or a number under a real
/// title.
fn naming_cell<'a>(
    grid: &Grid,
    block: &Block,
    cells: &'a [HeaderCell<'a>],
) -> Option<&'a HeaderCell<'a>> {
    // In a list of properties, such as unit and source, one may be left blank.
    let has_caption = |row: u32| grid.get(row, block.date_column()).is_some();
    let are_adjacent = |upper: &HeaderCell, lower: &HeaderCell| {
        lower.row == upper.row + 1
            || (lower.row == upper.row + 2 && has_caption(upper.row + 1) && has_caption(lower.row))
    };
    let nearest_run = cells.chunk_by(are_adjacent).next_back()?;
    let last = nearest_run.last()?;

    let is_title =
        |cell: &HeaderCell| is_label(cell.content) && !is_only_a_unit(&text_of(cell.content));
    if is_title(last) {
        return Some(last);
    }
    nearest_run
        .iter()
        .find(|cell| is_title(cell))
        .or(Some(last))
}

fn heading_above(grid: &Grid, block: &Block, name_row: u32, column: u32) -> Option<String> {
    let row = name_row.checked_sub(1).filter(|row| *row >= block.top)?;
    (column.saturating_sub(50)..=column)
        .rev()
        .filter_map(|left| grid.get(row, left))
        .find(|content| is_label(*content))
        .map(text_of)
}

fn is_only_a_unit(text: &str) -> bool {
    const UNITS: [&str; 11] = [
        "percent",
        "percentpa",
        "percentperannum",
        "pa",
        "in",
        "inpercent",
        "pct",
        "bp",
        "bps",
        "basispoints",
        "decimal",
    ];

    let letters = text
        .to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "");
    letters.is_empty() || UNITS.contains(&letters.as_str())
}

pub fn labels_in_row(grid: &Grid, row: u32) -> impl Iterator<Item = String> {
    grid.within(Area::new(Address::new(row, 0), Address::new(row, u32::MAX)))
        .map(|(_, content)| content)
        .filter(|content| is_label(*content))
        .map(text_of)
}

/// A title is the only label in its row, even if it stands above a column of numbers.
pub fn titles(grid: &Grid, block: &Block) -> Vec<String> {
    let only_label = |row: u32| {
        let mut labels = labels_in_row(grid, row);
        labels.next().filter(|_| labels.next().is_none())
    };
    (block.top..block.first_row())
        .filter_map(only_label)
        .collect()
}

/// Returns the titles, footers and remarks: the text around the block that heads no column of
/// numbers.
pub fn notes(grid: &Grid, block: &Block, number_columns: &[u32]) -> Vec<String> {
    let cells_in_rows = |first: u32, last: u32| {
        grid.within(Area::new(
            Address::new(first, 0),
            Address::new(last, u32::MAX),
        ))
    };
    let above = cells_in_rows(block.top, block.first_row())
        .filter(|(at, _)| !number_columns.contains(&at.column));
    let below = cells_in_rows(block.last_row() + 1, block.bottom);

    above
        .chain(below)
        .map(|(_, content)| content)
        .filter(|content| is_label(*content))
        .take(MAX_NOTES)
        .map(text_of)
        .collect()
}
