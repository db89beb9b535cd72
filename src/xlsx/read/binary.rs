//! Number formats in xls and xlsb files, which calamine does not give.
//!
//! Without them 0.031 shown as 3.10% under a header "Rate (%)" would be read as 0.031%.
//! The record numbers are those of Microsoft's [MS-XLS] and [MS-XLSB].

use crate::xlsx::address::Address;
use crate::xlsx::grid::Shown;
use std::collections::HashMap;

/// The cells whose format says something about their unit.
pub type Marked = HashMap<Address, Shown>;

fn u16_at(data: &[u8], at: usize) -> Option<u32> {
    Some(u16::from_le_bytes(*data.get(at..)?.first_chunk()?).into())
}

fn u32_at(data: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*data.get(at..)?.first_chunk()?))
}

fn wide_text(data: &[u8], length: u32) -> String {
    String::from_utf16_lossy(
        &data
            .chunks_exact(2)
            .take(length as usize)
            .map(|pair| u16::from_le_bytes([pair[0], pair[1]]))
            .collect::<Vec<_>>(),
    )
}

/// The workbook's cell formats, in order.
#[derive(Default)]
pub struct Styles {
    custom: HashMap<u32, Shown>,
    number_formats: Vec<u32>,
}

impl Styles {
    fn mark(&self, marked: &mut Marked, at: Address, style: u32) {
        let built_in = |format: &u32| matches!(format, 9 | 10).then_some(Shown::Percent);
        let shown = self
            .number_formats
            .get(style as usize)
            .and_then(|format| self.custom.get(format).copied().or(built_in(format)));
        marked.extend(
            shown
                .filter(|shown| *shown != Shown::Plain)
                .map(|shown| (at, shown)),
        );
    }
}

fn xls_records(mut stream: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    std::iter::from_fn(move || {
        let kind = u16_at(stream, 0)?;
        let (data, rest) = stream
            .get(4..)?
            .split_at_checked(u16_at(stream, 2)? as usize)?;
        stream = rest;
        Some((kind, data))
    })
}

const END: u32 = 0x000A;

/// The marked cells of each sheet of an xls file's workbook stream, in the order of the sheets.
pub fn xls(stream: &[u8]) -> Vec<Marked> {
    let (mut styles, mut starts) = (Styles::default(), Vec::new());
    let since_1997 = u16_at(stream, 4) == Some(0x0600);
    for (kind, data) in xls_records(stream).take_while(|(kind, _)| *kind != END) {
        match kind {
            0x041E => styles.custom.extend(xls_format(data, since_1997)),
            0x00E0 => styles.number_formats.extend(u16_at(data, 2)),
            0x0085 => starts.extend(u32_at(data, 0)),
            _ => {}
        }
    }
    starts
        .into_iter()
        .map(|start| xls_sheet(stream.get(start as usize..).unwrap_or_default(), &styles))
        .collect()
}

fn xls_format(data: &[u8], since_1997: bool) -> Option<(u32, Shown)> {
    let code = match since_1997 {
        true if data.get(4)? & 1 == 1 => wide_text(data.get(5..)?, u16_at(data, 2)?),
        _ => data
            .get(if since_1997 { 5 } else { 3 }..)?
            .iter()
            .map(|byte| char::from(*byte))
            .collect(),
    };
    Some((u16_at(data, 0)?, Shown::by_format(&code)))
}

fn xls_sheet(stream: &[u8], styles: &Styles) -> Marked {
    let mut marked = Marked::new();
    for (kind, data) in xls_records(stream).take_while(|(kind, _)| *kind != END) {
        let count = match kind {
            // Number, RK and Formula hold one cell; MulRk holds a run of six-byte cells.
            0x0203 | 0x027E | 0x0006 => 1,
            0x00BD => data.len().saturating_sub(6) / 6,
            _ => 0,
        };
        for index in 0..count {
            if let (Some(row), Some(column), Some(style)) = (
                u16_at(data, 0),
                u16_at(data, 2),
                u16_at(data, 4 + 6 * index),
            ) {
                styles.mark(&mut marked, Address::new(row, column + index as u32), style);
            }
        }
    }
    marked
}

fn xlsb_records(mut part: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    fn seven_bits_a_byte(part: &mut &[u8]) -> Option<u32> {
        let length = part.iter().take(4).position(|byte| byte & 0x80 == 0)? + 1;
        let value = part[..length]
            .iter()
            .rev()
            .fold(0, |value, byte| value << 7 | u32::from(byte & 0x7F));
        *part = &part[length..];
        Some(value)
    }
    std::iter::from_fn(move || {
        let (kind, length) = (seven_bits_a_byte(&mut part)?, seven_bits_a_byte(&mut part)?);
        let (data, rest) = part.split_at_checked(length as usize)?;
        part = rest;
        Some((kind, data))
    })
}

pub fn xlsb_styles(part: &[u8]) -> Styles {
    let (mut styles, mut in_cell_formats) = (Styles::default(), false);
    let format = |data: &[u8]| {
        Some((
            u16_at(data, 0)?,
            Shown::by_format(&wide_text(data.get(6..)?, u32_at(data, 2)?)),
        ))
    };
    for (kind, data) in xlsb_records(part) {
        match kind {
            44 => styles.custom.extend(format(data)),
            617 | 618 => in_cell_formats = kind == 617,
            47 if in_cell_formats => styles.number_formats.extend(u16_at(data, 2)),
            _ => {}
        }
    }
    styles
}

/// Each sheet's name and the id of its relationship.
pub fn xlsb_sheets(workbook: &[u8]) -> Vec<(String, String)> {
    let sheet = |data: &[u8]| {
        let id_length = u32_at(data, 8)?;
        let name = data.get(12 + 2 * id_length as usize..)?;
        Some((
            wide_text(name.get(4..)?, u32_at(name, 0)?),
            wide_text(data.get(12..)?, id_length),
        ))
    };
    xlsb_records(workbook)
        .filter(|(kind, _)| *kind == 156)
        .filter_map(|(_, data)| sheet(data))
        .collect()
}

pub fn xlsb_sheet(part: &[u8], styles: &Styles) -> Marked {
    let (mut marked, mut row) = (Marked::new(), 0);
    for (kind, data) in xlsb_records(part) {
        match (kind, u32_at(data, 0), u32_at(data, 4)) {
            (0, Some(number), _) => row = number,
            // CellRk, CellReal and FmlaNum.
            (2 | 5 | 9, Some(column), Some(style)) => {
                styles.mark(&mut marked, Address::new(row, column), style & 0x00FF_FFFF)
            }
            _ => {}
        }
    }
    marked
}
