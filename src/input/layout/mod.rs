//! Finding the series in a grid, whichever way they are laid out.

mod axes;
mod blocks;
mod columns;
mod headers;
mod keys;

pub use blocks::Block;
pub use columns::{is_label, is_number, number_of};
pub use headers::is_damaged_row;

use super::date_column;
use super::text::date::Form;
use super::text::{mentions, months, words};
use crate::words::folded;
use crate::xlsx::{Address, Content, Grid};
use chrono::NaiveDate;
use std::collections::HashMap;
use std::rc::Rc;

/// A stretch of a series: one column of one block.
#[derive(Clone, Debug)]
pub struct Piece {
    pub block: Rc<Block>,
    pub column: u32,
    /// Indices into the block's rows; `None` for all.
    pub rows: Option<Rc<[usize]>>,
    /// The month that heads this column, in a table with a row for each year.
    pub month: Option<u32>,
}

impl Piece {
    /// Each row's index in the block, with the cell that stands in this column.
    pub fn cells<'a>(
        &'a self,
        grid: &'a Grid,
    ) -> Box<dyn Iterator<Item = (usize, Option<Content<'a>>)> + 'a> {
        match &self.rows {
            None => Box::new(along(grid, &self.block, self.column).enumerate()),
            Some(rows) => Box::new(
                rows.iter()
                    .map(|index| (*index, grid.get(self.block.axis.rows[*index], self.column))),
            ),
        }
    }

    pub fn date(&self, block_date: NaiveDate) -> NaiveDate {
        self.month
            .and_then(|month| chrono::Datelike::with_month(&block_date, month))
            .unwrap_or(block_date)
    }

    /// The dated numbers, as far as they can be read without help.
    pub fn glance(&self, grid: &Grid, dates: &[NaiveDate]) -> Vec<(NaiveDate, f64)> {
        self.cells(grid)
            .filter_map(|(index, content)| {
                Some((self.date(*dates.get(index)?), number_of(content?)?))
            })
            .collect()
    }
}

/// A series as it lies in a grid, not yet interpreted.
#[derive(Clone, Debug)]
pub struct Found {
    pub grid: Rc<Grid>,
    pub name: String,
    /// Its header lines and keys. `--series` matches any of them.
    pub labels: Vec<String>,
    /// Titles and footers of its table.
    pub notes: Rc<[String]>,
    pub pieces: Vec<Piece>,
    pub may_be_rates: bool,
    /// Tells it from a series of the same name.
    qualifier: Option<String>,
    /// The titles of two of its blocks, where they differ by more than a date.
    pub other_titles: Option<(String, String)>,
}

/// The cell of `column` in each row of a block.
fn along<'a>(
    grid: &'a Grid,
    block: &'a Block,
    column: u32,
) -> impl Iterator<Item = Option<Content<'a>>> {
    let mut entries = grid
        .part(column, block.first(), block.last())
        .iter()
        .peekable();
    block.axis.rows.iter().map(move |row| {
        while entries.next_if(|entry| entry.row < *row).is_some() {}
        entries
            .next_if(|entry| entry.row == *row)
            .map(|entry| grid.content(entry))
    })
}

pub fn find(grid: &Rc<Grid>) -> Vec<Found> {
    let down = axes::find(grid);
    let length = axes::longest(&down);
    if length < grid.columns().count() {
        let turned = Rc::new(grid.turn());
        let across = axes::find(&turned);
        if axes::longest(&across) > length.max(1) {
            return in_grid(&turned, across);
        }
    }
    in_grid(grid, down)
}

fn in_grid(grid: &Rc<Grid>, axes: Vec<axes::Axis>) -> Vec<Found> {
    /// More blocks than this is no table of rates, and pairing them would take too long.
    const MOST_BLOCKS: usize = 5000;
    let mut blocks = blocks::cut(grid, axes);
    if blocks.len() > MOST_BLOCKS {
        return Vec::new();
    }
    blocks.sort_by_key(|block| (block.first(), block.column()));
    let columns = blocks::columns_of(grid, &blocks);
    let pieces = blocks
        .into_iter()
        .zip(columns)
        .flat_map(|(block, columns)| in_block(grid, &Rc::new(block), &columns));
    let mut found = join(pieces);
    // A lone date with a number beside it is a remark, unless there is nothing else.
    let is_table =
        |series: &Found| series.pieces.len() > 1 || series.pieces[0].block.axis.variety() > 1;
    if found.iter().any(is_table) {
        found.retain(is_table);
    }
    make_names_unique(&mut found);
    found
}

