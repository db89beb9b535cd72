//! A block of the Tree sheet with a row for each height of node.

use crate::xlsx::{Address, Area, Kind, Look, Range, Sheet};

/// The first column gives the heights, from the highest down to its negative.
pub struct Grid {
    top: u32,
    highest: i32,
}

impl Grid {
    pub fn write(
        sheet: &mut Sheet,
        heading: &str,
        highest: i32,
        headers: &[impl AsRef<str>],
    ) -> Self {
        sheet.heading(heading);
        let mut row = sheet.row();
        row.headers(0, ["Height"]);
        row.headers(0, headers);

        let top = sheet.next_row();
        for height in (-highest..=highest).rev() {
            sheet.row().put(f64::from(height), Look::Note, Kind::Count);
        }
        Self { top, highest }
    }

    /// Returns the place of a height within a column.
    pub fn index_of(&self, height: i32) -> usize {
        (self.highest - height) as usize
    }

    pub fn at(&self, height: i32, column: u32) -> Address {
        Address::new(self.top + self.index_of(height) as u32, column)
    }

    pub fn column(&self, sheet: &Sheet, column: u32) -> Range {
        let first = self.at(self.highest, column);
        let last = self.at(-self.highest, column);
        sheet.range(Area::new(first, last))
    }
}
