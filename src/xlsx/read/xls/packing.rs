//! Moves the cells of a sheet close together before calamine reads them.
//!
//! calamine keeps the whole rectangle that a sheet's cells span, so one stray cell in the far
//! corner costs half a gigabyte. Packed cells cost no more than their number.

use super::records::{
    FORMULA, MUL_RK, NUMBER, RICH_TEXT, RK, Record, SHARED_TEXT, TEXT, TRUTH_OR_ERROR, section,
};
use crate::xlsx::address::Address;
use crate::xlsx::read::binary::{Styles, u16_at};
use crate::xlsx::shown::Shown;

/// A packed row is full once it has this many cells. A run of numbers is never split, and so may
/// pass it.
const ROW_LENGTH: usize = 1024;

/// Where a packed cell stands in the user's sheet, and what its format says about its unit.
#[derive(Clone, Copy)]
pub struct Home {
    pub at: Address,
    pub shown: Shown,
}

/// The home of each packed cell of a sheet, row by row.
pub struct Packing(Vec<Vec<Home>>);

impl Packing {
    /// Gives new positions in `packed`, a copy of `stream`, to the cells of the sheet at `start`.
    pub fn of_sheet(stream: &[u8], start: usize, styles: &Styles, packed: &mut [u8]) -> Self {
        let mut rows = Vec::new();
        let mut row: Vec<Home> = Vec::new();

        for record in section(stream, start) {
            let first_column = row.len();
            row.extend(homes(&record, styles));
            if row.len() == first_column {
                continue;
            }

            let mut put = |at: usize, number: usize| {
                packed[record.offset + at..][..2].copy_from_slice(&(number as u16).to_le_bytes());
            };
            put(0, rows.len());
            put(2, first_column);
            if record.kind == MUL_RK {
                put(record.data.len() - 2, row.len() - 1);
            }
            if row.len() >= ROW_LENGTH {
                rows.push(std::mem::take(&mut row));
            }
        }
        rows.push(row);
        Self(rows)
    }

    pub fn home_of(&self, row: usize, column: usize) -> Option<Home> {
        self.0.get(row)?.get(column).copied()
    }
}

/// Lists the cells of a record. Each of these records begins with a row, a column and a style.
fn homes<'a>(record: &'a Record, styles: &'a Styles) -> impl Iterator<Item = Home> + 'a {
    let data = record.data;
    let count = match record.kind {
        NUMBER | RK | FORMULA | TEXT | RICH_TEXT | SHARED_TEXT | TRUTH_OR_ERROR => 1,
        MUL_RK => run_length(data).unwrap_or(0),
        _ => 0,
    };
    (0..count).map_while(move |index| {
        Some(Home {
            at: Address::new(u16_at(data, 0)?, u16_at(data, 2)? + index as u32),
            shown: styles.shown(u16_at(data, 4 + 6 * index)?),
        })
    })
}

/// A run whose columns disagree with its length is left as it is, for calamine to refuse.
fn run_length(data: &[u8]) -> Option<usize> {
    let last_column = u16_at(data, data.len().checked_sub(2)?)?;
    let count = last_column.checked_sub(u16_at(data, 2)?)? as usize + 1;
    (data.len() == 6 + 6 * count).then_some(count)
}