fn in_block(grid: &Rc<Grid>, block: &Rc<Block>, columns: &[u32]) -> Vec<Found> {
    let (mut numeric, mut text) = (Vec::new(), Vec::new());
    for &column in columns {
        let (header, entries) = (
            headers::of_column(grid, block, column),
            grid.part(column, block.first(), block.last()),
        );
        match columns::sample_numbers(grid, entries) {
            Some(sample) => {
                let rates = columns::may_be_rates(
                    grid,
                    entries,
                    &sample,
                    header.name.as_deref().unwrap_or(""),
                );
                numeric.push((column, header, rates));
            }
            None => text.push((column, header.name.unwrap_or_default())),
        }
    }
    if numeric.is_empty() {
        return Vec::new();
    }
    let numeric_columns: Vec<u32> = numeric.iter().map(|(column, ..)| *column).collect();
    let notes: Rc<[String]> = headers::notes(grid, block, &numeric_columns).into();
    let grouping = keys::group(grid, block, &text, &numeric_columns);
    numeric.retain(|(column, ..)| !grouping.key_columns.contains(column));
    let one_rate_column = numeric.iter().filter(|(_, _, rates)| *rates).count() == 1;
    let named = |read: fn(&str) -> Option<u32>| {
        numeric
            .iter()
            .filter_map(|(_, header, _)| read(header.name.as_deref()?))
            .count()
            >= 4
    };
    let (period, read_month): (_, fn(&str) -> Option<u32>) = if named(months::number) {
        ("monthly", months::number)
    } else {
        ("quarterly", months::of_quarter)
    };
    let month_of = |header: &headers::Header| header.name.as_deref().and_then(read_month);
    let yearly = block
        .axis
        .dates
        .iter()
        .all(|date| date.form == Form::Period && date.month == 1);
    let months_across = yearly && named(read_month);

    let mut found = Vec::new();
    for group in grouping.groups {
        let rows: Option<Rc<[usize]>> = group.rows.map(Into::into);
        for (column, header, rates) in &numeric {
            let month = month_of(header).filter(|_| months_across);
            let piece = Piece {
                block: Rc::clone(block),
                column: *column,
                rows: rows.clone(),
                month,
            };
            if !piece
                .cells(grid)
                .any(|(_, content)| content.is_some_and(is_number))
            {
                continue;
            }
            let title = header
                .name
                .clone()
                .unwrap_or_else(|| headers::by_position(grid, *column));
            let name = match group.keys.join(" ") {
                key if month.is_some() => format!("{key} {period} rates").trim().to_owned(),
                key if key.trim().is_empty() => title,
                key if one_rate_column && *rates => key,
                key => format!("{key}: {title}"),
            };
            let mut labels: Vec<String> = header
                .lines
                .iter()
                .chain(&group.keys)
                .chain(&group.constants)
                .cloned()
                .collect();
            // A key may be several codes in one cell, as in "M,IRT_M3,EA".
            if name.contains(',') && !name.contains(' ') {
                labels.extend(name.split(',').map(str::to_owned));
            }
            // Beside twelve months, a thirteenth column is the year's average.
            let may_be_rates = if months_across {
                month.is_some()
            } else {
                *rates
            };
            found.push(Found {
                grid: Rc::clone(grid),
                name,
                labels,
                notes: Rc::clone(&notes),
                pieces: vec![piece],
                may_be_rates,
                qualifier: header.group.clone(),
                other_titles: None,
            });
        }
    }
    found
}

/// Pieces of one name are one series that wraps or is repeated, unless they plainly disagree.
fn join(pieces: impl Iterator<Item = Found>) -> Vec<Found> {
    let mut joined: Vec<Found> = Vec::new();
    let mut by_name: HashMap<String, Vec<usize>> = HashMap::new();
    for next in pieces {
        let namesakes = by_name.entry(folded(&next.name)).or_default();
        match namesakes
            .iter()
            .take(50)
            .find(|index| continues(&joined[**index], &next.pieces[0]))
        {
            Some(index) => {
                let series = &mut joined[*index];
                let titles = series
                    .qualifier
                    .clone()
                    .zip(next.qualifier)
                    .filter(|(a, b)| titles_differ(a, b));
                series.other_titles = series.other_titles.take().or(titles);
                series.may_be_rates |= next.may_be_rates;
                series.pieces.extend(next.pieces);
            }
            None => {
                namesakes.push(joined.len());
                joined.push(next);
            }
        }
    }
    joined
}

