//! Number formats in xls and xlsb files, which calamine does not give.
//!
//! Without them, 0.031 shown as 3.10% under a header "Rate (%)" would be read as 0.031%.

use crate::xlsx::address::Address;
use crate::xlsx::shown::Shown;
use std::collections::HashMap;

pub fn u16_at(data: &[u8], at: usize) -> Option<u32> {
    Some(u16::from_le_bytes(*data.get(at..)?.first_chunk()?).into())
}

pub fn u32_at(data: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*data.get(at..)?.first_chunk()?))
}

pub fn utf16_text(data: &[u8], length: u32) -> String {
    let units: Vec<u16> = data
        .chunks_exact(2)
        .take(length as usize)
        .map(|pair| u16::from_le_bytes([pair[0], pair[1]]))
        .collect();
    String::from_utf16_lossy(&units)
}

#[derive(Default)]
pub struct Styles {
    /// The workbook's own number formats, by their id.
    pub custom_formats: HashMap<u32, Shown>,
    /// The id of each cell style's number format.
    pub format_ids: Vec<u32>,
}

impl Styles {
    pub fn shown(&self, style: u32) -> Shown {
        let Some(id) = self.format_ids.get(style as usize) else {
            return Shown::Plain;
        };
        match self.custom_formats.get(id) {
            Some(shown) => *shown,
            // These are the built-in formats 0% and 0.00%.
            None if matches!(id, 9 | 10) => Shown::Percent,
            None => Shown::Plain,
        }
    }
}

/// The cells of one sheet whose format says something about their unit.
#[derive(Default)]
pub struct UnitFormats(HashMap<Address, Shown>);

impl UnitFormats {
    pub fn note(&mut self, at: Address, style: u32, styles: &Styles) {
        let shown = styles.shown(style);
        if shown != Shown::Plain {
            self.0.insert(at, shown);
        }
    }

    pub fn at(&self, (row, column): (u32, u32)) -> Shown {
        self.0
            .get(&Address::new(row, column))
            .copied()
            .unwrap_or_default()
    }
}
