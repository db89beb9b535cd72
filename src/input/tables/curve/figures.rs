//! What the columns of numbers beside the maturities hold: rates, discount factors or neither.

use super::fields::{self, DISCOUNT, RATE, RATE_WORDS, holds};
use super::maturities::{Axis, SAMPLE};
use super::{factors, wording};
use crate::input::tables::reader::{Column, Table, TableOptions};
use crate::input::text::cell;
use crate::words::folded;

/// Where no curve is named, a column of an earlier kind is taken before one of a later kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Holds {
    Rates,
    /// A discount rate is often a copy or an adjustment of the rate beside it.
    DiscountRates,
    DiscountFactors,
    /// A spread, a change or a count is the rate only if there is nothing else.
    Doubtful,
    Forwards,
    /// The maturities once more, as year fractions or days.
    Terms,
}

const FACTOR_WORDS: &str = "discount discounts df dfs disc discountfactor diskontfaktor \
    diskontfaktoren diskontierungsfaktor abzinsungsfaktor abzinsfaktor actualisation descuento \
    sconto disconteringsfactor deflator zcb";
const PRICE_WORDS: &str = "price prices factor factors prix preis kurs precio prezzo";
const DOUBTFUL_WORDS: &str = "shift spread change chg volume size count decimals index nr days \
    day months years accrual dv pv duration";

/// The columns that could be a curve, each with what it holds.
pub fn columns(table: &Table, axis: &Axis, options: &TableOptions) -> Vec<(Column, Holds)> {
    let is_chosen =
        |column: &Column| [Some(RATE.name), Some(DISCOUNT.name)].contains(&column.chosen_as);
    let any_is_chosen = table.columns.iter().any(is_chosen);
    let rows = &table.rows[..table.rows.len().min(SAMPLE)];

    (table.columns.iter())
        .filter(|column| is_chosen(column) || !any_is_chosen && !has_other_use(column))
        .filter(|column| !axis.has(column) && table.has_numbers(rows, column))
        .filter_map(|column| Some((column.clone(), judge(table, axis, column, options)?)))
        .collect()
}

fn has_other_use(column: &Column) -> bool {
    let others = [
        fields::WEIGHT,
        fields::VOLATILITY,
        fields::WITH_VA,
        fields::COMPOUNDING,
        fields::FREQUENCY,
    ];
    column.chosen_as.is_some()
        || others.iter().any(|field| holds(column, field))
        || holds(column, &fields::CURVE) && !column.is("curve")
        || column.mentions("date id")
}

fn judge(table: &Table, axis: &Axis, column: &Column, options: &TableOptions) -> Option<Holds> {
    match column.chosen_as {
        Some(name) if name == DISCOUNT.name => return Some(Holds::DiscountFactors),
        Some(_) if !wording::is_forward_header(&column.header) => return Some(Holds::Rates),
        _ => {}
    }
    let points = points(table, axis, column);
    let is_rate = column.mentions(RATE_WORDS);
    let has_unit = table.stated_unit(column, options.unit).is_some();
    let header = folded(&column.header);
    let is_formula = ["p(0", "p(t", "b(0", "d(0", "d(t", "v(t", "v(0", "z(0,"]
        .iter()
        .any(|start| header.starts_with(start));
    let is_price = column.mentions(PRICE_WORDS);

    Some(if wording::is_forward_header(&column.header) {
        Holds::Forwards
    } else if column.mentions(FACTOR_WORDS) {
        let is_discount_rate = column.mentions("rate rates yield taux tasa tipo tasso");
        if is_discount_rate && !is_price {
            Holds::DiscountRates
        } else {
            Holds::DiscountFactors
        }
    } else if is_formula && (!header.starts_with('z') || factors::could_be(&points)) {
        Holds::DiscountFactors
    } else if is_price {
        let is_of_zeros = column.mentions("zero zc") || options.is_discount_factors;
        if !is_of_zeros && !factors::could_be(&factors::per_unit(&points)) {
            return column.mentions("factor factors").then_some(Holds::Doubtful);
        }
        Holds::DiscountFactors
    } else if fields::is_any_maturity(column)
        || fields::is_year_fraction(column)
        || !has_unit && repeats_maturities(&points, is_rate)
    {
        Holds::Terms
    } else if !is_rate && !has_unit && factors::are_evident(&points) && table.columns.len() > 2 {
        // Their values are looked at again once the column is chosen.
        if has_rates_beside(table, column) {
            Holds::DiscountRates
        } else {
            Holds::Rates
        }
    } else if !is_rate && column.mentions(DOUBTFUL_WORDS) {
        Holds::Doubtful
    } else {
        Holds::Rates
    })
}

fn has_rates_beside(table: &Table, column: &Column) -> bool {
    (table.columns.iter()).any(|other| other.index != column.index && other.mentions(RATE_WORDS))
}

/// The maturities above 0 with the column's bare numbers, from the shortest.
fn points(table: &Table, axis: &Axis, column: &Column) -> Vec<(f64, f64)> {
    let point = |row: &u32| {
        let figure = table.figure(*row, column, "").ok()??;
        let years = axis.rough_years(table, *row).filter(|years| *years > 0.0)?;
        figure.unit.is_none().then_some((years, figure.value))
    };
    let mut points: Vec<(f64, f64)> = table.rows.iter().take(SAMPLE).filter_map(point).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points
}

/// Rates of 1, 2 and 3 percent for as many years make a fair example, so a column that is headed as
/// rates must follow the maturities further than that.
fn repeats_maturities(points: &[(f64, f64)], is_headed_as_rates: bool) -> bool {
    let follows = |per_year: f64| {
        let is_close =
            |(years, value): &(f64, f64)| (value / per_year - years).abs() <= 0.015 + 0.02 * years;
        points.iter().all(is_close)
    };
    let reach = if is_headed_as_rates { 7.0 } else { 0.5 };
    points.len() > 2
        && points[points.len() - 1].0 >= reach
        && [1.0, 12.0, 365.0].into_iter().any(follows)
}

/// Whether a column has numbers that are far too large for rates, as amounts of money are.
pub fn has_amounts(table: &Table, column: &Column) -> bool {
    let number = |row: &u32| cell::number_of(table.content(*row, column)?);
    let numbers = table.rows.iter().take(SAMPLE).filter_map(number);
    let (large, small): (Vec<f64>, Vec<f64>) = numbers.partition(|value| value.abs() > 5000.0);
    large.len() > small.len()
}
