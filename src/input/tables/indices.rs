//! A table of total-return indices, with their volatilities, risk premiums and correlations.

use super::reader::{Column, Field, Table, small_table};
use super::source::TableFile;
use crate::error::{Error, Result, Warning};
use crate::input::file::Source;
use crate::input::file::file_name;
use crate::input::origin::Origin;
use crate::input::text::unit::Unit;
use crate::math::correlation::{self, Matrix};
use crate::simulation::{Index, Indices};
use crate::words::{quoted, tidy};

const NAME: Field = Field::new("name", "name|index|index name|asset|asset class");
const VOLATILITY: Field = Field::new("volatility", "volatility|vol|sigma");
const PREMIUM: Field = Field::new("risk-premium", "risk premium|premium|excess return");
const RATE: Field = Field::new(
    "rate",
    "rate|rates|interest rate|interest rates|rate correlation",
);
const FIELDS: &[Field] = &[NAME, VOLATILITY, PREMIUM, RATE];

const HIGHEST_VOLATILITY: f64 = 2.0;
const HIGHEST_PREMIUM: f64 = 0.5;
/// A repaired matrix is shown to four places, and must stay valid when it is typed in.
const ROUNDING: f64 = 5e-5;

pub fn read(file: &TableFile) -> Result<(Indices, Vec<Warning>)> {
    let mut source = Source::open(&file.path)?;
    let table = small_table(
        &mut source,
        &file.options,
        (FIELDS, &[VOLATILITY]),
        "indices",
    )?;
    let columns = match &table {
        Some(table) => table.column(&NAME)?.zip(table.column(&VOLATILITY)?),
        None => None,
    };
    let Some((table, (names, volatilities))) = table.as_ref().zip(columns) else {
        let problem = "no indices were found. They need the columns name, volatility, risk premium \
            and rate, and a column of correlations for each index.";
        return Err(source.place.refuse("bad-table", problem));
    };
    if table.rows.len() > Indices::MOST {
        let problem = format!(
            "the table is past the limit of {} indices. Leave some out.",
            Indices::MOST
        );
        return Err(table.place.refuse("limit", problem));
    }

    let mut origin = Origin::default();
    origin.add(Origin::FILE, file_name(&file.path));
    let premiums = table.column(&PREMIUM)?;
    let list = read_indices(
        table,
        (names, volatilities, premiums),
        file.options.unit,
        &mut origin,
    )?;
    let of_index = |index: &Index| {
        table
            .columns
            .iter()
            .find(|column| column_name(&column.header) == index.name)
    };
    let columns: Vec<Option<&Column>> = [table.column(&RATE)?]
        .into_iter()
        .chain(list.iter().map(of_index))
        .collect();
    let correlations = read_correlations(table, &list, &columns)?;

    let used = [Some(names), Some(volatilities), premiums]
        .into_iter()
        .chain(columns)
        .flatten();
    table
        .column_use(used.map(|column| (NAME.name, column)))
        .warn_of_left_out(&mut origin);
    Ok((Indices { list, correlations }, origin.warnings()))
}

/// Gives the name as it stands after `index_` in a file or a workbook.
fn column_name(text: &str) -> String {
    let lower = tidy(text, 60).to_lowercase();
    let words = lower.split(|letter: char| !letter.is_alphanumeric());
    words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_")
}

