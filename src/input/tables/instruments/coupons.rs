//! The coupons, whose unit is decided once for their column.

use super::fields::{CLEAN_PRICE, DIRTY_PRICE, Layout, PRICE};
use super::maturities::Maturity;
use super::names::{coupon_in, fractional_coupon};
use super::types::names_a_zero;
use crate::error::Result;
use crate::input::origin::Origin;
use crate::input::tables::reader::{Column, TableOptions};
use crate::input::text::unit::Unit;
use crate::math::stats;
use crate::words::{listed, percent, quoted};

/// Above this, a bare number is no decimal.
const LARGEST_DECIMAL: f64 = 0.3;
/// From here on, a bare number is as likely a low coupon in percent as a high one as a decimal.
const DOUBTFUL: f64 = 0.1;
/// The lowest coupon of the markets that quote in eighths of a percent.
const EIGHTH: f64 = 0.125;
/// Above this, a bare number was an amount or in basis points.
const LARGEST_COUPON: f64 = 0.5;

/// The coupon of each holding as a decimal. Without a column, it is the one in the bond's name.
pub fn read(
    layout: &Layout,
    holdings: &[(u32, Maturity)],
    options: &TableOptions,
    origin: &mut Origin,
) -> Result<Vec<Option<f64>>> {
    let table = layout.table;
    let Some(column) = layout.coupon else {
        let named = |(row, _): &(u32, Maturity)| in_name(layout, *row).filter(|_| !layout.is_own);
        let coupons: Vec<Option<f64>> = holdings.iter().map(named).collect();
        if coupons.iter().any(Option::is_some) {
            origin.add("Coupons", "Taken from the names of the bonds.");
        }
        return Ok(coupons);
    };

    let in_words = |row: u32| {
        let text = table.text(row, column)?;
        fractional_coupon(&text).or(names_a_zero(&text).then_some(0.0))
    };
    let rows = holdings.iter().map(|(row, _)| *row);
    let rows: Vec<u32> = rows.filter(|row| in_words(*row).is_none()).collect();
    let judge = |values: &[f64]| {
        let largest = values
            .iter()
            .fold(0.0, |largest, value| value.abs().max(largest));
        match unit_in_names(layout, &rows, column) {
            // Our own layout asks for the % sign, and says so where it is missing.
            _ if largest > LARGEST_DECIMAL && layout.is_own => (Unit::Percent, true),
            Some(unit) => (unit, false),
            None if largest > LARGEST_DECIMAL => (Unit::Percent, true),
            None if largest < DOUBTFUL => (Unit::Decimal, false),
            None => match unit_in_prices(layout, holdings, column) {
                Some(unit) => (unit, unit == Unit::Percent || largest >= EIGHTH),
                None => unit_of_doubtful(values, largest),
            },
        }
    };
    let rates = table.rates(&rows, column, options.unit, judge, origin)?;
    if options.unit.is_none() {
        check_sizes(layout, &rows, column, &rates, origin)?;
    }

    let coupon = |(row, _): &(u32, Maturity)| match rows.binary_search(row) {
        Ok(at) => rates[at].or_else(|| in_name(layout, *row).filter(|_| !layout.is_own)),
        Err(_) => in_words(*row),
    };
    Ok(holdings.iter().map(coupon).collect())
}

fn in_name(layout: &Layout, row: u32) -> Option<f64> {
    layout.names_of(row).find_map(|name| coupon_in(&name))
}

/// A number in the column that shows no unit and is not 0.
fn bare(layout: &Layout, row: u32, column: &Column) -> Option<f64> {
    let figure = layout.table.figure(row, column, "").ok()??;
    (figure.unit.is_none() && figure.value != 0.0).then_some(figure.value)
}