fn titles_differ(one: &str, other: &str) -> bool {
    let subject = |title| {
        words(title)
            .filter(|word| months::number(word).is_none())
            .collect::<Vec<_>>()
    };
    subject(one) != subject(other) && !mentions(other, "continued cont contd")
}

fn continues(series: &Found, next: &Piece) -> bool {
    if series
        .pieces
        .iter()
        .any(|piece| Rc::ptr_eq(&piece.block, &next.block))
    {
        return next.month.is_some();
    }
    let values = |piece: &Piece| piece.glance(&series.grid, &rough_dates(&piece.block));
    let new: HashMap<NaiveDate, f64> = values(next).into_iter().collect();
    let earlier = series.pieces.iter().rev().take(3).flat_map(values);
    let agreement: Vec<bool> = earlier
        .filter_map(|(date, value)| new.get(&date).map(|other| *other == value))
        .collect();
    agreement.len() < 2 || agreement.iter().filter(|agrees| **agrees).count() * 2 >= agreement.len()
}

/// A block's dates for a listing, in whichever order reads them. Empty if none does.
pub fn rough_dates(block: &Block) -> Vec<NaiveDate> {
    let settle = |order| date_column::settle(&block.axis.dates, order).ok();
    settle(None)
        .or_else(|| settle(Some(date_column::Order::Dmy)))
        .map(|settled| settled.dates)
        .unwrap_or_default()
}

fn make_names_unique(found: &mut [Found]) {
    let qualify: [fn(&Found) -> String; 2] = [
        |series| {
            series.qualifier.as_ref().map_or_else(
                || series.name.clone(),
                |group| format!("{group} {}", series.name),
            )
        },
        |series| {
            let piece = &series.pieces[0];
            format!(
                "{} at {}",
                series.name,
                series.grid.address(piece.block.first(), piece.column)
            )
        },
    ];
    for qualified in qualify {
        let mut uses: HashMap<String, usize> = HashMap::new();
        found
            .iter()
            .for_each(|series| *uses.entry(folded(&series.name)).or_default() += 1);
        for series in found
            .iter_mut()
            .filter(|series| uses[&folded(&series.name)] > 1)
        {
            let name = qualified(series);
            series.labels.extend(
                series
                    .qualifier
                    .clone()
                    .into_iter()
                    .chain([std::mem::replace(&mut series.name, name)]),
            );
        }
    }
}

/// The series in two named columns, read from their first row down to the last filled one, or to the row `last`.
pub fn named(grid: &Rc<Grid>, dates: Address, rates: Address, last: Option<u32>) -> Option<Found> {
    let across = dates.column == rates.column;
    let grid = if across {
        Rc::new(grid.turn())
    } else {
        Rc::clone(grid)
    };
    let (dates, rates) = (
        grid.address(dates.row, dates.column),
        grid.address(rates.row, rates.column),
    );
    let bottom = last.unwrap_or(u32::MAX - 1);
    let entries = grid.part(dates.column, dates.row, bottom);
    let axis = Some(axes::plain(&grid, dates.column, entries))
        .filter(|axis| !axis.rows.is_empty())
        .or_else(|| axes::coded(&grid, dates.column, entries))?;
    let block = Rc::new(Block {
        axis,
        top: dates.row.saturating_sub(1),
        bottom,
    });
    let header = headers::of_column(&grid, &block, rates.column);
    let name = header
        .name
        .unwrap_or_else(|| headers::by_position(&grid, rates.column));
    let pieces = vec![Piece {
        block,
        column: rates.column,
        rows: None,
        month: None,
    }];
    Some(Found {
        grid,
        name,
        labels: header.lines,
        notes: Rc::new([]),
        pieces,
        may_be_rates: true,
        qualifier: None,
        other_titles: None,
    })
}
