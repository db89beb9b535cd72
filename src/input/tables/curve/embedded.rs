//! Reads the curve of one of our own workbooks, whose layout leaves nothing to guess.

use super::fields::{self, MATURITY};
use super::{convention, rows, sense};
use crate::error::Result;
use crate::input::origin::Origin;
use crate::input::statement::Statement;
use crate::input::tables::curve_reading::CurveReading;
use crate::input::tables::eiopa;
use crate::input::tables::reader::{ColumnUse, Table, size_of_market_rates};

/// `given` is what the workbook's settings say of the quotes.
pub fn read_embedded(table: &Table, given: Statement, mut origin: Origin) -> Result<CurveReading> {
    let mut table = table.clone();
    table.rows = (table.rows.iter().copied())
        .filter(|row| !table.is_note(*row))
        .collect();
    let [maturity, rate, ..] = &table.columns[..] else {
        return Err(rows::refuse_empty(&table));
    };
    let extras = [
        MATURITY,
        fields::WEIGHT,
        fields::VOLATILITY,
        fields::WITH_VA,
    ];
    if extras.iter().any(|field| fields::holds(rate, field)) {
        return Err(rows::refuse_empty(&table));
    }

    let rates = table.rates(&table.rows, rate, None, size_of_market_rates, &mut origin)?;
    let years: Vec<Option<f64>> = (table.rows.iter())
        .map(|row| table.years(*row, maturity))
        .collect::<Result<_>>()?;
    let rows = rows::assemble(&table, (maturity, &years), (rate, &rates), &mut origin)?;
    sense::warn_of_spikes(&rows.quotes, &mut origin);

    let statement = Statement::of([&rate.header, &maturity.header]);
    let published = eiopa::recorded(&origin, rows.with_va);
    let published_name = published.as_ref().and(origin.get(Origin::SERIES));
    Ok(CurveReading {
        named_currency: published_name.and_then(eiopa::currency_of),
        published,
        quoting: convention::settle(statement, given, &table.place, &mut origin)?,
        quotes: rows.quotes,
        places: rows.places,
        discount_factors: None,
        columns: ColumnUse::default(),
        origin,
        file: table.place.clone(),
    })
}
