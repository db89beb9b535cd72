//! Finds the blocks of a sheet that are laid out as curves.

use super::fields::{self, MATURITY, RARER_SHAPE, RATE_WORDS, SHAPE};
use super::figures::{self, Holds};
use super::keys::Keys;
use super::maturities::{Axis, SAMPLE};
use super::notes::{self, Notes};
use super::wording;
use crate::error::{Place, Result};
use crate::input::statement::Statement;
use crate::input::tables::reader::{Column, ColumnChoice, Table, TableOptions};
use crate::input::text::words::{mentions, words};
use crate::input::text::{cell, tenor};
use crate::xlsx::{Content, Entry, Grid};
use std::rc::Rc;

/// One table with maturities down its side, which may hold several curves.
#[derive(Clone)]
pub struct Block {
    pub table: Table,
    pub axis: Axis,
    pub keys: Keys,
    pub figures: Vec<(Column, Holds)>,
    /// The line above the header tells its columns of figures apart.
    pub has_upper_header: bool,
    pub notes: Notes,
}

impl Block {
    /// Whether it lists maturity dates. Under headers that are tenors, dates are a history's.
    pub fn is_by_date(&self) -> bool {
        let is_tenor = |(column, _): &(Column, Holds)| {
            column.header.parse::<f64>().is_ok() || tenor::is_bare(&column.header)
        };
        self.axis.dates.is_some() && !self.figures.iter().all(is_tenor)
    }
}

pub type Finder = fn(&Rc<Grid>, &Place, &TableOptions) -> Result<Vec<Block>>;

/// The blocks under a header such as "Maturity". A history in long form is left to the reader of
/// dated tables, unless it has several curves on one day.
pub fn headed(grid: &Rc<Grid>, place: &Place, options: &TableOptions) -> Result<Vec<Block>> {
    let mut blocks = curves_among(SHAPE.blocks(grid, place, options)?, options);
    blocks.retain(|block| block.axis.terms.is_some() && !block.keys.is_history());
    Ok(blocks)
}

/// The blocks under a header such as "Maturity date" or "Days".
pub fn rarely_headed(grid: &Rc<Grid>, place: &Place, options: &TableOptions) -> Result<Vec<Block>> {
    let tables = RARER_SHAPE.blocks(grid, place, options)?;
    Ok(curves_among(tables, options))
}

