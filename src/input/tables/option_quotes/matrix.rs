//! A matrix of volatilities: swaptions by expiry and tenor, or caps by maturity and strike.

use super::axes::Axes;
use super::quote::{
    MOST_QUOTES, cap_or_floor_in_captions, captions, line, warn_of_yearly_payments,
};
use super::volatility::{self, VolatilityKind};
use crate::error::{Place, Result};
use crate::input::origin::Origin;
use crate::input::tables::instruments::{InstrumentReading, Line, Quoted};
use crate::input::tables::reader::{Column, ColumnUse, Table, TableOptions};
use crate::input::text::unit::{self, Unit};
use crate::input::text::words::mentions;
use crate::input::text::{cell, number, tenor};

use crate::words::{counted, percent, quoted};
use crate::xlsx::{Content, Grid, Shown};
use std::rc::Rc;

/// A matrix starts within this many rows and columns of a sheet's corner.
const SEARCHED_ROWS: u32 = 400;
const SEARCHED_COLUMNS: u32 = 100;
/// No swap or option is longer than this many years.
const LONGEST_TERM: f64 = 100.0;

/// A block of numbers with a term at the start of each row, under a row of terms or strikes.
pub struct Matrix {
    /// Its first column holds the rows' terms, and the others' headers are the columns' labels.
    pub table: Table,
    header_row: u32,
}

/// The term in a cell of an axis: a tenor such as 6M, or a bare number of years.
fn term(content: Content) -> Option<f64> {
    let years = match content {
        Content::Text(text)
            if tenor::is_bare(text) || text.len() < 12 && number::parse(text).is_none() =>
        {
            tenor::named_in(text)?
        }
        Content::Text(text) => {
            number::parse(text)
                .filter(|number| number.unit.is_none())?
                .value
        }
        Content::Number(number, shown) => (shown == Shown::Plain).then_some(number)?,
    };
    (years > 0.0).then_some(years)
}

fn is_code(content: Content) -> bool {
    !cell::is_number(content) && term(content).is_some()
}

fn is_at_the_money(content: Content) -> bool {
    matches!(content, Content::Text(text) if mentions(text, "atm atmf") && !mentions(text, "strike rate"))
}

/// Every matrix of a sheet that may hold volatilities.
pub fn find(grid: &Rc<Grid>, place: &Place) -> Result<Vec<Matrix>> {
    let mut matrices: Vec<Matrix> = Vec::new();
    for (column, entries) in grid
        .columns()
        .take_while(|(index, _)| *index < SEARCHED_COLUMNS)
    {
        let rows = entries
            .iter()
            .map(|entry| entry.row)
            .take_while(|row| *row < SEARCHED_ROWS);
        for row in rows.filter(|row| *row > 0) {
            if !matrices.iter().any(|matrix| matrix.covers(row, column)) {
                matrices.extend(Matrix::starting_at(grid, place, row, column)?);
            }
        }
    }

    // Workbooks put the forward swap rates or the premiums beside the volatilities.
    matrices.retain(|matrix| {
        let title = matrix.table.title.as_deref().unwrap_or_default();
        let says_otherwise = mentions(
            title,
            "premium premiums premia price prices forward forwards strikes rates",
        );
        !says_otherwise || mentions(title, "vol vols volatility volatilities")
    });
    Ok(matrices)
}

