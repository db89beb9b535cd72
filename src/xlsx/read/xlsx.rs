//! The cells of xlsx files.

use super::cells;
use crate::xlsx::address::Address;
use crate::xlsx::error::ReadError;
use crate::xlsx::grid::{Formula, Grid};
use crate::xlsx::package::{Listing, Package};
use crate::xlsx::serial::Epoch;
use crate::xlsx::shown::Shown;
use calamine::{DataRef, Style, Xlsx};
use std::io::{self, Read, Seek};

pub fn read(
    book: &mut Xlsx<impl Read + Seek>,
    sheet: &str,
    has_formulas: bool,
) -> Result<Grid, ReadError> {
    let mut grid = Grid::new(Some(sheet), Epoch::from_1904_flag(book.has_1904_epoch()));
    read_values(book, sheet, &mut grid)?;
    if has_formulas {
        read_formulas(book, sheet, &mut grid)?;
    }
    Ok(grid)
}

fn read_values(
    book: &mut Xlsx<impl Read + Seek>,
    sheet: &str,
    grid: &mut Grid,
) -> Result<(), ReadError> {
    let mut reader = book.worksheet_cells_reader(sheet)?;
    let formats: Vec<Shown> = reader.styles().iter().map(shown_by).collect();
    while let Some((cell, style)) = reader.next_cell_with_style_id()? {
        let shown = formats.get(style).copied().unwrap_or_default();
        cells::add(grid, cell.get_position(), cell.get_value(), shown);
    }
    Ok(())
}

fn shown_by(style: &Style) -> Shown {
    match &style.number_format {
        Some(format) => Shown::by_format(&format.format_code),
        None => Shown::Plain,
    }
}

fn read_formulas(
    book: &mut Xlsx<impl Read + Seek>,
    sheet: &str,
    grid: &mut Grid,
) -> Result<(), ReadError> {
    let mut reader = book.worksheet_cells_reader(sheet)?;
    while let Some(cell) = reader.next_cell_with_formula()? {
        if let Some(text) = cell.formula {
            let (row, column) = cell.pos;
            let has_value = cell.value != DataRef::Empty;
            grid.formulas
                .insert(Address::new(row, column), Formula { text, has_value });
        }
    }
    Ok(())
}

/// This quick look saves a second pass over the sheets of a workbook of plain values.
pub fn has_formulas(package: &mut Package, parts: &[Listing]) -> Result<bool, ReadError> {
    for part in parts {
        let is_sheet = part.name.contains("worksheets") && part.name.ends_with(".xml");
        if is_sheet && mentions_a_formula(package.stream(&part.name)?)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn mentions_a_formula(mut xml: impl Read) -> io::Result<bool> {
    let mut buffer = vec![0; 1 << 16];
    // The last two bytes of each chunk are kept, in case a tag straddles two chunks.
    let mut kept = 0;
    loop {
        let end = kept + xml.read(&mut buffer[kept..])?;
        if end == kept {
            return Ok(false);
        }

        let chunk = &buffer[..end];
        let is_formula_tag = |at: usize| {
            at > 0
                && matches!(chunk[at - 1], b'<' | b':')
                && matches!(chunk.get(at + 1), Some(b'>' | b' '))
        };
        if memchr::memchr_iter(b'f', chunk).any(is_formula_tag) {
            return Ok(true);
        }

        kept = end.min(2);
        buffer.copy_within(end - kept..end, 0);
    }
}