/// Maturities under a rarer header, or along a row, or down a first column with any header or none.
pub fn unusual(grid: &Rc<Grid>, place: &Place, options: &TableOptions) -> Result<Vec<Block>> {
    let turned = Rc::new(grid.turn());
    let attempts: [(Finder, &Rc<Grid>); 5] = [
        (headed, &turned),
        (rarely_headed, grid),
        (by_tenors, grid),
        (by_tenors, &turned),
        (by_first_column, grid),
    ];
    let mut first_error = None;
    for (find, grid) in attempts.into_iter().chain([
        (by_first_column as Finder, &turned),
        (by_later_tenors, grid),
    ]) {
        match find(grid, place, options) {
            Ok(blocks) if blocks.is_empty() => {}
            Ok(blocks) if first_error.is_none() => return Ok(blocks),
            Ok(_) => break,
            // A grid that was turned in vain may well look damaged.
            Err(_) if grid.is_turned() => {}
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    first_error.map_or(Ok(Vec::new()), Err)
}

fn by_tenors(grid: &Rc<Grid>, place: &Place, options: &TableOptions) -> Result<Vec<Block>> {
    for (index, entries) in grid.columns().take(3) {
        let mut tenors = entries.iter().filter(|entry| is_tenor(grid.content(entry)));
        if let (Some(first), Some(_)) = (tenors.next(), tenors.next()) {
            return starting_at(grid, place, options, first.row, index);
        }
    }
    Ok(Vec::new())
}

/// Tenors further to the right may only describe the rows, so they are the last resort.
fn by_later_tenors(grid: &Rc<Grid>, place: &Place, options: &TableOptions) -> Result<Vec<Block>> {
    for (_, entries) in grid.columns().skip(3) {
        let cells = entries.iter().take(SAMPLE).map(|entry| grid.content(entry));
        for three in cells.collect::<Vec<_>>().windows(3) {
            if let [above @ Content::Text(header), first, second] = *three
                && !is_tenor(above)
                && is_tenor(first)
                && is_tenor(second)
                && first != second
            {
                return under_header(grid, place, options, header);
            }
        }
    }
    Ok(Vec::new())
}

fn is_tenor(content: Content) -> bool {
    match content {
        Content::Text(text) => text.len() < 20 && tenor::named_in(text).is_some(),
        Content::Number(..) => false,
    }
}

/// Under a header of any wording, the blocks are found as if the user had named it.
fn under_header(
    grid: &Rc<Grid>,
    place: &Place,
    options: &TableOptions,
    header: &str,
) -> Result<Vec<Block>> {
    let mut named = options.clone();
    named.columns.push(ColumnChoice {
        field: MATURITY.name.to_owned(),
        header: header.to_owned(),
        is_required: false,
    });
    Ok(curves_among(SHAPE.blocks(grid, place, &named)?, options))
}

/// A first column of rising numbers, or of dates that lie ahead.
fn by_first_column(grid: &Rc<Grid>, place: &Place, options: &TableOptions) -> Result<Vec<Block>> {
    let numbers_of = |entries: &[Entry]| -> Vec<(u32, f64)> {
        let number = |entry: &Entry| Some((entry.row, cell::number_of(grid.content(entry))?));
        entries.iter().take(SAMPLE).filter_map(number).collect()
    };
    let rises = |numbers: &[(u32, f64)]| {
        numbers.len() > 2
            && numbers[0].1 >= 0.0
            && (numbers.windows(2).take(4)).all(|pair| pair[0].1 < pair[1].1)
    };
    let mut columns = grid.columns().filter(|(_, entries)| entries.len() > 1);
    let Some((index, entries)) = columns.next() else {
        return Ok(Vec::new());
    };
    let numbers = numbers_of(entries);

    // A program may have numbered the rows, in front of the maturities.
    let counts_rows = (numbers.windows(2)).all(|pair| pair[1].1 - pair[0].1 == 1.0);
    if let Some((next, entries)) = columns.next().filter(|_| columns.next().is_some()) {
        let terms = numbers_of(entries);
        let are_terms = terms.iter().all(|(_, term)| (term * 4.0).fract() == 0.0)
            && terms.last().is_some_and(|(_, term)| *term >= 10.0);
        if counts_rows && !numbers.is_empty() && rises(&terms) && are_terms {
            return starting_at(grid, place, options, terms[0].0, next);
        }
    }

    let is_a_pair = grid.columns().count() == 2 && numbers.len() > 1;
    if is_a_pair || rises(&numbers) {
        return starting_at(grid, place, options, numbers[0].0, index);
    }

    let is_date = |entry: &&Entry| {
        let content = grid.content(entry);
        !cell::is_number(content) && !cell::is_label(content) && !cell::is_missing(content)
    };
    let Some(first) = entries.iter().find(is_date) else {
        return Ok(Vec::new());
    };
    let mut blocks = starting_at(grid, place, options, first.row, index)?;
    blocks.retain(|block| lies_ahead(block, options));
    Ok(blocks)
}

/// Dates under a header such as "Date" are maturities only where they cannot be a history's.
fn lies_ahead(block: &Block, options: &TableOptions) -> bool {
    let has_factors = (block.figures.iter()).any(|(_, holds)| *holds == Holds::DiscountFactors);
    let dates = block.axis.due_dates(&block.table, options);
    let follow = |start| dates.is_some_and(|dates| dates.iter().all(|date| *date >= start));
    let says_quotes =
        |(column, _): &(Column, Holds)| Statement::of_one(&column.header).par.is_some();
    has_factors
        || options.is_discount_factors
        || block.figures.iter().any(says_quotes) && options.valuation_date.is_some_and(follow)
}

/// The table whose maturities start in a given cell.
fn starting_at(
    grid: &Rc<Grid>,
    place: &Place,
    options: &TableOptions,
    first_row: u32,
    index: u32,
) -> Result<Vec<Block>> {
    let beside = |row: &u32| grid.get(*row, index + 1).map(Content::describe);
    let mut header = first_row.checked_sub(1).filter(|row| beside(row).is_some());
    let is_unit = |text: String| words(&text).all(|word| mentions(&word, "pct percent bp bps in"));
    if let Some(upper) = header.and_then(|row| row.checked_sub(1))
        && header.as_ref().and_then(beside).is_some_and(is_unit)
        && beside(&upper).is_some()
        && grid.get(upper, index).is_some()
    {
        header = Some(upper);
    }

    if let Some(Content::Text(text)) = header.and_then(|row| grid.get(row, index)) {
        return under_header(grid, place, options, text);
    }

    let mut table = Table::under(grid, place, header, index..=u32::MAX)?;
    if table
        .columns
        .first()
        .is_none_or(|first| first.index != index)
    {
        table.columns.insert(0, Column::new(index, String::new()));
    }
    table.columns[0].chosen_as = Some(MATURITY.name);
    let is_filled = |row: &u32| *row >= first_row;
    table.rows.retain(is_filled);
    Ok(curves_among(vec![table], options))
}

fn curves_among(tables: Vec<Table>, options: &TableOptions) -> Vec<Block> {
    let blocks = tables
        .iter()
        .filter_map(|table| block(table, &tables, options));
    blocks.filter(|block| !is_other_table(block)).collect()
}

fn block(found: &Table, all: &[Table], options: &TableOptions) -> Option<Block> {
    let axis = Axis::of(found)?;
    let mut table = found.clone();
    let header_row = notes::header_row(found);
    for column in table.columns.iter_mut().filter(|c| !c.header.is_empty()) {
        if let Some(content) = found.grid.get(header_row, column.index) {
            column.header = notes::shown(&found.grid, content);
        }
    }

    let footnotes = take_footnotes(&mut table, &axis);
    let figures = figures::columns(&table, &axis, options);
    let has_upper_header = (figures.windows(2)).any(|pair| pair[0].0.above != pair[1].0.above);
    let mut notes = Notes::of(found, all, has_upper_header);
    notes.aside.extend(footnotes);
    Some(Block {
        keys: Keys::of(&table, &axis, &figures, options)?,
        table,
        axis,
        figures,
        has_upper_header,
        notes,
    })
}

/// Takes out the rows that are no quotes: remarks anywhere, and averages or labelled notes below.
fn take_footnotes(table: &mut Table, axis: &Axis) -> Vec<String> {
    let last = table.rows.iter().rfind(|row| axis.is_filled(table, **row));
    let is_footnote = |row: &u32| {
        if axis.is_filled(table, *row) {
            return false;
        }
        let label = table.text(*row, &axis.key).unwrap_or_default();
        let is_summary = table.is_headed_total(*row)
            || mentions(
                &label,
                "average mean avg min max mittelwert moyenne ufr llp cra va alpha",
            );
        let has_numbers = || (table.columns.iter()).any(|c| table.has_numbers(&[*row], c));
        let is_below = last.is_some_and(|last| row > last);
        let is_worded = !label.starts_with(|c: char| c.is_ascii_digit());
        table.is_note(*row) || is_below && is_worded && (is_summary || !has_numbers())
    };
    let (footnotes, rows): (Vec<u32>, Vec<u32>) = table.rows.iter().copied().partition(is_footnote);
    table.rows = rows;
    let lines = footnotes.iter().take(SAMPLE);
    lines.map(|row| notes::row_as_line(table, *row)).collect()
}

/// Volatilities, cash flows and bonds have maturities too.
fn is_other_table(block: &Block) -> bool {
    let table = &block.table;
    let figures = || block.figures.iter().map(|(column, _)| column);
    if figures().any(|column| column.chosen_as.is_some()) {
        return false;
    }
    let has_terms_of_contracts =
        (table.columns.iter()).any(|column| column.is("strike|expiry|notional|coupon|moneyness"));
    let is_matrix = figures().count() > 1 && figures().all(|column| tenor::is_bare(&column.header));
    let is_called_rates = figures().any(|column| column.mentions(RATE_WORDS));
    let has_amounts = figures().all(|column| figures::has_amounts(table, column));

    let titles = block.notes.titles().map(String::as_str);
    let headers = (table.columns.iter())
        .filter(|column| !fields::holds(column, &fields::VOLATILITY))
        .map(|column| column.header.as_str());
    let has_factors = (block.figures.iter()).any(|(_, holds)| *holds == Holds::DiscountFactors);
    let is_called_otherwise = wording::is_of_other_table(titles.chain(headers));

    block.figures.is_empty()
        || has_terms_of_contracts
        || is_matrix
            && !block
                .notes
                .titles()
                .any(|text| mentions(text, "curve curves"))
        || !is_called_rates && !has_factors && (has_amounts || is_called_otherwise)
}
