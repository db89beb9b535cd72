//! OpenDocument spreadsheets. calamine fills in every empty cell of one, and drops its percent formats.

use crate::xlsx::address::{Address, MAX_COLUMNS, MAX_ROWS};
use crate::xlsx::error::ReadError;
use crate::xlsx::grid::{Content, Formula, Grid, Shown};
use crate::xlsx::serial::{Epoch, to_serial};
use crate::xlsx::xml::{self, Piece, Tag};

/// A few bytes can repeat a cell a billion times. This many take about as much memory as the largest text file.
const MAX_CELLS: u64 = 5_000_000;

#[derive(Default)]
struct Cell {
    column: u32,
    repeats: u32,
    number: Option<(f64, Shown)>,
    /// The value, where the displayed text is not it.
    date: Option<String>,
    text: String,
    formula: Option<String>,
}

fn repeats(tag: &Tag, name: &str) -> u32 {
    tag.get(name)
        .and_then(|count| count.parse().ok())
        .unwrap_or(1)
}

impl Cell {
    fn open(tag: &Tag, column: u32) -> Self {
        let (kind, date) = (tag.get("value-type"), tag.get("date-value"));
        let shown = if kind.as_deref() == Some("percentage") {
            Shown::Percent
        } else {
            Shown::Plain
        };
        let value = tag
            .get("value")
            .and_then(|value| value.parse::<f64>().ok())
            .filter(|value| value.is_finite());
        let serial = date
            .as_ref()
            .and_then(|date| to_serial(date.get(..10)?.parse().ok()?));
        let number = serial.map(|serial| (serial, Shown::Date)).or(value
            .filter(|_| kind.as_deref() != Some("string"))
            .map(|value| (value, shown)));
        Self {
            column,
            repeats: repeats(tag, "number-columns-repeated"),
            number,
            date,
            formula: tag.get("formula"),
            text: String::new(),
        }
    }

    fn content(&self) -> Option<Content<'_>> {
        match self.number {
            // An error keeps a value of 0 beside its text.
            Some(_) if self.text.starts_with('#') || self.text.starts_with("Err:") => {
                Some(Content::Text(&self.text))
            }
            Some((value, Shown::Plain)) if self.text.trim_end().ends_with('%') => {
                Some(Content::Number(value, Shown::PercentSign))
            }
            Some((value, shown)) => Some(Content::Number(value, shown)),
            None => Some(self.date.as_deref().unwrap_or(&self.text))
                .filter(|text| !text.trim().is_empty())
                .map(Content::Text),
        }
    }
}

#[derive(Default)]
struct Reader {
    grids: Vec<Grid>,
    cells: Vec<Cell>,
    at: Address,
    row_repeats: u32,
    in_paragraph: bool,
    in_comment: bool,
    total: u64,
}

impl Reader {
    fn open(&mut self, tag: &Tag) {
        if tag.is("table") {
            self.grids.push(Grid::new(
                Some(&tag.get("name").unwrap_or_default()),
                Epoch::Of1900,
            ));
            self.at.row = 0;
        } else if tag.is("table-row") {
            (self.at.column, self.row_repeats) = (0, repeats(tag, "number-rows-repeated"));
        } else if tag.is("table-cell") || tag.is("covered-table-cell") {
            let cell = Cell::open(tag, self.at.column);
            self.at.column = self.at.column.saturating_add(cell.repeats);
            self.cells.push(cell);
        } else if tag.is("annotation") {
            self.in_comment = true;
        } else if tag.is("p") || tag.is("s") || tag.is("line-break") {
            self.in_paragraph = true;
            self.text(" ");
        }
    }

    fn text(&mut self, text: &str) {
        if let Some(cell) = self.cells.last_mut().filter(|cell| {
            self.in_paragraph && !self.in_comment && !(cell.text.is_empty() && text == " ")
        }) {
            cell.text.push_str(text);
        }
    }

    fn close_row(&mut self) {
        let rows = self.at.row..self.at.row.saturating_add(self.row_repeats).min(MAX_ROWS);
        for cell in std::mem::take(&mut self.cells)
            .iter()
            .filter(|cell| cell.content().is_some() || cell.formula.is_some())
        {
            let columns = cell.column..cell.column.saturating_add(cell.repeats).min(MAX_COLUMNS);
            self.total += rows.len() as u64 * columns.len() as u64;
            let Some(grid) = self.grids.last_mut().filter(|_| self.total <= MAX_CELLS) else {
                break;
            };
            for at in rows
                .clone()
                .flat_map(|row| columns.clone().map(move |column| Address::new(row, column)))
            {
                cell.content()
                    .into_iter()
                    .for_each(|content| grid.add(at, content));
                grid.formulas.extend(cell.formula.clone().map(|text| {
                    (
                        at,
                        Formula {
                            text,
                            has_value: cell.content().is_some(),
                        },
                    )
                }));
            }
        }
        self.at.row = rows.end;
    }
}

pub fn read(content: &str) -> Result<Vec<Grid>, ReadError> {
    let mut reader = Reader::default();
    xml::walk(content, |piece, _| match piece {
        Piece::Open(tag) => reader.open(&tag),
        Piece::Text(text) => reader.text(&text),
        Piece::Close(name) => match name.as_str() {
            "table-row" => reader.close_row(),
            "annotation" => reader.in_comment = false,
            "p" => reader.in_paragraph = false,
            _ => {}
        },
    })?;
    if reader.total > MAX_CELLS {
        Err(ReadError::TooManyCells)
    } else {
        Ok(reader.grids)
    }
}
