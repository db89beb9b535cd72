//! Decides which block's dates go with each column, where blocks stand side by side.

use super::blocks::Block;
use super::columns::count_numbers;
use crate::input::text::words::mentions;
use crate::xlsx::Grid;
use std::collections::{HashMap, HashSet};

/// A column, and the index of the block that dates it.
struct Pairing {
    column: u32,
    block: Option<usize>,
}

/// Returns the columns that go with each block's dates.
pub fn columns_of_each(grid: &Grid, blocks: &[Block]) -> Vec<Vec<u32>> {
    // Blocks side by side share one answer, so that a sheet with a column of dates for each of many
    // series stays quick.
    let mut cache: HashMap<Vec<usize>, Vec<Pairing>> = HashMap::new();
    let mut columns_by_block = Vec::new();

    for (index, block) in blocks.iter().enumerate() {
        let mut side_by_side: Vec<usize> = (0..blocks.len())
            .filter(|other| share_rows(&blocks[*other], block))
            .collect();
        side_by_side.sort_by_key(|other| blocks[*other].date_column());

        let mut columns: Vec<u32> = if side_by_side.len() == 1 {
            grid.columns().map(|(column, _)| column).collect()
        } else {
            cache
                .entry(side_by_side)
                .or_insert_with_key(|side_by_side| pair_columns(grid, blocks, side_by_side))
                .iter()
                .filter(|pairing| pairing.block == Some(index))
                .map(|pairing| pairing.column)
                .collect()
        };
        columns.retain(|column| {
            !block.axis.columns.contains(column)
                && !grid
                    .part(*column, block.first_row(), block.last_row())
                    .is_empty()
        });
        columns_by_block.push(columns);
    }
    columns_by_block
}

fn share_rows(one: &Block, other: &Block) -> bool {
    one.first_row() <= other.last_row() && other.first_row() <= one.last_row()
}

/// Pairs each column that holds no dates with one of the blocks that stand side by side.
fn pair_columns(grid: &Grid, blocks: &[Block], side_by_side: &[usize]) -> Vec<Pairing> {
    let neighbours: Vec<&Block> = side_by_side.iter().map(|index| &blocks[*index]).collect();
    let number_counts = count_numbers_by_column(grid, &neighbours);
    let number_columns: Vec<u32> = number_counts
        .iter()
        .filter(|(_, count)| *count > 0)
        .map(|(column, _)| *column)
        .collect();

    let mut candidates = side_by_side.to_vec();
    candidates.retain(|index| !is_incidental(grid, &blocks[*index], &neighbours));

    // A date that never changes, such as the day of the download, dates nothing but its own row.
    candidates.retain(|index| {
        let axis = &blocks[*index].axis;
        axis.steps() > 1 || axis.rows.len() == 1
    });
    let for_lone_numbers = MainDates::of(grid, blocks, &candidates, &number_columns);
    candidates.retain(|index| blocks[*index].axis.rows.len() > 1);
    let for_series = MainDates::of(grid, blocks, &candidates, &number_columns);

    let pair = |(column, count)| {
        let dates = if count == 1 {
            &for_lone_numbers
        } else {
            &for_series
        };
        Pairing {
            column,
            block: dates.block_for(column),
        }
    };
    number_counts.into_iter().map(pair).collect()
}

/// Returns each column that holds no dates, with its count of numbers in the rows of the blocks.
fn count_numbers_by_column(grid: &Grid, blocks: &[&Block]) -> Vec<(u32, usize)> {
    let date_columns: HashSet<u32> = blocks
        .iter()
        .filter(|block| block.axis.rows.len() > 1)
        .flat_map(|block| block.axis.columns.iter().copied())
        .collect();
    let top = blocks
        .iter()
        .map(|block| block.first_row())
        .fold(u32::MAX, u32::min);
    let bottom = blocks
        .iter()
        .map(|block| block.last_row())
        .fold(0, u32::max);

    grid.columns()
        .filter(|(column, _)| !date_columns.contains(column))
        .map(|(column, _)| (column, count_numbers(grid, column, top, bottom)))
        .collect()
}

/// A column of remarks holds a date here and there, and one of maturities fills the same rows as
/// the real dates. Neither dates any rates.
fn is_incidental(grid: &Grid, block: &Block, neighbours: &[&Block]) -> bool {
    let rows = &block.axis.rows;
    let span = (block.last_row() - block.first_row()) as usize;

    let is_sparse = rows.len() * 2 <= span
        && neighbours
            .iter()
            .any(|other| other.axis.rows.len() >= 4 * rows.len());
    let has_real_dates =
        |other: &&Block| other.axis.rows == *rows && !holds_other_dates(grid, other);
    is_sparse || (holds_other_dates(grid, block) && neighbours.iter().any(has_real_dates))
}

/// Columns of dates with no numbers between them date the same rows, and one of them is used.
struct MainDates {
    /// The groups run from left to right.
    groups: Vec<DateGroup>,
    dates_follow_numbers: bool,
}

struct DateGroup {
    first_column: u32,
    main_block: usize,
}

impl MainDates {
    fn of(grid: &Grid, blocks: &[Block], candidates: &[usize], number_columns: &[u32]) -> Self {
        let has_numbers_between = |from: u32, to: u32| {
            let next = number_columns.partition_point(|column| *column < from);
            number_columns.get(next).is_some_and(|column| *column < to)
        };
        let groups: Vec<DateGroup> = candidates
            .chunk_by(|a, b| {
                !has_numbers_between(blocks[*a].date_column(), blocks[*b].date_column())
            })
            .filter_map(|group| {
                Some(DateGroup {
                    first_column: blocks[group[0]].date_column(),
                    main_block: main_block(grid, blocks, group)?,
                })
            })
            .collect();

        let starts_with_numbers = groups
            .first()
            .is_some_and(|group| has_numbers_between(0, group.first_column));
        let ends_with_dates = groups
            .last()
            .is_some_and(|group| !has_numbers_between(group.first_column, u32::MAX));
        Self {
            groups,
            dates_follow_numbers: starts_with_numbers && ends_with_dates,
        }
    }

    fn block_for(&self, column: u32) -> Option<usize> {
        let mut groups = self.groups.iter();
        let group = if self.dates_follow_numbers {
            let on_the_right = groups.find(|group| group.first_column > column);
            on_the_right.or(self.groups.last())
        } else {
            let on_the_left = groups.rfind(|group| group.first_column < column);
            on_the_left.or(self.groups.first())
        };
        group.map(|group| group.main_block)
    }
}

/// Chooses the first full column that gives the day of the quote, or failing that its period.
fn main_block(grid: &Grid, blocks: &[Block], group: &[usize]) -> Option<usize> {
    let most_steps = group
        .iter()
        .map(|index| blocks[*index].axis.steps())
        .max()?;
    let is_full = |index: &usize| blocks[*index].axis.steps() * 10 >= most_steps * 9;
    let drawbacks = |index: &usize| {
        let block = &blocks[*index];
        (
            holds_other_dates(grid, block),
            block.axis.dates[0].is_period(),
        )
    };
    group.iter().copied().filter(is_full).min_by_key(drawbacks)
}

/// Tells whether the header says that these are the days of publication or maturity.
fn holds_other_dates(grid: &Grid, block: &Block) -> bool {
    const WORDS: &str = "published publication release released updated update revised vintage \
        realtime maturity expiry settlement";

    let header = block
        .first_row()
        .checked_sub(1)
        .and_then(|row| grid.get(row, block.date_column()));
    header.is_some_and(|header| mentions(&header.describe(), WORDS))
}
