//! A column of rates, whose unit is decided once.

use super::block::Table;
use super::column::Column;
use crate::error::Result;
use crate::input::origin::Origin;
use crate::input::text::unit::{self, Unit};
use crate::math::stats;
use crate::words::{percent, quoted};

impl Table {
    /// The unit that the user, the header or its row of units states for a column.
    pub fn stated_unit(&self, column: &Column, given: Option<Unit>) -> Option<Unit> {
        given.or_else(|| unit::in_header(&column.label()))
    }

    /// Rates as decimals. The unit of bare numbers is the stated one, or else judged `by_size`,
    /// which also says whether its answer is only a guess.
    pub fn rates(
        &self,
        rows: &[u32],
        column: &Column,
        given: Option<Unit>,
        by_size: impl Fn(&[f64]) -> (Unit, bool),
        origin: &mut Origin,
    ) -> Result<Vec<Option<f64>>> {
        let figures = self.figures(rows, column, "a rate such as 3.1%")?;
        let present = || figures.iter().flatten();
        let bare: Vec<f64> = present()
            .filter(|figure| figure.unit.is_none())
            .map(|figure| figure.value)
            .collect();

        // Beside cells with a percent format, a bare number is a decimal that has lost its format.
        let formatted = present().filter(|figure| figure.has_percent_format).count();
        let stated = if formatted > bare.len() {
            Some(Unit::Decimal)
        } else {
            self.stated_unit(column, given)
        };
        let in_notes = self.notes.iter().find_map(|note| unit::in_note(note));
        let noted = in_notes.filter(|unit| *unit == Unit::Percent);
        let (sized, is_guess) = by_size(&bare);
        let unit = stated.or(noted.filter(|_| is_guess)).unwrap_or(sized);

        let is_assumed = is_guess && stated.is_none() && noted.is_none();
        if given.is_none() && (is_assumed || unit == Unit::Percent && looks_decimal(&bare)) {
            warn_of_unit(&bare, unit, column, origin);
        }

        let mut rates = Vec::new();
        for (row, figure) in rows.iter().zip(&figures) {
            let rate = figure.map(|figure| figure.decimal(unit));
            if rate.is_some_and(|rate| !(-0.5..=5.0).contains(&rate)) {
                return Err(self.refuse_number(
                    *row,
                    column,
                    "a rate from -50% to 500%, with its % sign",
                ));
            }
            rates.push(rate);
        }
        Ok(rates)
    }
}

/// The value furthest from 0, with its sign.
fn largest(values: &[f64]) -> f64 {
    let further = |largest: f64, value: &f64| {
        if value.abs() > largest.abs() {
            *value
        } else {
            largest
        }
    };
    values.iter().fold(0.0, further)
}

/// Small values with many places are decimals, whatever the header says.
fn looks_decimal(values: &[f64]) -> bool {
    let has_many_places =
        |value: &f64| unit::decimal_places(*value).is_none_or(|places| places > 3);
    largest(values).abs() < 0.1 && values.iter().any(has_many_places)
}

fn warn_of_unit(values: &[f64], unit: Unit, column: &Column, origin: &mut Origin) {
    let largest = largest(values);
    if largest == 0.0 {
        return;
    }
    let message = format!(
        "In the column {} of {}, {largest} was taken as {}. To be sure, write the % sign in its cells.",
        quoted(&column.header),
        origin.get(Origin::FILE).unwrap_or_default(),
        percent(unit.to_decimal(largest))
    );
    origin.warn("unit-assumed", message);
}

pub fn size_of_market_rates(values: &[f64]) -> (Unit, bool) {
    let largest = largest(values).abs();
    let median = stats::median(values.iter().map(|value| value.abs()));
    if largest > 1.0 && median < 30.0 {
        (Unit::Percent, false)
    } else if median >= 100.0 {
        (Unit::BasisPoints, true)
    } else if largest > 0.3 || stats::min(values) < -0.02 {
        (Unit::Percent, true)
    } else {
        (Unit::Decimal, true)
    }
}

/// Judges a column that is documented as decimals, such as the strikes of options.
pub fn size_of_terms(values: &[f64]) -> (Unit, bool) {
    if largest(values).abs() > 0.3 {
        (Unit::Percent, true)
    } else {
        (Unit::Decimal, false)
    }
}