impl Matrix {
    /// The matrix whose first row's term stands in this cell.
    fn starting_at(
        grid: &Rc<Grid>,
        place: &Place,
        first_row: u32,
        side: u32,
    ) -> Result<Option<Self>> {
        let header_row = first_row - 1;
        let term_at = |row: u32, column: u32| term(grid.get(row, column)?);
        // A number in the corner makes this a row of data, and not a header.
        if grid
            .get(header_row, side)
            .is_some_and(|corner| term(corner).is_some() || cell::is_number(corner))
        {
            return Ok(None);
        }

        let is_label = |content: Content| {
            term(content).is_some() || cell::is_number(content) || is_at_the_money(content)
        };
        let labels = (side + 1..).map_while(|index| {
            let content = grid
                .get(header_row, index)
                .filter(|content| is_label(*content))?;
            Some(Column::new(index, content.describe()))
        });
        let corner = grid
            .get(header_row, side)
            .map(Content::describe)
            .unwrap_or_default();
        let columns: Vec<Column> = [Column::new(side, corner)]
            .into_iter()
            .chain(labels)
            .collect();
        let terms: Vec<f64> = (first_row..)
            .map_while(|row| term_at(row, side))
            .take(MOST_QUOTES)
            .collect();

        let has_a_number = columns[1..].iter().any(|column| {
            grid.get(first_row, column.index)
                .is_some_and(cell::is_number)
        });
        if columns.len() < 3
            || terms.len() < 2
            || !has_a_number
            || !terms.is_sorted_by(|a, b| a < b)
        {
            return Ok(None);
        }

        let span = side.saturating_sub(1)..=columns[columns.len() - 1].index;
        let last_row = first_row + terms.len() as u32 - 1;
        let mut table = Table::new(grid, place, columns, first_row..=last_row)?;
        // The lines above belong to it, back to the last row of numbers.
        for row in (header_row.saturating_sub(8)..header_row).rev() {
            let cells: Vec<Content> = span
                .clone()
                .filter_map(|column| grid.get(row, column))
                .collect();
            if cells
                .iter()
                .filter(|content| cell::is_number(**content))
                .count()
                > 1
            {
                break;
            }
            table.notes.extend(cells.into_iter().map(Content::describe));
        }
        table.title = (!table.notes.is_empty()).then(|| table.notes.join(" "));
        Ok(Some(Self { table, header_row }))
    }

    fn covers(&self, row: u32, column: u32) -> bool {
        let table = &self.table;
        (self.header_row..=table.rows[table.rows.len() - 1]).contains(&row)
            && (table.columns[0].index..=table.columns[table.columns.len() - 1].index)
                .contains(&column)
    }

