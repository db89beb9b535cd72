//! Finding the quotes in a file.

use super::columns::{SHAPE, has_quotes};
use super::list;
use super::matrix::{self, Matrix};
use crate::error::{Place, Result};
use crate::input::file::Source;
use crate::input::origin::Origin;
use crate::input::tables::instruments::InstrumentReading;
use crate::input::tables::reader::{Table, TableOptions, search_sheets};
use crate::words::{folded, listed, quoted};
use crate::xlsx::Grid;
use std::rc::Rc;

enum Layout {
    List(Table),
    Matrix(Matrix),
}

pub fn read(source: &mut Source, options: &TableOptions) -> Result<InstrumentReading> {
    // A list says more surely what it is, so a matrix counts only in a file that has no list.
    let mut layout = search_sheets(source, options, "option quotes", |grid, place| {
        let blocks = SHAPE.blocks(grid, place, options)?;
        Ok(choose(blocks, |block| block, options)?.map(Layout::List))
    })?;
    if layout.is_none() {
        layout = search_sheets(source, options, "option quotes", |grid, place| {
            let matrices = matrix::find(grid, place)?;
            Ok(choose(matrices, |matrix| &matrix.table, options)?.map(Layout::Matrix))
        })?;
    }

    match layout {
        Some(Layout::List(mut table)) => {
            SHAPE.check_choices(&table, options)?;
            table.may_have_decimal_commas = source.may_have_decimal_commas();
            list::read(&table, options, table.origin(&source.file_name))
        }
        Some(Layout::Matrix(matrix)) => {
            matrix.read(options, matrix.table.origin(&source.file_name))
        }
        None => Err(source.place.refuse(
            "no-instruments",
            "no option quotes were found. They need a matrix of expiries by tenors, or a header \
             with expiry, tenor, and a normal volatility or a price. Name columns that are headed \
             otherwise with --columns.",
        )),
    }
}

/// Reads the quotes of one of our own workbooks.
pub fn read_embedded(table: &Table, origin: Origin) -> Result<InstrumentReading> {
    list::read(table, &TableOptions::default(), origin)
}

/// Whether a sheet holds such quotes beyond doubt. A matrix of bare numbers may be anything.
pub fn is_in(grid: &Rc<Grid>, options: &TableOptions) -> bool {
    let place = Place::file("");
    let lists = SHAPE.blocks(grid, &place, options).unwrap_or_default();
    let matrices = matrix::find(grid, &place).unwrap_or_default();
    lists.iter().any(has_quotes) || matrices.iter().any(Matrix::has_tenor_codes)
}

/// The one block of a sheet, or the one whose title is asked for.
fn choose<T>(
    mut blocks: Vec<T>,
    table: fn(&T) -> &Table,
    options: &TableOptions,
) -> Result<Option<T>> {
    if blocks.len() < 2 {
        return Ok(blocks.pop());
    }
    let title = |block: &T| table(block).title.clone().unwrap_or_default();
    let wanted = options.curve_name.as_deref().map(folded);
    let is_wanted = |block: &T| {
        wanted
            .as_ref()
            .is_some_and(|wanted| folded(&title(block)).contains(wanted))
    };
    if blocks.iter().filter(|block| is_wanted(block)).count() == 1 {
        return Ok(blocks.into_iter().find(is_wanted));
    }

    let problem = format!(
        "there are {} tables of quotes here, titled {}. Name one after the file, as in \
         FILE#curve-name=TITLE, or keep only one.",
        blocks.len(),
        listed(blocks.iter().map(|block| quoted(&title(block))), 8)
    );
    Err(table(&blocks[0]).place.refuse("several-tables", problem))
}
