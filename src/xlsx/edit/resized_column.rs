//! The rows of one column that grow or shrink at their end.

use super::place::CellRef;
use crate::xlsx::address::{Address, Area};

#[derive(Clone, Copy, Debug)]
pub struct ResizedColumn {
    pub sheet: usize,
    pub column: u32,
    pub first: u32,
    pub last: u32,
    pub new_last: u32,
}

impl ResizedColumn {
    pub fn cell(&self, row: u32) -> CellRef {
        CellRef::new(self.sheet, Address::new(row, self.column))
    }

    pub fn changes_length(&self) -> bool {
        self.new_last != self.last
    }

    /// Returns the last row that is there both before and after the change.
    pub fn last_kept(&self) -> u32 {
        self.last.min(self.new_last)
    }

    /// Returns the last row that is there either before or after the change.
    pub fn last_affected(&self) -> u32 {
        self.last.max(self.new_last)
    }

    pub fn contains(&self, cell: CellRef) -> bool {
        cell.sheet == self.sheet
            && cell.at.column == self.column
            && (self.first..=self.last).contains(&cell.at.row)
    }

    /// Tells whether an area spans this column, in any rows.
    pub fn crosses(&self, sheet: usize, area: Area) -> bool {
        sheet == self.sheet && (area.first.column..=area.last.column).contains(&self.column)
    }

    /// Returns the row that is as far from the new end as `row` is from the old.
    pub fn moved(&self, row: u32) -> u32 {
        (row + self.new_last).saturating_sub(self.last)
    }

    /// Rows that are more than half as many as the column's stand for the whole of it.
    pub fn is_mostly(&self, first: u32, last: u32) -> bool {
        2 * (last + 1).saturating_sub(first) > self.last + 1 - self.first
    }
}
