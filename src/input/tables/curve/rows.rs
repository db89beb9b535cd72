//! Puts a table's maturities and figures together as quotes, in order of maturity.

use super::fields::{VOLATILITY, WEIGHT, WITH_VA};
use crate::error::{Error, Place, Result};
use crate::input::origin::Origin;
use crate::input::tables::reader::{Column, Field, Table};
use crate::input::text::unit::Unit;
use crate::rates::Quote;
use crate::words::{listed, tenor_name};

const MOST_QUOTES: usize = 2000;

/// A column, with what each row of its table was read as.
pub type Read<'a> = (&'a Column, &'a [Option<f64>]);

pub struct Rows {
    pub quotes: Vec<Quote>,
    /// The row of each quote.
    pub rows: Vec<u32>,
    pub places: Vec<Place>,
    pub with_va: Vec<f64>,
}

pub fn refuse_empty(table: &Table) -> Error {
    let problem =
        "the table has no maturity with a rate. Enter them under the headers maturity and rate.";
    table.place.refuse("no-curve", problem)
}

pub fn assemble(
    table: &Table,
    (maturity, years): Read,
    (figure, values): Read,
    origin: &mut Origin,
) -> Result<Rows> {
    let weights = shares(table, &WEIGHT, origin)?;
    let volatilities = shares(table, &VOLATILITY, origin)?;
    let with_va = shares(table, &WITH_VA, origin)?;

    let (mut quoted, mut unquoted) = (Vec::new(), Vec::new());
    for (index, row) in table.rows.iter().copied().enumerate() {
        let address = table.address(row, figure);
        match (years[index], values[index]) {
            (Some(0.0), _) => origin.add(Origin::LEFT_OUT, format!("No term: {address}")),
            (Some(years), None) => unquoted.push(format!("{} ({address})", tenor_name(years))),
            (Some(maturity), Some(rate)) => {
                let quote = Quote {
                    maturity,
                    rate,
                    weight: weights[index],
                    volatility: volatilities[index],
                };
                quoted.push((quote, row));
            }
            (None, Some(_)) => {
                let wanted = "this rate's maturity, such as 10 or 10Y";
                return Err(table.refuse_number(row, maturity, wanted));
            }
            (None, None) => {}
        }
    }
    if !unquoted.is_empty() {
        let message = format!(
            "The curve lists maturities with no rate, and is built without them: {}.",
            listed(unquoted, 5)
        );
        origin.warn("quotes-missing", message);
    }

    quoted.sort_by(|a, b| a.0.maturity.total_cmp(&b.0.maturity));
    quoted.dedup_by(|a, b| a.0 == b.0);
    check_maturities(table, maturity, &quoted)?;
    let (quotes, rows): (Vec<Quote>, Vec<u32>) = quoted.into_iter().unzip();
    Ok(Rows {
        quotes,
        places: rows.iter().map(|row| table.cell(*row, figure)).collect(),
        rows,
        with_va: with_va.into_iter().flatten().collect(),
    })
}

fn check_maturities(table: &Table, maturity: &Column, quoted: &[(Quote, u32)]) -> Result<()> {
    let is_double = |pair: &&[(Quote, u32)]| pair[1].0.maturity - pair[0].0.maturity < 1e-6;
    if let Some(pair) = quoted.windows(2).find(is_double) {
        let other = table.address(pair[0].1, maturity);
        let problem = format!("this maturity is also in {other}, with other figures. Keep one.");
        Err((table.cell(pair[1].1, maturity)).refuse("duplicate-maturity", problem))
    } else if quoted.len() > MOST_QUOTES {
        let problem = "the curve is past the limit of 2,000 maturities. Keep fewer.";
        Err(table.place.refuse("limit", problem))
    } else if quoted.is_empty() {
        Err(refuse_empty(table))
    } else {
        Ok(())
    }
}

/// A column of weights or volatilities, which are percentages if any is above 1.
fn shares(table: &Table, field: &Field, origin: &mut Origin) -> Result<Vec<Option<f64>>> {
    let by_size = |values: &[f64]| match values.iter().any(|value| *value > 1.0) {
        true => (Unit::Percent, false),
        false => (Unit::Decimal, false),
    };
    match table.column(field)? {
        Some(column) => table.rates(&table.rows, column, None, by_size, origin),
        None => Ok(vec![None; table.rows.len()]),
    }
}
