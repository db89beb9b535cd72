//! The cells of xls files. The records are those of Microsoft's specification MS-XLS.

mod packing;
mod records;

use super::binary::{Styles, u16_at, u32_at, utf16_text};
use super::cells;
use crate::xlsx::error::ReadError;
use crate::xlsx::grid::Grid;
use crate::xlsx::serial::Epoch;
use crate::xlsx::shown::Shown;
use calamine::{Data, DataRef, Reader, Xls};
use packing::Packing;
use records::{CELL_STYLE, NUMBER_FORMAT, Record, SHEET, section};
use std::io::{self, Cursor, Read, Seek, Write};

const VERSION_OF_1997: u32 = 0x0600;

pub struct XlsBook {
    /// This is a copy of the file whose cells are packed, so only `read` knows their addresses.
    pub packed: Xls<Cursor<Vec<u8>>>,
    /// There is one for each sheet, in their order.
    packings: Vec<Packing>,
}

impl XlsBook {
    pub fn open(file: impl Read + Seek) -> Result<Self, ReadError> {
        let stream = workbook_stream(file)?;
        let (styles, sheet_starts) = styles_and_sheets(&stream);

        let mut packed = stream.clone();
        let packings = sheet_starts
            .into_iter()
            .map(|start| Packing::of_sheet(&stream, start as usize, &styles, &mut packed))
            .collect();
        Ok(Self {
            packed: Xls::new(container_of(&packed)?)?,
            packings,
        })
    }

    pub fn read(&mut self, sheet: &str) -> Result<Grid, ReadError> {
        let names = self.packed.sheet_names();
        let index = names.iter().rposition(|name| name == sheet);
        let packing = index.and_then(|index| self.packings.get(index));

        let range = self.packed.worksheet_range(sheet)?;
        let (top, left) = range.start().unwrap_or_default();
        let with_home = |(row, column, data)| {
            let home = packing?.home_of(top as usize + row, left as usize + column)?;
            Some((home, data))
        };
        let found: Vec<_> = range
            .used_cells()
            .map(with_home)
            .collect::<Option<_>>()
            .ok_or_else(|| ReadError::Damaged("its sheets overlap".to_owned()))?;

        // Of two records for one cell the last counts, and a grid keeps the first that it is given.
        let epoch = Epoch::from_1904_flag(self.packed.has_1904_epoch());
        let mut grid = Grid::new(Some(sheet), epoch);
        for (home, data) in found.into_iter().rev() {
            let position = (home.at.row, home.at.column);
            cells::add(&mut grid, position, &borrowed(data), home.shown);
        }
        Ok(grid)
    }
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

/// Returns the workbook's styles, and where each sheet begins in the stream.
fn styles_and_sheets(stream: &[u8]) -> (Styles, Vec<u32>) {
    let since_1997 = u16_at(stream, 4) == Some(VERSION_OF_1997);

    let mut styles = Styles::default();
    let mut sheet_starts = Vec::new();
    for Record { kind, data, .. } in section(stream, 0) {
        match kind {
            NUMBER_FORMAT => styles
                .custom_formats
                .extend(number_format(data, since_1997)),
            CELL_STYLE => styles.format_ids.extend(u16_at(data, 2)),
            SHEET => sheet_starts.extend(u32_at(data, 0)),
            _ => {}
        }
    }
    (styles, sheet_starts)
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

fn container_of(stream: &[u8]) -> io::Result<Cursor<Vec<u8>>> {
    let mut container = cfb::CompoundFile::create(Cursor::new(Vec::new()))?;
    let mut workbook = container.create_stream("Workbook")?;
    workbook.write_all(stream)?;
    workbook.flush()?;
    drop(workbook);

    let mut file = container.into_inner();
    file.rewind()?;
    Ok(file)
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
