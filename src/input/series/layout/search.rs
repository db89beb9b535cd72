//! Runs the search for series over a whole grid, or over the two columns that names point at.

use super::blocks::{self, Block};
use super::date_axis::{DateAxis, most_steps};
use super::raw_series::{RawSeries, SeriesPart};
use super::{block_series, coded_dates, date_search, headers, joining, names, pairing};
use crate::xlsx::{Address, Grid};
use std::collections::HashSet;
use std::rc::Rc;

/// A grid with more blocks than this is no table of rates, and pairing them would take too long.
const MAX_BLOCKS: usize = 5000;

/// Dates may run down or across. A grid whose dates run across is turned first.
pub fn find_series(grid: &Rc<Grid>) -> Vec<RawSeries> {
    let down = date_search::find_axes(grid);
    let steps_down = most_steps(&down);

    if steps_down < grid.columns().count() {
        let turned = Rc::new(grid.turn());
        let across = date_search::find_axes(&turned);
        if most_steps(&across) > steps_down.max(1) {
            return series_along(&turned, across);
        }
    }
    series_along(grid, down)
}

fn series_along(grid: &Rc<Grid>, axes: Vec<DateAxis>) -> Vec<RawSeries> {
    let mut blocks = blocks::cut(grid, axes);
    if blocks.len() > MAX_BLOCKS {
        return Vec::new();
    }
    blocks.sort_by_key(|block| (block.first_row(), block.date_column()));

    let columns = pairing::columns_of_each(grid, &blocks);
    let blocks: Vec<Rc<Block>> = blocks.into_iter().map(Rc::new).collect();
    let parts = blocks
        .iter()
        .zip(columns)
        .flat_map(|(block, columns)| block_series::find(grid, block, &columns));
    let mut all_series = joining::join(parts);

    // A lone date with a number beside it is a remark, unless there is nothing else.
    // Each block is judged once, as a long table may hold a great many series.
    let tables: HashSet<*const Block> = blocks
        .iter()
        .filter(|block| block.axis.steps() > 1)
        .map(Rc::as_ptr)
        .collect();
    let is_table = |series: &RawSeries| {
        series.parts.len() > 1 || tables.contains(&Rc::as_ptr(&series.parts[0].block))
    };
    if all_series.iter().any(is_table) {
        all_series.retain(is_table);
    }
    names::make_unique(&mut all_series);
    all_series
}

/// Returns the series that starts in two given cells. It runs down to `last_row`, or without one to
/// the last filled row.
pub fn series_at(
    grid: &Rc<Grid>,
    first_date: Address,
    first_rate: Address,
    last_row: Option<u32>,
) -> Option<RawSeries> {
    let runs_across = first_date.column == first_rate.column;
    let grid = if runs_across {
        Rc::new(grid.turn())
    } else {
        Rc::clone(grid)
    };
    let first_date = grid.address(first_date.row, first_date.column);
    let rate_column = grid.address(first_rate.row, first_rate.column).column;
    let bottom = last_row.unwrap_or(u32::MAX - 1);

    let entries = grid.part(first_date.column, first_date.row, bottom);
    let mut axis = date_search::written_dates(&grid, first_date.column, entries);
    if axis.rows.is_empty() {
        axis = coded_dates::read(&grid, first_date.column, entries)?;
    }
    let block = Rc::new(Block {
        axis,
        top: first_date.row.saturating_sub(1),
        bottom,
    });

    let header = headers::of_column(&grid, &block, rate_column);
    Some(RawSeries {
        name: header.name_or_position(&grid, rate_column),
        grid,
        labels: header.lines,
        notes: Rc::new([]),
        parts: vec![SeriesPart {
            block,
            column: rate_column,
            rows: None,
            month: None,
        }],
        may_be_rates: true,
        term: None,
        heading: None,
        differing_headings: None,
    })
}
