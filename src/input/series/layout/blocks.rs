//! Cuts columns of dates into blocks, each under a header of its own.

use super::date_axis::DateAxis;
use crate::input::text::cell::{is_label, is_number};
use crate::input::text::date;
use crate::input::text::date_column::{self, DateOrder};
use crate::xlsx::{Content, Grid};
use chrono::NaiveDate;

/// Notes that are more rows than this away from a table are not about it.
const NOTE_REACH: u32 = 60;

/// A run of dated rows under one header.
#[derive(Debug)]
pub struct Block {
    pub axis: DateAxis,
    /// The first row that may hold its titles and headers.
    pub top: u32,
    /// The last row that may hold its footers.
    pub bottom: u32,
}

impl Block {
    pub fn first_row(&self) -> u32 {
        self.axis.rows[0]
    }

    pub fn last_row(&self) -> u32 {
        self.axis.rows[self.axis.rows.len() - 1]
    }

    pub fn date_column(&self) -> u32 {
        self.axis.columns[0]
    }

    /// Yields the cell of `column` in each dated row. One pass over the column is much faster than
    /// a search for each row.
    pub fn cells<'a>(
        &'a self,
        grid: &'a Grid,
        column: u32,
    ) -> impl Iterator<Item = Option<Content<'a>>> {
        let mut entries = grid
            .part(column, self.first_row(), self.last_row())
            .iter()
            .peekable();
        self.axis.rows.iter().map(move |row| {
            while entries.next_if(|entry| entry.row < *row).is_some() {}
            entries
                .next_if(|entry| entry.row == *row)
                .map(|entry| grid.content(entry))
        })
    }

    /// Returns dates that are good enough for a listing, with the day first where the order is
    /// open. The list is empty if they cannot be read.
    pub fn rough_dates(&self) -> Vec<NaiveDate> {
        date_column::resolve(&self.axis.dates, None)
            .or_else(|_| date_column::resolve(&self.axis.dates, Some(DateOrder::Dmy)))
            .map(|resolved| resolved.dates)
            .unwrap_or_default()
    }

    /// Tells whether a cell holds a number beside a mistyped date, which is data and no header.
    pub fn has_mistyped_date(&self, grid: &Grid, row: u32, column: u32) -> bool {
        let is_mistyped = |date_column: &u32| match grid.get(row, *date_column) {
            Some(Content::Text(text)) => date::looks_mistyped(text),
            Some(Content::Number(..)) => true,
            None => false,
        };
        grid.get(row, column).is_some_and(is_number) && self.axis.columns.iter().any(is_mistyped)
    }
}

pub fn cut(grid: &Grid, axes: Vec<DateAxis>) -> Vec<Block> {
    let axes: Vec<DateAxis> = axes
        .into_iter()
        .flat_map(|axis| cut_at_headers(grid, axis))
        .collect();

    // The notes of a block end where the next table begins. A lone date is no table.
    let tables = axes.iter().filter(|axis| axis.steps() > 1);
    let (table_starts, table_ends): (Vec<u32>, Vec<u32>) = tables
        .map(|axis| (axis.rows[0], axis.rows[axis.rows.len() - 1]))
        .unzip();

    let with_room_for_notes = |axis: DateAxis| {
        let first = axis.rows[0];
        let last = axis.rows[axis.rows.len() - 1];
        let end_above = table_ends.iter().filter(|end| **end < first).max();
        let start_below = table_starts.iter().filter(|start| **start > last).min();

        let top = end_above.map_or(0, |end| end + 1);
        let bottom = start_below.map_or(u32::MAX, |start| start - 1);
        Block {
            axis,
            top: top.max(first.saturating_sub(NOTE_REACH)),
            bottom: bottom.min(last + NOTE_REACH),
        }
    };
    axes.into_iter().map(with_room_for_notes).collect()
}

fn cut_at_headers(grid: &Grid, mut axis: DateAxis) -> Vec<DateAxis> {
    let starts: Vec<usize> = (1..axis.rows.len())
        .filter(|at| has_header_between(grid, &axis, axis.rows[at - 1], axis.rows[*at]))
        .collect();

    let mut sections = Vec::new();
    for start in starts.into_iter().rev().chain([0]) {
        let mut section = DateAxis {
            columns: axis.columns.clone(),
            rows: axis.rows.split_off(start),
            dates: axis.dates.split_off(start),
            ..axis
        };
        trim_stray_dates(grid, &mut section);
        sections.push(section);
    }
    sections.reverse();
    sections
}

fn value_columns<'a>(grid: &'a Grid, axis: &'a DateAxis) -> impl Iterator<Item = u32> + 'a {
    grid.columns()
        .map(|(column, _)| column)
        .filter(|column| !axis.columns.contains(column))
}

/// A header is a label over the numbers. It names the dates too, or stands after an empty row or a
/// title's date. A remark does none of these.
fn has_header_between(grid: &Grid, axis: &DateAxis, above: u32, below: u32) -> bool {
    if below == above + 1 {
        return false;
    }
    let is_header_row = |row: u32| {
        let follows_a_gap = row > above + 1;
        let names_the_dates = grid.get(row, axis.columns[0]).is_some();
        let follows_the_first_date = axis.rows[0] == above;
        follows_a_gap || names_the_dates || follows_the_first_date
    };

    value_columns(grid, axis).any(|column| {
        let cells_below = grid.part(column, below, below + 20);
        let cells_between = grid.part(column, above + 1, below - 1);
        cells_below
            .iter()
            .any(|entry| is_number(grid.content(entry)))
            && cells_between
                .iter()
                .any(|entry| is_label(grid.content(entry)) && is_header_row(entry.row))
    })
}

/// A date in a title or footer stands apart from the table and has no number beside it.
fn trim_stray_dates(grid: &Grid, axis: &mut DateAxis) {
    let is_stray = |axis: &DateAxis, row: u32, neighbour: u32| {
        let has_number =
            value_columns(grid, axis).any(|column| grid.get(row, column).is_some_and(is_number));
        row.abs_diff(neighbour) > 1 && !has_number
    };

    if let [_, .., before_last, last] = axis.rows[..]
        && is_stray(axis, last, before_last)
    {
        axis.rows.pop();
        axis.dates.pop();
    }
    if let [first, second, _, ..] = axis.rows[..]
        && is_stray(axis, first, second)
    {
        axis.rows.remove(0);
        axis.dates.remove(0);
    }
}
