//! Cells and ranges that have been written, for use in later formulas.

use super::sheet_prefix::on_sheet;
use super::value::Value;
use crate::xlsx::address::{Address, Area, MAX_ROWS, Reference};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Cell {
    pub(super) sheet: &'static str,
    pub(super) at: Address,
    pub(super) mention: Mention,
    pub(super) value: Value,
}

/// How a formula mentions a cell.
#[derive(Clone, Debug)]
pub(super) enum Mention {
    Relative,
    Absolute,
    Name(Arc<str>),
}

impl Cell {
    /// Gives the cell `$` signs, for a formula that is filled down a column.
    pub fn pinned(mut self) -> Self {
        if matches!(self.mention, Mention::Relative) {
            self.mention = Mention::Absolute;
        }
        self
    }

    pub fn at(&self) -> Address {
        self.at
    }

    pub fn value(&self) -> &Value {
        &self.value
    }

    /// Text gives NaN.
    pub fn number(&self) -> f64 {
        self.value.number().unwrap_or(f64::NAN)
    }

    pub(super) fn reference(&self) -> Reference {
        Reference {
            sheet: self.sheet.to_owned(),
            area: Area::cell(self.at),
        }
    }

    pub(super) fn text(&self) -> String {
        match &self.mention {
            Mention::Name(name) => name.to_string(),
            Mention::Absolute => on_sheet(self.sheet, self.at.absolute()),
            Mention::Relative => on_sheet(self.sheet, self.at),
        }
    }
}

/// Adjacent cells of one row or column.
#[derive(Clone, Debug)]
pub struct Range {
    pub(super) sheet: &'static str,
    pub(super) area: Area,
    pub(super) name: Option<Arc<str>>,
    pub(super) values: Arc<[Value]>,
}

impl Range {
    /// # Panics
    /// It panics when there are no cells.
    pub fn of<'a>(cells: impl IntoIterator<Item = &'a Cell>) -> Self {
        let cells: Vec<&Cell> = cells.into_iter().collect();
        let area = Area::new(cells[0].at, cells[cells.len() - 1].at);
        debug_assert!(
            area.addresses().eq(cells.iter().map(|cell| cell.at)),
            "the cells of a range must be adjacent"
        );
        Self {
            sheet: cells[0].sheet,
            area,
            name: None,
            values: cells.iter().map(|cell| cell.value.clone()).collect(),
        }
    }

    /// Spans from the first of these cells of one column to the last. The cells between them are
    /// taken to be empty.
    pub fn spanning<'a>(cells: impl IntoIterator<Item = &'a Cell>) -> Self {
        let cells: Vec<&Cell> = cells.into_iter().collect();
        let area = Area::new(cells[0].at, cells[cells.len() - 1].at);
        let value = |at: Address| {
            cells
                .iter()
                .find(|cell| cell.at == at)
                .map(|cell| cell.value.clone())
                .unwrap_or_default()
        };
        Self {
            sheet: cells[0].sheet,
            area,
            name: None,
            values: area.addresses().map(value).collect(),
        }
    }

    /// Takes one column of a table that was written row by row.
    pub fn column(rows: &[Vec<Cell>], column: usize) -> Self {
        Self::of(rows.iter().map(|row| &row[column]))
    }

    pub fn part(&self, indices: std::ops::Range<usize>) -> Self {
        let area = Area::new(self.cell(indices.start).at, self.cell(indices.end - 1).at);
        Self {
            sheet: self.sheet,
            area,
            name: None,
            values: self.values[indices].into(),
        }
    }

    /// Gives a row `$` signs, for a formula that is filled down a column.
    pub fn pinned(self) -> Self {
        Self {
            name: Some(on_sheet(self.sheet, self.area.absolute()).into()),
            ..self
        }
    }

    /// Continues this column over empty cells to the foot of the sheet.
    pub fn to_foot(&self) -> Self {
        let last = Address::new(MAX_ROWS - 1, self.area.last.column);
        Self {
            area: Area::new(self.area.first, last),
            name: None,
            ..self.clone()
        }
    }

    pub fn area(&self) -> Area {
        self.area
    }

    pub fn cell(&self, index: usize) -> Cell {
        let is_column = self.area.first.column == self.area.last.column;
        let at = if is_column {
            self.area.first.offset(index as u32, 0)
        } else {
            self.area.first.offset(0, index as u32)
        };
        Cell {
            sheet: self.sheet,
            at,
            mention: Mention::Relative,
            value: self.values[index].clone(),
        }
    }

    pub fn count(&self) -> usize {
        self.values.len()
    }

    pub fn last(&self) -> Cell {
        self.cell(self.count() - 1)
    }

    pub(super) fn numbers(&self) -> impl Iterator<Item = f64> {
        self.values.iter().filter_map(|value| match value {
            Value::Number(number) => Some(*number),
            _ => None,
        })
    }

    pub(super) fn reference(&self) -> Reference {
        Reference {
            sheet: self.sheet.to_owned(),
            area: self.area,
        }
    }

    pub(super) fn text(&self) -> String {
        let is_row = self.area.first.row == self.area.last.row && self.area.first != self.area.last;
        match &self.name {
            Some(name) => name.to_string(),
            None if is_row => on_sheet(self.sheet, self.area),
            None => on_sheet(self.sheet, self.area.absolute()),
        }
    }
}
