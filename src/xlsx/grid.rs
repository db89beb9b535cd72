//! The filled cells of one sheet or text file.
//!
//! Only filled cells take room, so a stray cell far away costs nothing.

use super::address::{Address, Area};
use super::serial::Epoch;
use super::shown::Shown;
use std::collections::BTreeMap;

/// The exact digits of a number are kept this many columns to its right.
pub(super) const EXACT_DIGITS_OFFSET: u32 = 200;

/// A cell's content, whose text is a span of the one string that its grid keeps.
#[derive(Clone, Copy, Debug)]
enum Packed {
    Number(f64, Shown),
    Text { start: u32, length: u32 },
}

/// A cell and its position along a column, or along a row once the grid is turned.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub row: u32,
    packed: Packed,
}

/// Errors and truth values count as text, such as `#N/A` and `TRUE`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Content<'a> {
    Number(f64, Shown),
    Text(&'a str),
}

impl Content<'_> {
    pub fn describe(self) -> String {
        match self {
            Self::Number(number, _) => number.to_string(),
            Self::Text(text) => text.to_owned(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Formula {
    pub text: String,
    pub has_value: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Grid {
    /// A text file has no sheet's name.
    pub sheet: Option<String>,
    pub epoch: Epoch,
    pub formulas: BTreeMap<Address, Formula>,
    columns: Vec<Vec<Entry>>,
    text: String,
    turned: bool,
}

impl Grid {
    pub fn new(sheet: Option<&str>, epoch: Epoch) -> Self {
        Self {
            sheet: sheet.map(str::to_owned),
            epoch,
            ..Self::default()
        }
    }

    /// Adds a cell without the spaces around its text. Blank text adds nothing.
    pub fn add(&mut self, at: Address, content: Content) {
        let packed = match content {
            Content::Number(number, shown) => Packed::Number(number, shown),
            Content::Text(text) => {
                let is_space = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}');
                let text = text.trim_matches(is_space);
                let start = self.text.len();
                if text.is_empty() || start + text.len() > u32::MAX as usize {
                    return;
                }
                self.text.push_str(text);
                Packed::Text {
                    start: start as u32,
                    length: text.len() as u32,
                }
            }
        };

        if self.columns.len() <= at.column as usize {
            self.columns.resize_with(at.column as usize + 1, Vec::new);
        }
        self.columns[at.column as usize].push(Entry {
            row: at.row,
            packed,
        });
    }

    /// Sorts the cells once all are added, as a file may list them in any order.
    pub fn finish(mut self) -> Self {
        for column in &mut self.columns {
            if !column.is_sorted_by(|a, b| a.row < b.row) {
                column.sort_by_key(|entry| entry.row);
                column.dedup_by_key(|entry| entry.row);
            }
        }
        self
    }

    /// Exchanges rows and columns. `address` still gives the true place of a cell.
    pub fn turn(&self) -> Self {
        let height = self
            .columns
            .iter()
            .filter_map(|column| column.last())
            .map(|entry| entry.row as usize + 1)
            .max();
        let mut columns = vec![Vec::new(); height.unwrap_or(0)];
        for (column, entries) in self.columns() {
            for entry in entries {
                columns[entry.row as usize].push(Entry {
                    row: column,
                    packed: entry.packed,
                });
            }
        }

        Self {
            columns,
            turned: !self.turned,
            sheet: self.sheet.clone(),
            epoch: self.epoch,
            formulas: self.formulas.clone(),
            text: self.text.clone(),
        }
    }

    /// Restores the digits that a program cut from each number when it saved the file. A number
    /// that was changed stays changed.
    pub fn with_exact_digits(&self) -> Self {
        let mut grid = Self {
            formulas: self.formulas.clone(),
            ..Self::new(self.sheet.as_deref(), self.epoch)
        };
        for (at, content) in self.cells() {
            let exact = self
                .at(at.offset(0, EXACT_DIGITS_OFFSET))
                .and_then(|text| text.describe().parse::<f64>().ok());
            if let Content::Number(number, shown) = content
                && let Some(exact) = exact
                && (number - exact).abs() <= 1e-14 * exact.abs()
            {
                grid.add(at, Content::Number(exact, shown));
            } else {
                grid.add(at, content);
            }
        }
        grid.finish()
    }

    pub fn is_turned(&self) -> bool {
        self.turned
    }

    pub fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    pub fn address(&self, row: u32, column: u32) -> Address {
        if self.turned {
            Address::new(column, row)
        } else {
            Address::new(row, column)
        }
    }

    /// Lists the columns that hold anything.
    pub fn columns(&self) -> impl Iterator<Item = (u32, &[Entry])> {
        (0..)
            .zip(self.columns.iter().map(Vec::as_slice))
            .filter(|(_, entries)| !entries.is_empty())
    }

    /// Returns the cells of a column from row `first` to row `last`.
    pub fn part(&self, column: u32, first: u32, last: u32) -> &[Entry] {
        let entries = self
            .columns
            .get(column as usize)
            .map_or(&[][..], Vec::as_slice);
        let start = entries.partition_point(|entry| entry.row < first);
        let end = entries.partition_point(|entry| entry.row <= last);
        &entries[start..end.max(start)]
    }

    pub fn content(&self, entry: &Entry) -> Content<'_> {
        match entry.packed {
            Packed::Number(number, shown) => Content::Number(number, shown),
            Packed::Text { start, length } => {
                Content::Text(&self.text[start as usize..(start + length) as usize])
            }
        }
    }

    pub fn get(&self, row: u32, column: u32) -> Option<Content<'_>> {
        self.part(column, row, row)
            .first()
            .map(|entry| self.content(entry))
    }

    pub fn at(&self, at: Address) -> Option<Content<'_>> {
        self.get(at.row, at.column)
    }

    /// Lists the filled cells of an area, column by column.
    pub fn within(&self, area: Area) -> impl Iterator<Item = (Address, Content<'_>)> {
        let last_column = area.last.column.min(self.columns.len() as u32);
        (area.first.column..=last_column).flat_map(move |column| {
            self.part(column, area.first.row, area.last.row)
                .iter()
                .map(move |entry| (Address::new(entry.row, column), self.content(entry)))
        })
    }

    pub fn cells(&self) -> impl Iterator<Item = (Address, Content<'_>)> {
        self.within(Area::new(
            Address::default(),
            Address::new(u32::MAX, u32::MAX),
        ))
    }
}
