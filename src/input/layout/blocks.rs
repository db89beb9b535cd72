//! Cutting date columns into blocks, each under its own header, and giving each block its columns.

use super::axes::Axis;
use super::columns::{is_label, is_number, numbers_in};
use crate::input::text::date::Form;
use crate::input::text::mentions;
use crate::xlsx::Grid;
use std::collections::{HashMap, HashSet};

/// Notes further above a table than this are not about it.
const HEADER_REACH: u32 = 60;

#[derive(Debug)]
pub struct Block {
    pub axis: Axis,
    /// The first row that may hold its titles and headers.
    pub top: u32,
    /// The last row that may hold its footers.
    pub bottom: u32,
}

impl Block {
    pub fn first(&self) -> u32 {
        self.axis.rows[0]
    }

    pub fn last(&self) -> u32 {
        self.axis.rows[self.axis.rows.len() - 1]
    }

    pub fn column(&self) -> u32 {
        self.axis.columns[0]
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.first() <= other.last() && other.first() <= self.last()
    }
}

pub fn cut(grid: &Grid, axes: Vec<Axis>) -> Vec<Block> {
    let mut blocks: Vec<Block> = axes
        .into_iter()
        .flat_map(|axis| cut_axis(grid, axis))
        .collect();
    let tables: Vec<(u32, u32)> = blocks
        .iter()
        .filter(|block| block.axis.variety() > 1)
        .map(|block| (block.first(), block.last()))
        .collect();
    for block in &mut blocks {
        let (first, last) = (block.first(), block.last());
        let above = tables
            .iter()
            .filter(|(_, end)| *end < first)
            .map(|(_, end)| end + 1)
            .max();
        let below = tables
            .iter()
            .filter(|(start, _)| *start > last)
            .map(|(start, _)| start - 1)
            .min();
        block.top = above.unwrap_or(0).max(first.saturating_sub(HEADER_REACH));
        block.bottom = below.unwrap_or(u32::MAX).min(last + HEADER_REACH);
    }
    blocks
}

fn cut_axis(grid: &Grid, mut axis: Axis) -> Vec<Block> {
    let mut blocks = Vec::new();
    let starts: Vec<usize> = (1..axis.rows.len())
        .filter(|at| header_between(grid, &axis, axis.rows[at - 1], axis.rows[*at]))
        .collect();
    for start in starts.into_iter().rev().chain([0]) {
        let mut part = Axis {
            columns: axis.columns.clone(),
            rows: axis.rows.split_off(start),
            dates: axis.dates.split_off(start),
            ..axis
        };
        trim_stray_dates(grid, &mut part);
        blocks.push(Block {
            axis: part,
            top: 0,
            bottom: 0,
        });
    }
    blocks.reverse();
    blocks
}

fn value_columns<'a>(grid: &'a Grid, axis: &'a Axis) -> impl Iterator<Item = u32> + 'a {
    grid.columns()
        .map(|(column, _)| column)
        .filter(|column| !axis.columns.contains(column))
}

/// A header is a label over the numbers. It names the dates too, or stands after an empty row; a remark does neither.
fn header_between(grid: &Grid, axis: &Axis, above: u32, below: u32) -> bool {
    if below == above + 1 {
        return false;
    }
    let heads = |column: u32| {
        let numeric = grid
            .part(column, below, below + 20)
            .iter()
            .any(|entry| is_number(grid.content(entry)));
        let mut labels = grid
            .part(column, above + 1, below - 1)
            .iter()
            .filter(|entry| is_label(grid.content(entry)));
        numeric
            && labels.any(|label| {
                label.row > above + 1
                    || grid.get(label.row, axis.columns[0]).is_some()
                    || axis.rows[0] == above
            })
    };
    value_columns(grid, axis).any(heads)
}

/// A date in a title or footer stands apart from the table and has no number beside it.
fn trim_stray_dates(grid: &Grid, axis: &mut Axis) {
    let stray = |axis: &Axis, at: usize, neighbour: usize| {
        let bare = !value_columns(grid, axis)
            .any(|column| grid.get(axis.rows[at], column).is_some_and(is_number));
        axis.rows[at].abs_diff(axis.rows[neighbour]) > 1 && bare
    };
    if axis.rows.len() > 2 && stray(axis, axis.rows.len() - 1, axis.rows.len() - 2) {
        axis.rows.pop();
        axis.dates.pop();
    }
    if axis.rows.len() > 2 && stray(axis, 0, 1) {
        axis.rows.remove(0);
        axis.dates.remove(0);
    }
}

/// The columns that go with each block's dates. Several date columns share a sheet from left to right.
pub fn columns_of(grid: &Grid, blocks: &[Block]) -> Vec<Vec<u32>> {
    // Blocks side by side share one answer, so that a date column for each of many series stays quick.
    let mut known: HashMap<Vec<usize>, Vec<(u32, Option<usize>)>> = HashMap::new();
    let of_block = |(index, block): (usize, &Block)| {
        let present = |column: &u32| {
            !block.axis.columns.contains(column)
                && !grid.part(*column, block.first(), block.last()).is_empty()
        };
        let mut beside: Vec<usize> = (0..blocks.len())
            .filter(|other| blocks[*other].overlaps(block))
            .collect();
        if beside.len() == 1 {
            return grid
                .columns()
                .map(|(column, _)| column)
                .filter(present)
                .collect();
        }
        beside.sort_by_key(|other| blocks[*other].column());
        let owners = known
            .entry(beside)
            .or_insert_with_key(|beside| owners(grid, blocks, beside));
        owners
            .iter()
            .filter(|(_, owner)| *owner == Some(index))
            .map(|(column, _)| *column)
            .filter(present)
            .collect()
    };
    blocks.iter().enumerate().map(of_block).collect()
}