    fn label(&self, column: &Column) -> Option<Content<'_>> {
        self.table.content(self.header_row, column)
    }

    pub fn has_tenor_codes(&self) -> bool {
        let table = &self.table;
        let side = table.content(table.rows[0], &table.columns[0]);
        side.is_some_and(is_code) && self.label(&table.columns[1]).is_some_and(is_code)
    }

    pub fn read(&self, options: &TableOptions, mut origin: Origin) -> Result<InstrumentReading> {
        let table = &self.table;
        if table.rows.len() * (table.columns.len() - 1) > MOST_QUOTES {
            return Err(table.place.refuse(
                "limit",
                "the matrix is past the limit of 100,000 quotes. Keep fewer.",
            ));
        }
        self.check_nothing_follows()?;
        let side = self.side_terms()?;
        let cap_or_floor = cap_or_floor_in_captions(table);
        let axes = match cap_or_floor {
            Some(kind) => Axes::Caps {
                kind,
                strikes: self.strikes()?,
            },
            None => {
                let top = self.top_terms()?;
                Axes::Swaptions {
                    expiries_are_rows: self.expiries_are_rows(&side, &top, options)?,
                    top,
                }
            }
        };
        let unit = self.unit(options, &mut origin)?;

        let mut lines: Vec<Line> = Vec::new();
        for (row, term) in table.rows.iter().copied().zip(side) {
            for (index, column) in table.columns[1..].iter().enumerate() {
                let Some(figure) = table.figure(row, column, volatility::WANTED)? else {
                    continue;
                };
                let volatility = figure.decimal(unit);
                if !volatility::is_plausible(volatility) {
                    return Err(table.refuse_number(row, column, volatility::WANTED));
                }
                let place = table.cell(row, column);
                let instrument = axes.instrument(term, index, options.frequency, &place)?;
                lines.push(line(instrument, Quoted::Volatility(volatility), place));
            }
        }

        if options.frequency.is_none() {
            warn_of_yearly_payments(
                lines.iter().map(|line| line.instrument.id.as_str()),
                &mut origin,
            );
        }
        origin.add(
            "Layout",
            format!(
                "A matrix of {}, {}.",
                counted(lines.len(), "quote"),
                axes.description()
            ),
        );
        let mut columns = ColumnUse::default();
        let orientation = options
            .columns
            .iter()
            .find(|choice| choice.field == "expiry");
        columns
            .used
            .extend(orientation.map(|choice| ("expiry", choice.header.clone())));
        Ok(InstrumentReading {
            lines,
            columns,
            origin,
        })
    }

    /// A mistyped term would otherwise end the matrix early, and lose the rest without a word.
    fn check_nothing_follows(&self) -> Result<()> {
        let table = &self.table;
        let last_column = &table.columns[table.columns.len() - 1];
        let below = table.rows[table.rows.len() - 1] + 1;
        let is_number_at =
            |row: u32, column: u32| table.grid.get(row, column).is_some_and(cell::is_number);

        let beside = last_column.index + 1;
        let stray = if table.rows.iter().all(|row| is_number_at(*row, beside)) {
            table.grid.address(self.header_row, beside)
        } else if table.columns[1..]
            .iter()
            .all(|column| is_number_at(below, column.index))
        {
            table.address(below, &table.columns[0])
        } else {
            return Ok(());
        };
        let problem = "the matrix goes on here, but this is no term such as 6M or 10Y. Correct it, \
                       or set its numbers apart by an empty row or column.";
        Err(table.place.cell(stray).refuse("bad-table", problem))
    }

    /// Bare numbers are years, unless the corner or a caption says months.
    fn bare_units_per_year(&self) -> f64 {
        let mut texts = [self.table.columns[0].header.as_str()]
            .into_iter()
            .chain(captions(&self.table));
        if texts.any(|text| mentions(text, "months") && !mentions(text, "years")) {
            12.0
        } else {
            1.0
        }
    }

    fn axis_term(&self, row: u32, column: &Column) -> Result<f64> {
        let content = self.table.content(row, column);
        let per_year = if content.is_some_and(is_code) {
            1.0
        } else {
            self.bare_units_per_year()
        };
        let years = content.and_then(term).map(|count| count / per_year);
        years.filter(|years| *years <= LONGEST_TERM).ok_or_else(|| {
            let wanted = "a term with its unit, such as 6M or 10Y. For caps by strike, write a title that says caps";
            self.table.refuse_number(row, column, wanted)
        })
    }

    fn side_terms(&self) -> Result<Vec<f64>> {
        let table = &self.table;
        table
            .rows
            .iter()
            .map(|row| self.axis_term(*row, &table.columns[0]))
            .collect()
    }

    fn top_terms(&self) -> Result<Vec<f64>> {
        let columns = &self.table.columns[1..];
        let terms: Vec<f64> = columns
            .iter()
            .map(|column| self.axis_term(self.header_row, column))
            .collect::<Result<_>>()?;
        match terms.windows(2).position(|pair| pair[0] >= pair[1]) {
            Some(at) => Err(self.table.refuse_number(
                self.header_row,
                &columns[at + 1],
                "terms that rise from left to right",
            )),
            None => Ok(terms),
        }
    }

    /// The strike of each column, which is NaN at the money.
    fn strikes(&self) -> Result<Vec<f64>> {
        let table = &self.table;
        let columns = &table.columns[1..];
        let figure = |column: &Column| match self.label(column) {
            Some(content) if is_at_the_money(content) => Ok(None),
            _ => table.figure(self.header_row, column, "a strike such as 3%, or ATM"),
        };
        let figures: Vec<_> = columns.iter().map(figure).collect::<Result<_>>()?;

        let is_percent = figures
            .iter()
            .flatten()
            .any(|figure| figure.unit.is_none() && figure.value.abs() > 0.3);
        let bare = if is_percent {
            Unit::Percent
        } else {
            Unit::Decimal
        };
        let mut strikes = Vec::new();
        for (column, figure) in columns.iter().zip(figures) {
            // A strike in basis points is a distance from the money, which no curve is here to settle.
            if figure.is_some_and(|figure| {
                figure.unit == Some(Unit::BasisPoints) || figure.decimal(bare).abs() > 0.2
            }) {
                return Err(table.refuse_number(
                    self.header_row,
                    column,
                    "the strike itself, such as 3%",
                ));
            }
            strikes.push(figure.map_or(f64::NAN, |figure| figure.decimal(bare)));
        }
        Ok(strikes)
    }

    /// Options start at days or months and swaps at a year, so the axis that starts under a year is
    /// the expiry. The corner's label is no guide, as it names either axis.
    fn expiries_are_rows(&self, side: &[f64], top: &[f64], options: &TableOptions) -> Result<bool> {
        let table = &self.table;
        let remedy = "Give --columns expiry=rows or --columns expiry=columns.";
        if let Some(choice) = options
            .columns
            .iter()
            .find(|choice| choice.field == "expiry")
        {
            return match choice.header.to_lowercase().as_str() {
                "rows" => Ok(true),
                "columns" => Ok(false),
                _ => {
                    let problem = format!(
                        "a matrix has no column {}. {remedy}",
                        quoted(&choice.header)
                    );
                    Err(table.place.refuse("no-such-column", problem))
                }
            };
        }
        if side[0].min(top[0]) < 1.0 && side[0] != top[0] {
            return Ok(side[0] < top[0]);
        }

        // A label above the row of terms, and clear of the corner, names that row.
        let above = |column: &Column| table.text(self.header_row.checked_sub(1)?, column);
        let label = table.columns[1..]
            .iter()
            .find_map(above)
            .unwrap_or_default();
        let names_swaps = mentions(&label, "tenor tenors swap underlying");
        let names_options = mentions(&label, "expiry expiries expiration option");
        if names_swaps != names_options {
            return Ok(names_swaps);
        }

        let problem = format!(
            "nothing shows whether the rows or the columns are the options' expiries. {remedy}"
        );
        Err(table
            .cell(self.header_row, &table.columns[0])
            .refuse("ambiguous-quotes", problem))
    }

    /// The unit of the bare numbers, decided from all of them.
    fn unit(&self, options: &TableOptions, origin: &mut Origin) -> Result<Unit> {
        let table = &self.table;
        let corner = &table.columns[0].header;
        let first = table.cell(table.rows[0], &table.columns[1]);
        let kind = VolatilityKind::stated(corner, table);
        if kind == Some(VolatilityKind::Lognormal) {
            return Err(volatility::refuse_lognormal(&first));
        }
        let in_captions = || captions(table).find_map(unit::in_note);
        if let Some(unit) = options
            .unit
            .or(unit::in_header(corner))
            .or_else(in_captions)
        {
            return Ok(unit);
        }

        let mut bare = Vec::new();
        for column in &table.columns[1..] {
            let figures = table
                .figures(&table.rows, column, volatility::WANTED)?
                .into_iter()
                .flatten();
            bare.extend(
                figures
                    .filter(|figure| figure.unit.is_none())
                    .map(|figure| figure.value),
            );
        }
        if kind.is_none()
            && let Some(doubt) = volatility::may_be_lognormal(&bare)
        {
            volatility::settle_doubt(&doubt, false, &first, origin)?;
        }

        let (unit, is_guess) = volatility::unit_by_size(&bare);
        if is_guess {
            let message = format!(
                "In the matrix of {}, {} was taken as a normal volatility of {}. To be sure, give \
                 its unit, as in FILE#unit=bp.",
                origin.get(Origin::FILE).unwrap_or_default(),
                bare[0],
                percent(unit.to_decimal(bare[0]))
            );
            origin.warn("unit-assumed", message);
        }
        Ok(unit)
    }
}
