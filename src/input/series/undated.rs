//! Deals with the numbers of a series that stand in rows without a date.

use super::layout::{Block, SeriesPart};
use crate::error::{Place, Result};
use crate::input::text::cell::{is_label, is_number};
use crate::words::quoted;
use crate::xlsx::{Address, Content, Grid};

/// Returns the cells to leave out: numbers beside a label, or at the edge of the table. A number
/// whose date is mistyped or missing is damage, and is refused.
pub fn find(grid: &Grid, part: &SeriesPart, place: &Place) -> Result<Vec<Address>> {
    let block = &part.block;
    let mut left_out = numbers_above(grid, part);
    let mut skipped_rows = 0;
    // The table goes on below its last date for as long as the numbers do.
    let mut table_end = block.last_row();

    for row in undated_rows(grid, part) {
        if row > table_end + 1 {
            break;
        }
        let refuse = |problem: &str| {
            let date_cell = grid.address(row, block.date_column());
            Err(place.cell(date_cell).refuse("bad-date", problem))
        };

        if block.has_mistyped_date(grid, row, part.column) {
            let text = quoted(&date_text(grid, block, row));
            return refuse(&format!(
                "{text} is not a date. Correct it, or delete the row."
            ));
        }
        if row <= block.first_row() {
            continue;
        }

        let is_among_dates = row < block.last_row();
        if is_among_dates && lacks_its_date(grid, part, row) {
            return refuse("this row has a rate but no date. Enter the date, or delete the row.");
        }
        if is_among_dates && skipped_rows > block.axis.rows.len() {
            return refuse(
                "this row has a rate but no date that can be read, as most rows do. \
                 Write each date in full.",
            );
        }

        left_out.push(grid.address(row, part.column));
        skipped_rows += 1;
        table_end = table_end.max(row);
    }
    Ok(left_out)
}

/// One or two numbers above the first date may be headers, such as a tenor. A longer run is data.
fn numbers_above(grid: &Grid, part: &SeriesPart) -> Vec<Address> {
    let first_row = part.block.first_row();
    let holds_number = |row: &u32| grid.get(*row, part.column).is_some_and(is_number);

    let count = (part.block.top..first_row)
        .rev()
        .take_while(holds_number)
        .count() as u32;
    if count <= 2 {
        return Vec::new();
    }
    (first_row - count..first_row)
        .map(|row| grid.address(row, part.column))
        .collect()
}

/// Yields the rows that have a number but no date, from the row above the block down.
fn undated_rows<'a>(grid: &'a Grid, part: &'a SeriesPart) -> impl Iterator<Item = u32> + 'a {
    let block = &part.block;
    let top = block.first_row().saturating_sub(1).max(block.top);
    let mut dated_rows = block.axis.rows.iter().copied().peekable();

    grid.part(part.column, top, block.bottom)
        .iter()
        .filter(move |entry| {
            while dated_rows.next_if(|row| *row < entry.row).is_some() {}
            dated_rows.peek() != Some(&entry.row) && is_number(grid.content(entry))
        })
        .map(|entry| entry.row)
}

/// A label such as "Average" explains an empty date cell, except in a long table, where every row
/// has labels.
fn lacks_its_date(grid: &Grid, part: &SeriesPart, row: u32) -> bool {
    let is_long_table = part.rows.is_some();
    let has_label =
        (0..part.column.min(50)).any(|column| grid.get(row, column).is_some_and(is_label));
    grid.get(row, part.block.date_column()).is_none() && (is_long_table || !has_label)
}

fn date_text(grid: &Grid, block: &Block, row: u32) -> String {
    let columns = block.axis.columns.iter().rev();
    let cells = columns.filter_map(|column| grid.get(row, *column));
    cells.map(Content::describe).collect::<Vec<_>>().join(" ")
}