/// Each column without dates, and the one of the blocks `beside` each other that dates it.
fn owners(grid: &Grid, blocks: &[Block], beside: &[usize]) -> Vec<(u32, Option<usize>)> {
    let axes = || beside.iter().map(|index| &blocks[*index].axis);
    let dated: HashSet<u32> = axes()
        .filter(|axis| axis.rows.len() > 1)
        .flat_map(|axis| axis.columns.clone())
        .collect();
    let (top, bottom) = beside.iter().fold((u32::MAX, 0), |(top, bottom), other| {
        (
            top.min(blocks[*other].first()),
            bottom.max(blocks[*other].last()),
        )
    });
    let counts: Vec<(u32, usize)> = grid
        .columns()
        .filter(|(column, _)| !dated.contains(column))
        .map(|(column, _)| (column, numbers_in(grid, column, top, bottom)))
        .collect();
    let numeric: Vec<u32> = counts
        .iter()
        .filter(|(_, count)| *count > 0)
        .map(|(column, _)| *column)
        .collect();
    // A column of remarks holds a date here and there, and one of maturities fills the same rows as the real dates.
    let is_aside = |block: &Block| {
        let (axis, span) = (&block.axis, (block.last() - block.first()) as usize);
        let mut others = beside.iter().map(|index| &blocks[*index]);
        (axis.rows.len() * 2 <= span && axes().any(|other| other.rows.len() >= 4 * axis.rows.len()))
            || (is_another_day(grid, block)
                && others.any(|other| other.axis.rows == axis.rows && !is_another_day(grid, other)))
    };
    let main: Vec<usize> = beside
        .iter()
        .copied()
        .filter(|index| !is_aside(&blocks[*index]))
        .collect();
    // A date that never changes, such as the day of the download, dates nothing but its own row.
    let leaders = |lone: bool| {
        let able = |index: &usize| {
            blocks[*index].axis.variety() > 1 || (lone && blocks[*index].axis.rows.len() == 1)
        };
        Leaders::of(
            grid,
            blocks,
            &main.iter().copied().filter(able).collect::<Vec<_>>(),
            &numeric,
        )
    };
    let (usual, for_one_number) = (leaders(false), leaders(true));
    let owner = |(column, count)| {
        (
            column,
            if count == 1 { &for_one_number } else { &usual }.nearest(column),
        )
    };
    counts.into_iter().map(owner).collect()
}

/// Date columns with no numbers between them date the same rows, and one of them leads.
struct Leaders {
    /// Each group's first column and its leading block, from left to right.
    groups: Vec<(u32, usize)>,
    /// The dates stand to the right of their numbers.
    dates_follow: bool,
}

impl Leaders {
    fn of(grid: &Grid, blocks: &[Block], able: &[usize], numeric: &[u32]) -> Self {
        let numbers_between = |from: u32, to: u32| {
            numeric
                .get(numeric.partition_point(|at| *at < from))
                .is_some_and(|at| *at < to)
        };
        let groups: Vec<(u32, usize)> = able
            .chunk_by(|a, b| !numbers_between(blocks[*a].column(), blocks[*b].column()))
            .filter_map(|group| Some((blocks[group[0]].column(), leader(grid, blocks, group)?)))
            .collect();
        let dates_follow = groups
            .first()
            .is_some_and(|(start, _)| numbers_between(0, *start))
            && groups
                .last()
                .is_some_and(|(start, _)| !numbers_between(*start, u32::MAX));
        Self {
            groups,
            dates_follow,
        }
    }

    fn nearest(&self, column: u32) -> Option<usize> {
        let group = match self.dates_follow {
            true => self
                .groups
                .iter()
                .find(|(start, _)| *start > column)
                .or(self.groups.last()),
            false => self
                .groups
                .iter()
                .rfind(|(start, _)| *start < column)
                .or(self.groups.first()),
        };
        group.map(|(_, index)| *index)
    }
}

/// The first full column that gives the day of the quote, or failing that its period.
fn leader(grid: &Grid, blocks: &[Block], group: &[usize]) -> Option<usize> {
    let most = group
        .iter()
        .map(|index| blocks[*index].axis.variety())
        .max()?;
    let rank = |index: &usize| {
        (
            is_another_day(grid, &blocks[*index]),
            blocks[*index].axis.dates[0].form == Form::Period,
        )
    };
    group
        .iter()
        .copied()
        .filter(|index| blocks[*index].axis.variety() * 10 >= most * 9)
        .min_by_key(rank)
}

/// Whether the header says that these are the days of publication or maturity.
fn is_another_day(grid: &Grid, block: &Block) -> bool {
    const WORDS: &str = "published publication release released updated update revised vintage realtime maturity expiry settlement";
    let header = block
        .first()
        .checked_sub(1)
        .and_then(|row| grid.get(row, block.column()));
    header.is_some_and(|header| mentions(&header.describe(), WORDS))
}
