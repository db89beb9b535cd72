//! The text around a block: each column's header lines, and the notes on the whole table.

use super::blocks::Block;
use super::columns::{is_label, is_number};
use crate::input::text::date;
use crate::words::tidy;
use crate::xlsx::{Address, Area, Content, Grid, column_letters};

const LONGEST: usize = 400;

#[derive(Clone, Debug, Default)]
pub struct Header {
    /// The line that best names the column.
    pub name: Option<String>,
    pub lines: Vec<String>,
    /// A heading that spans this column from the left, as a merged cell does.
    pub group: Option<String>,
}

/// A number in the row of a mistyped date is data, not a header.
pub fn is_damaged_row(grid: &Grid, block: &Block, row: u32, column: u32) -> bool {
    let mistyped = |date_column: &u32| match grid.get(row, *date_column) {
        Some(Content::Text(text)) => date::is_attempt(text),
        Some(Content::Number(..)) => true,
        None => false,
    };
    grid.get(row, column).is_some_and(is_number) && block.axis.columns.iter().any(mistyped)
}

pub fn of_column(grid: &Grid, block: &Block, column: u32) -> Header {
    let Some(above) = block.first().checked_sub(1) else {
        return Header::default();
    };
    let entries = grid
        .part(column, block.top, above)
        .iter()
        .filter(|entry| !is_damaged_row(grid, block, entry.row, column));
    let cells: Vec<(u32, Content)> = entries
        .map(|entry| (entry.row, grid.content(entry)))
        .collect();
    let text = |content: Content| tidy(&content.describe(), LONGEST);
    // In a list of properties, such as unit and source, one may be left blank.
    let follows = |a: u32, b: u32| {
        b == a + 1 || (b == a + 2 && (a + 1..=b).all(|row| grid.get(row, block.column()).is_some()))
    };
    let Some(nearest) = cells.chunk_by(|a, b| follows(a.0, b.0)).next_back() else {
        return Header::default();
    };
    // The line next to the data names it, unless that is a unit, a date or a number under a real title.
    let names = |cell: &&(u32, Content)| is_label(cell.1) && !is_only_a_unit(&text(cell.1));
    let named = nearest
        .last()
        .filter(names)
        .or(nearest.iter().find(names))
        .or(nearest.last());
    let group = named.and_then(|(row, _)| {
        let row = row.checked_sub(1).filter(|row| *row >= block.top)?;
        (column.saturating_sub(50)..=column)
            .rev()
            .find_map(|left| grid.get(row, left).filter(|content| is_label(*content)))
            .map(text)
    });
    Header {
        name: named.map(|cell| text(cell.1)),
        lines: cells.iter().map(|cell| text(cell.1)).collect(),
        group,
    }
}

fn is_only_a_unit(text: &str) -> bool {
    let bare = text
        .to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "");
    let units = [
        "",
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
    units.contains(&bare.as_str())
}

/// What a column without a header is called.
pub fn by_position(grid: &Grid, column: u32) -> String {
    if grid.is_turned() {
        format!("row {}", column + 1)
    } else {
        format!("column {}", column_letters(column))
    }
}

/// Titles, footers and remarks: text around the block that is no header of one of the `numeric` columns.
pub fn notes(grid: &Grid, block: &Block, numeric: &[u32]) -> Vec<String> {
    let rows = |first: u32, last: u32| {
        grid.within(Area::new(
            Address::new(first, 0),
            Address::new(last, u32::MAX),
        ))
    };
    let above = rows(block.top, block.first()).filter(|(at, _)| !numeric.contains(&at.column));
    let texts = above
        .chain(rows(block.last() + 1, block.bottom))
        .filter(|(_, content)| is_label(*content));
    texts
        .take(200)
        .map(|(_, content)| tidy(&content.describe(), LONGEST))
        .collect()
}
