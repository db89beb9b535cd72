//! Changing someone else's workbook. Only the parts that must change are rewritten; the rest are copied byte for byte.

mod document;
mod follow;
mod parts;
pub mod references;
mod resize;
mod sheet_xml;
mod styles;
mod tracks;
mod transplant;

pub use document::{Document, Name};
pub use resize::Obstacle;

use super::address::{Address, Area};

/// A cell, with its sheet's position among the tabs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CellRef {
    pub sheet: usize,
    pub at: Address,
}

/// An area, with its sheet's position among the tabs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    pub sheet: usize,
    pub area: Area,
}

impl Region {
    pub fn spots(self) -> impl Iterator<Item = CellRef> {
        self.area.addresses().map(move |at| CellRef {
            sheet: self.sheet,
            at,
        })
    }

    pub fn first(self) -> CellRef {
        CellRef {
            sheet: self.sheet,
            at: self.area.first,
        }
    }

    pub fn count(self) -> u64 {
        u64::from(self.area.last.row - self.area.first.row + 1)
            * u64::from(self.area.last.column - self.area.first.column + 1)
    }
}

/// What a cell of any workbook can hold.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Datum {
    #[default]
    Blank,
    Number(f64),
    Text(String),
    Bool(bool),
    Error(String),
}

impl Datum {
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self {
            Some(*number)
        } else {
            None
        }
    }
}