/// The one unit in which some coupons equal those in their bonds' names.
fn unit_in_names(layout: &Layout, rows: &[u32], column: &Column) -> Option<Unit> {
    let agrees = |unit: Unit| {
        rows.iter().any(|row| {
            let pair = bare(layout, *row, column).zip(in_name(layout, *row));
            pair.is_some_and(|(value, named)| (unit.to_decimal(value) / named - 1.0).abs() < 0.05)
        })
    };
    match (agrees(Unit::Percent), agrees(Unit::Decimal)) {
        (true, false) => Some(Unit::Percent),
        (false, true) => Some(Unit::Decimal),
        _ => None,
    }
}

/// A coupon of 0.25% gives a price at or below par, and one of 25% a price far above it.
fn unit_in_prices(layout: &Layout, holdings: &[(u32, Maturity)], column: &Column) -> Option<Unit> {
    let table = layout.table;
    let prices = [CLEAN_PRICE, PRICE, DIRTY_PRICE];
    let prices = prices
        .iter()
        .find_map(|field| table.preferred_column(field))?;
    let yields = |unit: Unit| -> Vec<f64> {
        let rough_yield = |(row, maturity): &(u32, Maturity)| {
            let price = bare(layout, *row, prices).filter(|price| *price > 10.0)? / 100.0;
            let coupon = unit.to_decimal(bare(layout, *row, column)?);
            Some((coupon + (1.0 - price) / maturity.years()) / ((1.0 + price) / 2.0))
        };
        holdings.iter().filter_map(rough_yield).collect()
    };
    let is_usual = |unit: Unit| {
        let yields = yields(unit);
        !yields.is_empty() && (-0.01..0.09).contains(&stats::median(yields.iter().copied()))
    };
    // A price near par suits both, as rates have been near 0 in some markets and 15% in others.
    let is_near_par = || stats::median(yields(Unit::Percent).iter().copied()) < 0.01;

    match (is_usual(Unit::Percent), is_usual(Unit::Decimal)) {
        (true, false) if !is_near_par() => Some(Unit::Percent),
        (false, true) => Some(Unit::Decimal),
        _ => None,
    }
}

/// Judges a column whose largest value is from 0.1 to 0.3.
fn unit_of_doubtful(values: &[f64], largest: f64) -> (Unit, bool) {
    let paying = || values.iter().copied().filter(|value| *value != 0.0);
    if stats::median(paying()) < DOUBTFUL {
        (Unit::Decimal, largest >= EIGHTH)
    } else if largest >= 0.2 || paying().all(|value| value == EIGHTH) {
        (Unit::Percent, true)
    } else {
        (Unit::Decimal, true)
    }
}

/// One cell may have been typed in another unit than its column.
fn check_sizes(
    layout: &Layout,
    rows: &[u32],
    column: &Column,
    rates: &[Option<f64>],
    origin: &mut Origin,
) -> Result<()> {
    let table = layout.table;
    let is_stated = table.stated_unit(column, None).is_some();
    let median = stats::median(rates.iter().flatten().copied().filter(|rate| *rate != 0.0));

    let mut odd = Vec::new();
    for (row, rate) in rows.iter().zip(rates) {
        let Some((value, rate)) = bare(layout, *row, column).zip(*rate) else {
            continue;
        };
        if rate > LARGEST_COUPON && !is_stated {
            let wanted = "a coupon with its % sign, such as 4.5%, or give --unit";
            return Err(table.refuse_number(*row, column, wanted));
        }
        // Coupons of 0.01% and 0.05% exist, but one of 0.035% was meant as 3.5%.
        let is_low = value != rate && value > 0.01 && value < DOUBTFUL && value != 0.05;
        let is_high = value == rate && value >= EIGHTH && value > 4.0 * median && !is_stated;
        if is_low || is_high {
            odd.push(format!(
                "{} ({})",
                quoted(&layout.label(*row)),
                percent(rate)
            ));
        }
    }

    if !odd.is_empty() {
        let message = format!(
            "These coupons may be in another unit than they were read in: {}. To be sure, write \
             the % sign in their cells.",
            listed(odd, 5)
        );
        origin.warn("unit-assumed", message);
    }
    Ok(())
}
