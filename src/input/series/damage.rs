//! Looks for signs that a series is not what its publisher wrote: repeated or misplaced rows, and
//! text that was split wrongly or cut off.

use super::layout::{Block, RawSeries};
use super::quotes::{Quote, Rate};
use crate::error::{Place, Result};
use crate::input::file::TextLayout;
use crate::input::origin::Origin;
use crate::input::text::words::{all_digits, starts_with_digit};
use crate::words::counted;
use crate::xlsx::{Address, Content, Grid};

/// Sorts by date and drops exact repeats, whose cells it returns. One date with two values is
/// refused. Only a series in one part is expected to be in sequence already.
pub fn sort_and_merge(
    rates: &mut Vec<Rate>,
    has_one_part: bool,
    place: &Place,
    origin: &mut Origin,
) -> Result<Vec<Address>> {
    let misplaced = first_misplaced(rates).filter(|_| has_one_part);
    rates.sort_by_key(|rate| rate.quote.date);

    let mut repeats = Vec::new();
    for pair in rates.windows(2) {
        let first = &pair[0].quote;
        let second = &pair[1].quote;
        if first.date != second.date {
            continue;
        }
        if (pair[0].decimal - pair[1].decimal).abs() > 1e-12 {
            let problem = format!(
                "{} has the value {} here and {} in {}. Correct the date or delete one of the two.",
                second.date, second.value, first.value, first.at
            );
            return Err(place.cell(second.at).refuse("conflicting-dates", problem));
        }
        repeats.push(second.at);
    }
    rates.dedup_by_key(|rate| rate.quote.date);

    if let Some(first) = repeats.first() {
        let message = format!(
            "Left out {} with the date and value of an earlier one, the first in {first}.",
            counted(repeats.len(), "rate")
        );
        origin.warn("duplicates-dropped", message);
    } else if let Some(quote) = misplaced {
        let message = format!(
            "The dates are out of sequence around {} ({}). \
             They were sorted; check that none is mistyped.",
            quote.at, quote.date
        );
        origin.warn("dates-out-of-order", message);
    }
    Ok(repeats)
}

fn first_misplaced(rates: &[Rate]) -> Option<Quote> {
    let date = |index: usize| rates[index].quote.date;
    let rises = (1..rates.len()).filter(|index| date(index - 1) < date(*index));
    let is_rising = rises.count() * 2 >= rates.len() - 1;
    let are_reversed = |a: usize, b: usize| date(a) != date(b) && (date(a) < date(b)) != is_rising;

    let second = (1..rates.len()).find(|index| are_reversed(index - 1, *index))?;
    // Of the two rows, the culprit is the one without which the sequence holds.
    let second_is_culprit = second >= 2 && are_reversed(second - 2, second);
    let culprit = if second_is_culprit {
        second
    } else {
        second - 1
    };
    Some(rates[culprit].quote)
}

/// Checks for the faults that only delimited text has. Both show only where the dates run down.
pub fn check_text_file(
    series: &RawSeries,
    quotes: &[Quote],
    layout: &TextLayout,
    place: &Place,
    origin: &mut Origin,
) -> Result<()> {
    if series.grid.is_turned() {
        return Ok(());
    }
    if layout.delimiter == b',' {
        check_for_split_numbers(series, quotes, place)?;
    }
    if let Some(last_cell) = layout.unterminated_cell {
        check_last_row(series, last_cell, place)?;
        warn_of_short_last_value(&series.grid, quotes, last_cell, origin);
    }
    Ok(())
}

fn text_at(grid: &Grid, at: Address) -> Option<&str> {
    match grid.at(at)? {
        Content::Text(text) => Some(text),
        Content::Number(..) => None,
    }
}

/// A decimal comma among commas makes two whole numbers of one, and a row that is too wide.
fn check_for_split_numbers(series: &RawSeries, quotes: &[Quote], place: &Place) -> Result<()> {
    let grid = &series.grid;
    let block = &series.parts[0].block;
    let table_edge = last_column_of_table(grid, block);

    let is_whole = |text: &str| all_digits(text.trim_start_matches('-').trim_end_matches('%'));
    let may_be_fraction = |text: &str| is_whole(text) && !text.starts_with('-');
    let is_split = |quote: &&Quote| {
        quote.value.fract() == 0.0
            && quote.at.row <= block.last_row()
            && text_at(grid, quote.at.offset(0, 1)).is_some_and(may_be_fraction)
            && text_at(grid, quote.at).is_some_and(is_whole)
            && last_filled_column(grid, quote.at.row) > Some(table_edge)
    };

    match quotes.iter().find(is_split) {
        Some(quote) => Err(place.cell(quote.at).refuse(
            "bad-number",
            "this row has more fields than its table, as if a decimal comma had split a number in \
             two. Use a decimal point, or semicolons between the fields.",
        )),
        None => Ok(()),
    }
}

/// A table is as wide as its header, or without one as the narrowest of its first rows.
fn last_column_of_table(grid: &Grid, block: &Block) -> u32 {
    if let Some(header_row) = block.first_row().checked_sub(1)
        && let Some(column) = last_filled_column(grid, header_row)
    {
        return column;
    }
    let first_rows = block.axis.rows.iter().take(50);
    first_rows
        .filter_map(|row| last_filled_column(grid, *row))
        .min()
        .unwrap_or(0)
}

fn last_filled_column(grid: &Grid, row: u32) -> Option<u32> {
    grid.columns()
        .map(|(column, _)| column)
        .filter(|column| grid.get(row, *column).is_some())
        .max()
}

fn check_last_row(series: &RawSeries, last_cell: Address, place: &Place) -> Result<()> {
    let part = &series.parts[series.parts.len() - 1];
    let block = &part.block;

    let ends_inside_a_date = last_cell.row == block.last_row() + 1
        && last_cell.column == block.date_column()
        && text_at(&series.grid, last_cell).is_some_and(starts_with_digit);
    let ends_before_the_rate = last_cell.row == block.last_row() && last_cell.column < part.column;
    if ends_inside_a_date || ends_before_the_rate {
        return Err(place.cell(last_cell).refuse(
            "damaged-file",
            "the file ends in the middle of this row, so it was probably cut off. \
             Download or save it again.",
        ));
    }
    Ok(())
}

fn warn_of_short_last_value(
    grid: &Grid,
    quotes: &[Quote],
    last_cell: Address,
    origin: &mut Origin,
) {
    let written_decimals = |quote: &Quote| {
        let halves = text_at(grid, quote.at)?.rsplit_once(['.', ',']);
        Some(halves.map_or(0, |(_, fraction)| fraction.len()))
    };
    let recent = &quotes[quotes.len().saturating_sub(30)..];

    if let [earlier @ .., last] = recent
        && last.at == last_cell
        && earlier.len() >= 5
        && earlier
            .iter()
            .all(|quote| written_decimals(quote) > written_decimals(last))
    {
        let message = format!(
            "The last value, {} in {last_cell}, is shorter than the others and no line end \
             follows it. Check that the file was not cut off.",
            last.value
        );
        origin.warn("maybe-cut-off", message);
    }
}
