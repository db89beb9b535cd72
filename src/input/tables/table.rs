//! A table with a header and no dates down its side: a curve, instruments, option quotes or cash
//! flows.

use crate::error::{Error, Place, Result};
use crate::input::defined_names::DefinedNames;
use crate::input::file::Source;
use crate::input::limits::MAX_OBSERVATIONS;
use crate::input::origin::Origin;
use crate::input::text::cell::{self, CellUnit};
use crate::input::text::number::{self, Separator, WrittenNumber};
use crate::input::text::tenor;
use crate::input::text::unit::{self, Unit};
use crate::input::text::words::words;
use crate::math::stats;
use crate::words::{listed, percent, quoted, tidy};
use crate::xlsx::{Content, Grid, Shown};
use std::collections::BTreeSet;
use std::rc::Rc;

/// A header is looked for no further down than this.
const HEADER_ROWS: u32 = 60;

#[derive(Clone, Debug)]
pub struct Column {
    pub index: u32,
    pub header: String,
}

impl Column {
    /// Whether its header is one of `names`, which stand between bars. Case, punctuation and a unit
    /// are ignored.
    pub fn is(&self, names: &str) -> bool {
        let bare = self.header.split(['(', '[']).next().unwrap_or_default();
        let is_unit = |word: &String| {
            [
                "in", "years", "yrs", "months", "pct", "percent", "bp", "bps",
            ]
            .contains(&word.as_str())
        };
        let all: Vec<String> = words(bare).collect();
        let kept = all.len()
            - all
                .iter()
                .skip(1)
                .rev()
                .take_while(|word| is_unit(word))
                .count();
        names.split('|').any(|name| name == all[..kept].join(" "))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Figure {
    pub value: f64,
    pub cell_unit: CellUnit,
    pub separator: Separator,
}

impl From<WrittenNumber> for Figure {
    fn from(written: WrittenNumber) -> Self {
        Self {
            value: written.value,
            cell_unit: written.unit.map_or(CellUnit::Unstated, CellUnit::Sign),
            separator: written.separator,
        }
    }
}

impl Figure {
    /// `bare` is the unit of a number that shows none.
    pub fn decimal(self, bare: Unit) -> f64 {
        match self.cell_unit {
            CellUnit::Unstated => bare,
            CellUnit::PercentFormat => Unit::Decimal,
            CellUnit::Sign(unit) => unit,
        }
        .to_decimal(self.value)
    }
}

#[derive(Clone)]
pub struct Table {
    pub grid: Rc<Grid>,
    pub place: Place,
    pub columns: Vec<Column>,
    /// Those under the header that hold anything.
    pub rows: Vec<u32>,
    /// The text above the header.
    pub notes: Vec<String>,
}

impl Table {
    /// The columns from `first` to `last` whose header is in `header`, or all that hold anything if
    /// there is none.
    pub fn under(
        grid: &Rc<Grid>,
        place: &Place,
        header: Option<u32>,
        first: u32,
        last: u32,
    ) -> Result<Self> {
        let (top, place) = (
            header.map_or(0, |row| row + 1),
            place.sheet(grid.sheet.as_deref()),
        );
        let column = |index: u32| match header {
            Some(row) => Some(Column {
                index,
                header: grid.get(row, index)?.describe(),
            }),
            None => Some(Column {
                index,
                header: String::new(),
            }),
        };
        let indices = grid
            .columns()
            .map(|(index, _)| index)
            .filter(|index| (first..=last).contains(index));
        let columns: Vec<Column> = indices.filter_map(column).collect();
        if columns
            .iter()
            .any(|column| grid.part(column.index, top, u32::MAX).len() > MAX_OBSERVATIONS)
        {
            return Err(place.refuse(
                "limit",
                "the table is past the limit of 1,000,000 rows. Group its rows.",
            ));
        }
        let rows: BTreeSet<u32> = columns
            .iter()
            .flat_map(|column| grid.part(column.index, top, u32::MAX))
            .map(|entry| entry.row)
            .collect();
        let above = grid
            .columns()
            .flat_map(|(_, entries)| entries.iter().take_while(|entry| entry.row + 1 < top));
        let notes = above.map(|entry| grid.content(entry).describe()).collect();
        let table = Self {
            grid: grid.clone(),
            place,
            columns,
            rows: rows.into_iter().collect(),
            notes,
        };
        table.check_formulas(top)?;
        table.check_widths(top)?;
        Ok(table)
    }

    /// In text, a number past the header's end is the rest of one that a comma has cut, such as 2,5
    /// or 1,000.
    fn check_widths(&self, top: u32) -> Result<()> {
        let last = self
            .columns
            .last()
            .filter(|_| self.grid.sheet.is_none())
            .map_or(u32::MAX, |column| column.index);
        let mut beyond = self
            .grid
            .columns()
            .filter(|(index, _)| *index > last)
            .flat_map(|(index, _)| {
                self.grid
                    .part(index, top, u32::MAX)
                    .iter()
                    .map(move |entry| (index, entry))
            });
        match beyond.find(|(_, entry)| cell::is_number(self.grid.content(entry))) {
            Some((index, entry)) => {
                let problem = "this number has no header. If a comma has split it from the one \
                    before, write that one without; otherwise give its column a header.";
                Err(self
                    .place
                    .cell(self.grid.address(entry.row, index))
                    .refuse("bad-table", problem))
            }
            None => Ok(()),
        }
    }

    /// A formula without a stored result would read as an empty cell.
    fn check_formulas(&self, top: u32) -> Result<()> {
        let within = |at: crate::xlsx::Address| {
            at.row >= top && self.columns.iter().any(|column| column.index == at.column)
        };
        match self.grid.formulas.iter().find(|(at, formula)| {
            !formula.has_value && within(self.grid.address(at.row, at.column))
        }) {
            Some((at, _)) => Err(self.place.cell(*at).refuse(
                "stale-formulas",
                "this formula has no stored result. \
                 Open the file in Excel, save it, and run again.",
            )),
            None => Ok(()),
        }
    }

    /// The table in `grid` whose header has a column of each of `keys`.
    pub fn headed(grid: &Rc<Grid>, place: &Place, keys: &[&str]) -> Result<Option<Self>> {
        let has = |row: u32, names: &str| {
            let header = |index: u32| {
                Some(Column {
                    index,
                    header: grid.get(row, index)?.describe(),
                })
            };
            grid.columns()
                .filter_map(|(index, _)| header(index))
                .any(|column| column.is(names))
        };
        let header = (0..HEADER_ROWS).find(|row| keys.iter().all(|names| has(*row, names)));
        header
            .map(|row| Self::under(grid, place, Some(row), 0, u32::MAX))
            .transpose()
    }

    /// The one table of a file that `find` recognises.
    pub fn only(
        source: &mut Source,
        what: &str,
        find: impl Fn(&Rc<Grid>, &Place) -> Result<Option<Self>>,
    ) -> Result<Option<Self>> {
        let mut tables = Vec::new();
        for sheet in source.sheet_names() {
            tables.extend(
                find(&source.grid(&sheet)?, &source.place)?.filter(|table| !table.rows.is_empty()),
            );
        }
        if tables.len() > 1 {
            let sheets = listed(
                tables
                    .iter()
                    .map(|table| quoted(table.grid.sheet.as_deref().unwrap_or(""))),
                8,
            );
            let or_name = if what == "curves" {
                ", or without a history name it with --sheet"
            } else {
                ""
            };
            return Err(source.place.refuse(
                "several-tables",
                format!(
                    "there are {what} on the sheets {sheets}. \
                     Save the one that you mean in a file of its own{or_name}."
                ),
            ));
        }
        Ok(tables.pop())
    }

    /// A table of our own workbook. An editable one is read on to its last filled row.
    pub fn named(
        source: &mut Source,
        named: &DefinedNames,
        name: &str,
        editable: bool,
    ) -> Result<Option<Self>> {
        let Some((grid, reference)) = named.locate(source, name)? else {
            return Ok(None);
        };
        let (first, last) = (reference.area.first, reference.area.last);
        let table = Self::under(
            &grid,
            &source.place,
            Some(first.row),
            first.column,
            last.column,
        )?;
        let is_kept = |row: &u32| *row <= last.row || editable && !table.is_note(*row);
        let rows = table.rows.iter().copied().filter(is_kept).collect();
        Ok(Some(Self {
            notes: Vec::new(),
            rows,
            ..table
        }))
    }

    /// To the 15 digits that a spreadsheet program saves.
    pub fn has_cells_of(&self, other: &Self) -> bool {
        let cells = |table: &Self| -> Vec<Option<String>> {
            let shown = |content: Content| {
                if let Content::Number(number, _) = content {
                    format!("{number:.12e}")
                } else {
                    content.describe()
                }
            };
            table
                .rows
                .iter()
                .flat_map(|row| {
                    table
                        .columns
                        .iter()
                        .map(move |column| table.grid.get(*row, column.index).map(shown))
                })
                .collect()
        };
        cells(self) == cells(other)
    }

    pub fn origin(&self, source: &Source) -> Origin {
        let mut origin = Origin::default();
        origin.add(Origin::FILE, &source.file_name);
        self.grid
            .sheet
            .iter()
            .for_each(|sheet| origin.add(Origin::SHEET, tidy(sheet, 100)));
        origin
    }

    pub fn column(&self, names: &str) -> Result<Option<&Column>> {
        let mut matching = self.columns.iter().filter(|column| column.is(names));
        match (matching.next(), matching.next()) {
            (Some(one), Some(other)) => {
                let problem = format!(
                    "the columns {} and {} mean the same. Keep one.",
                    quoted(&one.header),
                    quoted(&other.header)
                );
                Err(self.place.refuse("bad-table", problem))
            }
            (only, _) => Ok(only),
        }
    }

    /// A misspelt header would otherwise leave its column out without a word.
    pub fn warn_of_other_columns(&self, known: &[&str], origin: &mut Origin) {
        let others = self
            .columns
            .iter()
            .filter(|column| !known.iter().any(|names| column.is(names)));
        let others: Vec<String> = others.map(|column| quoted(&column.header)).collect();
        if !others.is_empty() {
            let file = origin.get(Origin::FILE).unwrap_or_default();
            origin.warn(
                "columns-ignored",
                format!(
                    "These columns of {file} are not read: {}.",
                    listed(others, 8)
                ),
            );
        }
    }

    pub fn cell(&self, row: u32, column: &Column) -> Place {
        self.place.cell(self.grid.address(row, column.index))
    }

    pub fn text(&self, row: u32, column: &Column) -> Option<String> {
        self.grid.get(row, column.index).map(Content::describe)
    }

    /// A title or a footnote: one text, and nothing else in its row.
    pub fn is_note(&self, row: u32) -> bool {
        let mut cells = self
            .columns
            .iter()
            .filter_map(|column| self.grid.get(row, column.index));
        let is_prose = |text: &str| {
            number::parse(text).is_none() && (text.len() > 20 || tenor::named_in(text).is_none())
        };
        matches!((cells.next(), cells.next()), (Some(Content::Text(text)), None) if is_prose(text))
    }

    pub fn refuse_number(&self, row: u32, column: &Column, wanted: &str) -> Error {
        let cause = match self.grid.get(row, column.index) {
            None => "the cell is empty".to_owned(),
            Some(Content::Number(_, Shown::Date)) => "the cell holds a date".to_owned(),
            Some(content) => format!("{} will not do", quoted(&content.describe())),
        };
        self.cell(row, column)
            .refuse("bad-number", format!("{cause}. Enter {wanted}."))
    }

    /// `None` for an empty cell, or a mark for a missing value.
    pub fn figure(&self, row: u32, column: &Column, wanted: &str) -> Result<Option<Figure>> {
        let figure = |value: f64, cell_unit: CellUnit| {
            Some(Figure {
                value,
                cell_unit,
                separator: Separator::None,
            })
        };
        Ok(match self.grid.get(row, column.index) {
            None => None,
            Some(Content::Number(value, Shown::Plain)) => figure(value, CellUnit::Unstated),
            Some(Content::Number(value, Shown::Percent)) => figure(value, CellUnit::PercentFormat),
            Some(Content::Number(value, Shown::PercentSign)) => {
                figure(value, CellUnit::Sign(Unit::Percent))
            }
            Some(Content::Number(value, Shown::BasisPoints)) => {
                figure(value, CellUnit::Sign(Unit::BasisPoints))
            }
            Some(Content::Text(text)) if let Some(written) = number::parse(text) => {
                Some(written.into())
            }
            Some(Content::Text(text)) if number::is_missing(text) && !text.starts_with('#') => None,
            Some(_) => return Err(self.refuse_number(row, column, wanted)),
        })
    }

    /// From a number, which the header may say is months, or from a tenor such as 3M.
    pub fn years(&self, row: u32, column: &Column) -> Result<Option<f64>> {
        const WANTED: &str = "years from 0 to 1,000, such as 2.5, or a tenor such as 3M";
        let written = self
            .text(row, column)
            .filter(|text| text.len() < 20 && !text.starts_with('-'));
        let fraction = |text: &str| {
            text.split_once('/').and_then(|(top, bottom)| {
                Some(top.parse::<f64>().ok()? / bottom.parse::<f64>().ok()?)
            })
        };
        let problem = || {
            format!(
                "the unit in the header {} is not known. Give years or months.",
                quoted(&column.header)
            )
        };
        let per_year = tenor::units_per_year(&column.header)
            .ok_or_else(|| self.place.refuse("bad-table", problem()))?;
        let years =
            match written.and_then(|text| tenor::named_in(&text).or_else(|| fraction(&text))) {
                Some(years) => Some(years),
                None => match self.figure(row, column, WANTED)? {
                    Some(figure) if figure.cell_unit != CellUnit::Unstated => Some(f64::NAN),
                    figure => figure.map(|figure| figure.value / per_year),
                },
            };
        if years.is_some_and(|years| !(0.0..=1000.0).contains(&years)) {
            Err(self.refuse_number(row, column, WANTED))
        } else {
            Ok(years)
        }
    }

    /// Sums of money. 1,250 is a thousand and more unless its column uses the comma for decimals.
    pub fn amounts(
        &self,
        rows: &[u32],
        column: &Column,
        decimal_comma_likely: bool,
    ) -> Result<Vec<Option<f64>>> {
        const WANTED: &str = "an amount such as 1250.50";
        let figure = |row: &u32| match self.grid.get(*row, column.index) {
            Some(Content::Text(text))
                if let Some(written) =
                    number::parse(text.replace(number::CURRENCY_SIGNS, "").trim()) =>
            {
                Ok(Some(written.into()))
            }
            // A dash is nothing, but NaN is an amount that went wrong.
            Some(Content::Text(text)) if text.contains(char::is_alphabetic) => {
                Err(self.refuse_number(*row, column, WANTED))
            }
            _ => self.figure(*row, column, WANTED),
        };
        let figures: Vec<Option<Figure>> = rows.iter().map(figure).collect::<Result<_>>()?;
        let [point, comma] = [b'.', b','].map(|mark| {
            figures
                .iter()
                .flatten()
                .any(|figure| figure.separator == Separator::Decimal(mark))
        });
        let amount = |(row, figure): (&u32, &Option<Figure>)| {
            let Some(figure) = figure else {
                return Ok(None);
            };
            let groups = match figure.separator {
                _ if figure.cell_unit != CellUnit::Unstated || figure.value.abs() > 1e18 => {
                    return Err(self.refuse_number(*row, column, WANTED));
                }
                Separator::Ambiguous(mark) if point != comma => (mark == b',') == point,
                Separator::Ambiguous(mark) if !decimal_comma_likely && !comma => mark == b',',
                Separator::Ambiguous(_) => {
                    return Err(self.refuse_number(
                        *row,
                        column,
                        "it without a thousands mark, or with two or four decimals",
                    ));
                }
                _ => false,
            };
            Ok(Some(if groups {
                (figure.value * 1000.0).round()
            } else {
                figure.value
            }))
        };
        rows.iter().zip(&figures).map(amount).collect()
    }

    /// Rates as decimals. The unit of bare numbers is `given`, or the header's, or else judged by
    /// `by_size`, which
    /// also says whether that is a guess.
    pub fn rates(
        &self,
        rows: &[u32],
        column: &Column,
        given: Option<Unit>,
        by_size: fn(&[f64]) -> (Unit, bool),
        origin: &mut Origin,
    ) -> Result<Vec<Option<f64>>> {
        let figures = rows
            .iter()
            .map(|row| self.figure(*row, column, "a rate such as 3.1%"))
            .collect::<Result<Vec<_>>>()?;
        let with = |wanted: fn(CellUnit) -> bool| {
            figures
                .iter()
                .flatten()
                .filter(|figure| wanted(figure.cell_unit))
                .map(|figure| figure.value)
                .collect::<Vec<_>>()
        };
        let bare = with(|cell_unit| cell_unit == CellUnit::Unstated);
        // Beside cells with a percent format, a bare number is a decimal that has lost its format.
        let beside_formats = (with(|cell_unit| cell_unit == CellUnit::PercentFormat).len()
            > bare.len())
        .then_some(Unit::Decimal);
        let stated = beside_formats
            .or(given)
            .or_else(|| unit::in_header(&column.header));
        let noted = || {
            self.notes
                .iter()
                .find_map(|note| unit::in_note(note))
                .filter(|unit| *unit == Unit::Percent)
        };
        let (sized, guessed) = by_size(&bare);
        let unit = stated
            .or_else(|| noted().filter(|_| guessed))
            .unwrap_or(sized);
        let largest = bare.iter().copied().fold(0.0, |largest: f64, value| {
            if value.abs() > largest.abs() {
                value
            } else {
                largest
            }
        });
        let looks_decimal = unit == Unit::Percent
            && largest.abs() < 0.1
            && bare
                .iter()
                .any(|value| unit::decimal_places(*value).is_none_or(|places| places > 3));
        if largest != 0.0
            && given.is_none()
            && (stated.is_none() && noted().is_none() && guessed || looks_decimal)
        {
            let (header, file) = (
                quoted(&column.header),
                origin.get(Origin::FILE).unwrap_or_default(),
            );
            let message = format!(
                "In the column {header} of {file}, {largest} was taken as {}. \
                 To be sure, write the % sign in its cells.",
                percent(unit.to_decimal(largest))
            );
            origin.warn("unit-assumed", message);
        }
        let rate = |(row, figure): (&u32, &Option<Figure>)| match figure
            .map(|figure| figure.decimal(unit))
        {
            Some(rate) if !(-0.5..=5.0).contains(&rate) => {
                Err(self.refuse_number(*row, column, "a rate from -50% to 500%, with its % sign"))
            }
            rate => Ok(rate),
        };
        rows.iter().zip(&figures).map(rate).collect()
    }
}

pub fn size_of_market_rates(values: &[f64]) -> (Unit, bool) {
    let (largest, median) = (
        values.iter().fold(0.0, |a, b| b.abs().max(a)),
        stats::median(values.iter().map(|value| value.abs())),
    );
    match () {
        () if largest > 1.0 && median < 30.0 => (Unit::Percent, false),
        () if median >= 100.0 => (Unit::BasisPoints, true),
        () if largest > 0.3 || stats::min(values) < -0.02 => (Unit::Percent, true),
        () => (Unit::Decimal, true),
    }
}

/// For columns that are documented as decimals.
pub fn size_of_terms(values: &[f64]) -> (Unit, bool) {
    if values.iter().any(|value| value.abs() > 0.3) {
        (Unit::Percent, true)
    } else {
        (Unit::Decimal, false)
    }
}
