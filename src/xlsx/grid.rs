//! The filled cells of one sheet or text file. Only they take room, so a stray cell far away costs nothing.

use super::address::{Address, Area};
use super::serial::Epoch;
use std::collections::BTreeMap;

/// How many columns to the right of a number its exact digits are kept.
pub(super) const EXACT_DIGITS: u32 = 200;

/// What a number's format says about its unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shown {
    #[default]
    Plain,
    /// `0.00%`: 0.031 shows as 3.10%.
    Percent,
    /// `0.00"%"`: 3.1 shows as 3.10%.
    PercentSign,
    /// `0 "bp"`.
    BasisPoints,
    Date,
}

impl Shown {
    pub(super) fn by_format(code: &str) -> Self {
        let (mut literal, mut letters) = (String::new(), code.chars());
        while let Some(letter) = letters.next() {
            match letter {
                '%' => return Self::Percent,
                '"' => literal.extend(letters.by_ref().take_while(|letter| *letter != '"')),
                '\\' => literal.extend(letters.next()),
                '_' | '*' => drop(letters.next()),
                _ => {}
            }
        }
        match literal.to_lowercase() {
            text if text.contains('%') => Self::PercentSign,
            text if text.contains("bp") => Self::BasisPoints,
            _ => Self::Plain,
        }
    }
}

/// A cell as it is kept: text is a span of its grid's store.
#[derive(Clone, Copy, Debug)]
enum Kept {
    Number(f64, Shown),
    Text { start: u32, length: u32 },
}

/// A cell and its position along a column, or along a row once the grid is turned.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub row: u32,
    kept: Kept,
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
    /// `None` for a text file.
    pub sheet: Option<String>,
    pub epoch: Epoch,
    pub formulas: BTreeMap<Address, Formula>,
    columns: Vec<Vec<Entry>>,
    store: String,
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

    /// Blank text is no content. Spaces around text are dropped.
    pub fn add(&mut self, at: Address, content: Content) {
        let kept = match content {
            Content::Number(number, shown) => Kept::Number(number, shown),
            Content::Text(text) => {
                let text = text.trim_matches(|c: char| {
                    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')
                });
                if text.is_empty() || self.store.len() + text.len() > u32::MAX as usize {
                    return;
                }
                self.store.push_str(text);
                Kept::Text {
                    start: (self.store.len() - text.len()) as u32,
                    length: text.len() as u32,
                }
            }
        };
        if self.columns.len() <= at.column as usize {
            self.columns.resize_with(at.column as usize + 1, Vec::new);
        }
        self.columns[at.column as usize].push(Entry { row: at.row, kept });
    }

    /// Call once all cells are added: a file may list them in any order.
    pub fn finish(mut self) -> Self {
        for column in self
            .columns
            .iter_mut()
            .filter(|column| !column.is_sorted_by(|a, b| a.row < b.row))
        {
            column.sort_by_key(|entry| entry.row);
            column.dedup_by_key(|entry| entry.row);
        }
        self
    }

    /// The same cells with rows and columns exchanged. `address` still gives their true place.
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
                    kept: entry.kept,
                });
            }
        }
        Self {
            columns,
            turned: !self.turned,
            sheet: self.sheet.clone(),
            epoch: self.epoch,
            formulas: self.formulas.clone(),
            store: self.store.clone(),
        }
    }

    /// With each number that a program has cut short as it was first written. One that was changed stays changed.
    pub fn with_exact_digits(&self) -> Self {
        let mut grid = Self {
            formulas: self.formulas.clone(),
            ..Self::new(self.sheet.as_deref(), self.epoch)
        };
        for (at, content) in self.cells() {
            let exact = self
                .at(at.offset(0, EXACT_DIGITS))
                .and_then(|text| text.describe().parse::<f64>().ok());
            grid.add(
                at,
                match (content, exact) {
                    (Content::Number(number, shown), Some(exact))
                        if (number - exact).abs() <= 1e-14 * exact.abs() =>
                    {
                        Content::Number(exact, shown)
                    }
                    _ => content,
                },
            );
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

    /// The columns that hold anything.
    pub fn columns(&self) -> impl Iterator<Item = (u32, &[Entry])> {
        (0..)
            .zip(self.columns.iter().map(Vec::as_slice))
            .filter(|(_, entries)| !entries.is_empty())
    }

    /// The cells of a column from row `first` to row `last`.
    pub fn part(&self, column: u32, first: u32, last: u32) -> &[Entry] {
        let entries = self
            .columns
            .get(column as usize)
            .map_or(&[][..], Vec::as_slice);
        let start = entries.partition_point(|entry| entry.row < first);
        &entries[start
            ..entries
                .partition_point(|entry| entry.row <= last)
                .max(start)]
    }

    pub fn content(&self, entry: &Entry) -> Content<'_> {
        match entry.kept {
            Kept::Number(number, shown) => Content::Number(number, shown),
            Kept::Text { start, length } => {
                Content::Text(&self.store[start as usize..(start + length) as usize])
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

    /// The filled cells of an area, column by column.
    pub fn within(&self, area: Area) -> impl Iterator<Item = (Address, Content<'_>)> {
        (area.first.column..=area.last.column.min(self.columns.len() as u32)).flat_map(
            move |column| {
                self.part(column, area.first.row, area.last.row)
                    .iter()
                    .map(move |entry| (Address::new(entry.row, column), self.content(entry)))
            },
        )
    }

    pub fn cells(&self) -> impl Iterator<Item = (Address, Content<'_>)> {
        self.within(Area::new(
            Address::default(),
            Address::new(u32::MAX, u32::MAX),
        ))
    }
}
