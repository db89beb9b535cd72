//! Walks the records of an xls file's workbook stream.

use crate::xlsx::read::binary::u16_at;

pub const FORMULA: u32 = 0x0006;
const END: u32 = 0x000A;
pub const SHEET: u32 = 0x0085;
/// This record holds a run of numbers along a row, in six bytes each.
pub const MUL_RK: u32 = 0x00BD;
pub const RICH_TEXT: u32 = 0x00D6;
pub const CELL_STYLE: u32 = 0x00E0;
pub const SHARED_TEXT: u32 = 0x00FD;
pub const NUMBER: u32 = 0x0203;
pub const TEXT: u32 = 0x0204;
pub const TRUTH_OR_ERROR: u32 = 0x0205;
pub const RK: u32 = 0x027E;
pub const NUMBER_FORMAT: u32 = 0x041E;
const BEGIN: u32 = 0x0809;

pub struct Record<'a> {
    pub kind: u32,
    pub data: &'a [u8],
    /// This is where its data begins in the stream.
    pub offset: usize,
}

/// Lists the records of the section that begins at `start`. A chart inside a sheet is a section of
/// its own, and is passed over.
pub fn section(stream: &[u8], start: usize) -> impl Iterator<Item = Record<'_>> {
    let mut next = start;
    let mut depth = 0;
    std::iter::from_fn(move || {
        loop {
            let kind = u16_at(stream, next)?;
            let offset = next + 4;
            next = offset + u16_at(stream, next + 2)? as usize;
            let data = stream.get(offset..next)?;

            match kind {
                BEGIN => depth += 1,
                END if depth <= 1 => return None,
                END => depth -= 1,
                _ if depth <= 1 => return Some(Record { kind, data, offset }),
                _ => {}
            }
        }
    })
}