fn read_indices(
    table: &Table,
    (names, volatilities, premiums): (&Column, &Column, Option<&Column>),
    unit: Option<Unit>,
    origin: &mut Origin,
) -> Result<Vec<Index>> {
    let mut rates = |column: &Column, largest_decimal: f64| {
        let by_size =
            |values: &[f64]| match values.iter().any(|value| value.abs() > largest_decimal) {
                true => (Unit::Percent, true),
                false => (Unit::Decimal, false),
            };
        table.rates(&table.rows, column, unit, by_size, origin)
    };
    let volatility_of = rates(volatilities, 1.0)?;
    let premium_of = premiums.map(|column| rates(column, 0.2)).transpose()?;

    let mut list: Vec<Index> = Vec::new();
    for (position, &row) in table.rows.iter().enumerate() {
        let name = column_name(&table.text(row, names).unwrap_or_default());
        if name.is_empty() || name == RATE.name || list.iter().any(|index| index.name == name) {
            let problem = "each index needs a name of its own, such as equity. Give it one.";
            return Err(table.cell(row, names).refuse("bad-table", problem));
        }
        let Some(volatility @ 0.0..=HIGHEST_VOLATILITY) = volatility_of[position] else {
            return Err(table.refuse_number(row, volatilities, "a volatility such as 20%"));
        };
        let risk_premium = premium_of
            .as_ref()
            .and_then(|all| all[position])
            .unwrap_or(0.0);
        if let Some(column) = premiums.filter(|_| risk_premium.abs() > HIGHEST_PREMIUM) {
            return Err(table.refuse_number(row, column, "a risk premium such as 4%"));
        }
        list.push(Index {
            name,
            volatility,
            risk_premium,
        });
    }
    Ok(list)
}

/// `columns` has the rate's, and then each index's. One triangle of the matrix is enough.
fn read_correlations(table: &Table, list: &[Index], columns: &[Option<&Column>]) -> Result<Matrix> {
    const WANTED: &str = "a correlation from -1 to 1";
    let name = |position: usize| {
        position
            .checked_sub(1)
            .map_or(RATE.name, |index| &list[index].name)
    };
    let cell = |row: usize, column: usize| -> Result<Option<f64>> {
        let Some((row, column)) = row
            .checked_sub(1)
            .map(|index| table.rows[index])
            .zip(columns[column])
        else {
            return Ok(None);
        };
        let unit = table.stated_unit(column, None).unwrap_or(Unit::Decimal);
        match table
            .figure(row, column, WANTED)?
            .map(|figure| figure.decimal(unit))
        {
            Some(value) if value.abs() > 1.0 => Err(table.refuse_number(row, column, WANTED)),
            value => Ok(value),
        }
    };
    let entry = |row: usize, column: usize| {
        let pair = || format!("{} with {}", quoted(name(row)), quoted(name(column)));
        let diagonal = (row == column).then_some(1.0);
        let given: Vec<f64> = [cell(row, column)?, cell(column, row)?, diagonal]
            .into_iter()
            .flatten()
            .collect();
        let problem = match given[..] {
            [] => format!(
                "the correlation of {} is missing. Give it under a column of that name, or 0 for none.",
                pair()
            ),
            [first, ..] if given.iter().all(|other| (other - first).abs() < 1e-9) => {
                return Ok(first);
            }
            _ if row == column => format!("the correlation of {} must be 1. Correct it.", pair()),
            _ => format!(
                "the correlation of {} is given twice, and differs. Keep one.",
                pair()
            ),
        };
        Err(table.place.refuse("bad-correlations", problem))
    };

    let size = columns.len();
    let rows = (0..size).map(|row| (0..size).map(|column| entry(row, column)).collect());
    let matrix: Matrix = rows.collect::<Result<_>>()?;
    match correlation::is_valid(&matrix) {
        true => Ok(matrix),
        false => Err(refuse_invalid(table, list, &matrix)),
    }
}

fn refuse_invalid(table: &Table, list: &[Index], matrix: &Matrix) -> Error {
    let names = list.iter().map(|index| index.name.as_str());
    let mut lines = format!("name,rate,{}", names.collect::<Vec<_>>().join(","));
    let nearest = correlation::nearest(matrix, ROUNDING * matrix.len() as f64);
    for (index, row) in list.iter().zip(&nearest[1..]) {
        let cells: Vec<String> = row.iter().map(|value| format!("{value:.4}")).collect();
        lines += &format!("\n{},{}", index.name, cells.join(","));
    }
    let problem = format!(
        "no returns can have these correlations together, as their matrix has a negative \
         eigenvalue. Correct them. The nearest valid ones are:\n{lines}"
    );
    table.place.refuse("bad-correlations", problem)
}
