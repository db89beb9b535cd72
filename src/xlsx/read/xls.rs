//! The cells of xls files. The records are those of Microsoft's specification MS-XLS.

use super::binary::{Styles, UnitFormats, u16_at, u32_at, utf16_text};
use super::cells;
use crate::xlsx::address::Address;
use crate::xlsx::error::ReadError;
use crate::xlsx::grid::Grid;
use crate::xlsx::serial::Epoch;
use crate::xlsx::shown::Shown;
use calamine::{Data, DataRef, Reader, Xls};
use std::io::{self, Read, Seek};

const FORMULA: u32 = 0x0006;
const END: u32 = 0x000A;
const SHEET: u32 = 0x0085;
/// This record holds a run of numbers along a row, in six bytes each.
const MUL_RK: u32 = 0x00BD;
const CELL_STYLE: u32 = 0x00E0;
const NUMBER: u32 = 0x0203;
const RK: u32 = 0x027E;
const NUMBER_FORMAT: u32 = 0x041E;
const VERSION_OF_1997: u32 = 0x0600;

/// `formats` has an entry for each sheet, as `unit_formats` gives them.
pub fn read(
    book: &mut Xls<impl Read + Seek>,
    formats: &[UnitFormats],
    sheet: &str,
) -> Result<Grid, ReadError> {
    let index = book.sheet_names().iter().position(|name| name == sheet);
    let formats = index.and_then(|index| formats.get(index));
    let mut grid = Grid::new(Some(sheet), Epoch::from_1904_flag(book.has_1904_epoch()));

    let range = book.worksheet_range(sheet)?;
    let (top, left) = range.start().unwrap_or_default();
    for (row, column, data) in range.used_cells() {
        let position = (top + row as u32, left + column as u32);
        let shown = formats.map_or(Shown::Plain, |formats| formats.at(position));
        cells::add(&mut grid, position, &borrowed(data), shown);
    }
    Ok(grid)
}

fn borrowed(data: &Data) -> DataRef<'_> {
    match data {
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
            DataRef::SharedString(text)
        }
        Data::Bool(truth) => DataRef::Bool(*truth),
        Data::DateTime(moment) => DataRef::DateTime(*moment),
        Data::Error(error) => DataRef::Error(error.clone()),
        Data::Empty => DataRef::Empty,
    }
}

/// Returns the formats of each sheet, in the order of the sheets.
pub fn unit_formats(file: impl Read + Seek) -> io::Result<Vec<UnitFormats>> {
    let stream = workbook_stream(file)?;
    let since_1997 = u16_at(&stream, 4) == Some(VERSION_OF_1997);

    let mut styles = Styles::default();
    let mut sheet_starts = Vec::new();
    for (kind, data) in records(&stream) {
        match kind {
            NUMBER_FORMAT => styles
                .custom_formats
                .extend(number_format(data, since_1997)),
            CELL_STYLE => styles.format_ids.extend(u16_at(data, 2)),
            SHEET => sheet_starts.extend(u32_at(data, 0)),
            _ => {}
        }
    }

    let of_sheet =
        |start: u32| sheet_formats(stream.get(start as usize..).unwrap_or_default(), &styles);
    Ok(sheet_starts.into_iter().map(of_sheet).collect())
}

fn workbook_stream(file: impl Read + Seek) -> io::Result<Vec<u8>> {
    let mut container = cfb::CompoundFile::open(file)?;
    let name = if container.exists("Workbook") {
        "Workbook"
    } else {
        "Book"
    };
    let mut bytes = Vec::new();
    container.open_stream(name)?.read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Lists the kind and the data of each record, up to the end of the section.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    std::iter::from_fn(move || {
        let kind = u16_at(stream, 0)?;
        let length = u16_at(stream, 2)? as usize;
        let (data, rest) = stream.get(4..)?.split_at_checked(length)?;
        stream = rest;
        (kind != END).then_some((kind, data))
    })
}

fn number_format(data: &[u8], since_1997: bool) -> Option<(u32, Shown)> {
    let is_utf16 = since_1997 && data.get(4)? & 1 == 1;
    let text = data.get(if since_1997 { 5 } else { 3 }..)?;
    let code = if is_utf16 {
        utf16_text(text, u16_at(data, 2)?)
    } else {
        text.iter().copied().map(char::from).collect()
    };
    Some((u16_at(data, 0)?, Shown::by_format(&code)))
}

fn sheet_formats(stream: &[u8], styles: &Styles) -> UnitFormats {
    let mut formats = UnitFormats::default();
    for (kind, data) in records(stream) {
        let cell_count = match kind {
            NUMBER | RK | FORMULA => 1,
            MUL_RK => data.len().saturating_sub(6) / 6,
            _ => 0,
        };
        for index in 0..cell_count {
            if let Some(row) = u16_at(data, 0)
                && let Some(first_column) = u16_at(data, 2)
                && let Some(style) = u16_at(data, 4 + 6 * index)
            {
                formats.note(
                    Address::new(row, first_column + index as u32),
                    style,
                    styles,
                );
            }
        }
    }
    formats
}
