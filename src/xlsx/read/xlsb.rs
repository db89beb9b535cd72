//! The cells of xlsb files. The records are those of Microsoft's specification MS-XLSB.

use super::binary::{Styles, UnitFormats, u16_at, u32_at, utf16_text};
use super::cells;
use crate::xlsx::address::Address;
use crate::xlsx::error::ReadError;
use crate::xlsx::grid::Grid;
use crate::xlsx::package::{self, Package};
use crate::xlsx::serial::Epoch;
use crate::xlsx::shown::Shown;
use crate::xlsx::xml;
use calamine::Xlsb;
use std::io::{Read, Seek};

const ROW: u32 = 0;
const CELL_RK: u32 = 2;
const CELL_REAL: u32 = 5;
const FORMULA_NUMBER: u32 = 9;
const NUMBER_FORMAT: u32 = 44;
const STYLE: u32 = 47;
const SHEET: u32 = 156;
const BEGIN_CELL_STYLES: u32 = 617;
const END_CELL_STYLES: u32 = 618;

const WORKBOOK_PART: &str = "xl/workbook.bin";
const STYLES_PART: &str = "xl/styles.bin";

pub fn read(
    book: &mut Xlsb<impl Read + Seek>,
    package: &mut Package,
    sheet: &str,
) -> Result<Grid, ReadError> {
    let formats = unit_formats(package, sheet)?;
    let mut grid = Grid::new(Some(sheet), Epoch::from_1904_flag(book.has_1904_epoch()));

    let mut reader = book.worksheet_cells_reader(sheet)?;
    while let Some(cell) = reader.next_cell()? {
        let position = cell.get_position();
        cells::add(&mut grid, position, cell.get_value(), formats.at(position));
    }
    Ok(grid)
}

fn unit_formats(package: &mut Package, sheet: &str) -> Result<UnitFormats, ReadError> {
    if !package.has(STYLES_PART) {
        return Ok(UnitFormats::default());
    }
    let id = relationship_id(&package.bytes(WORKBOOK_PART)?, sheet);
    let links = package.text("xl/_rels/workbook.bin.rels")?;
    let target = xml::tags(&links, "Relationship")?
        .iter()
        .find(|link| link.get("Id") == id)
        .and_then(|link| link.get("Target"));

    let part = package.bytes(&package::resolve(
        WORKBOOK_PART,
        &target.unwrap_or_default(),
    ))?;
    let styles = read_styles(&package.bytes(STYLES_PART)?);
    Ok(sheet_formats(&part, &styles))
}

/// Lists the kind and the data of each record.
fn records(mut part: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    std::iter::from_fn(move || {
        let kind = take_integer(&mut part)?;
        let length = take_integer(&mut part)?;
        let (data, rest) = part.split_at_checked(length as usize)?;
        part = rest;
        Some((kind, data))
    })
}

/// An integer has seven bits in each byte, and the top bit says that another byte follows.
fn take_integer(part: &mut &[u8]) -> Option<u32> {
    let length = part.iter().take(4).position(|byte| byte & 0x80 == 0)? + 1;
    let value = part[..length]
        .iter()
        .rev()
        .fold(0, |value, byte| value << 7 | u32::from(byte & 0x7F));
    *part = &part[length..];
    Some(value)
}

/// A string stands after its length.
fn string_at(data: &[u8], at: usize) -> Option<String> {
    let length = u32_at(data, at)?;
    Some(utf16_text(data.get(at + 4..)?, length))
}

fn read_styles(part: &[u8]) -> Styles {
    let number_format = |data| Some((u16_at(data, 0)?, Shown::by_format(&string_at(data, 2)?)));

    let mut styles = Styles::default();
    let mut in_cell_styles = false;
    for (kind, data) in records(part) {
        match kind {
            NUMBER_FORMAT => styles.custom_formats.extend(number_format(data)),
            BEGIN_CELL_STYLES => in_cell_styles = true,
            END_CELL_STYLES => in_cell_styles = false,
            STYLE if in_cell_styles => styles.format_ids.extend(u16_at(data, 2)),
            _ => {}
        }
    }
    styles
}

fn relationship_id(workbook: &[u8], sheet: &str) -> Option<String> {
    let mut sheets = records(workbook).filter(|(kind, _)| *kind == SHEET);
    sheets.find_map(|(_, data)| {
        let id = string_at(data, 8)?;
        let id_length = u32_at(data, 8)? as usize;
        let name = string_at(data, 12 + 2 * id_length)?;
        (name == sheet).then_some(id)
    })
}

fn sheet_formats(part: &[u8], styles: &Styles) -> UnitFormats {
    let mut formats = UnitFormats::default();
    let mut row = 0;
    for (kind, data) in records(part) {
        match (kind, u32_at(data, 0), u32_at(data, 4)) {
            (ROW, Some(number), _) => row = number,
            (CELL_RK | CELL_REAL | FORMULA_NUMBER, Some(column), Some(style_and_flags)) => {
                let style = style_and_flags & 0x00FF_FFFF;
                formats.note(Address::new(row, column), style, styles);
            }
            _ => {}
        }
    }
    formats
}
