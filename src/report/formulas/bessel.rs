//! The modified Bessel function I in live formulas.
//!
//! BESSELI takes only whole orders and overflows on real data, so the engine's two branches are
//! written out.

use crate::math::bessel::debye_polynomial;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Range, Row};

/// The series has this many terms, and is used below a radius of this size. Both it and Debye's
/// expansion, which is used from there on, are good to 1e-12.
pub const SERIES_TERMS: usize = 100;
const EXPANSION_TERMS: usize = 5;

/// Writes the radius, (order / radius)² and ln I(z) − z, and returns the last of these.
///
/// `terms` holds `SERIES_TERMS` whole numbers from 0.
pub fn write_scaled_log(row: &mut Row, order: &Cell, z: &Cell, terms: &Range) -> Cell {
    let radius = row.formula(sqrt(power(order, 2.0) + power(z, 2.0)), Kind::Statistic);
    let ratio_squared = row.formula(power(order / &radius, 2.0), Kind::Statistic);

    let series = by_series(order, z, terms);
    let expansion = by_expansion(order, z, &radius, &ratio_squared);
    let formula = if_(less(&radius, count(terms)), series, expansion);
    row.formula(formula, Kind::Statistic)
}

fn by_series(order: &Cell, z: &Cell, terms: &Range) -> Expr {
    // The order −1 gives the same as the order 1, and is the only one at which GAMMALN would meet
    // 0.
    let order = if_(greater(order, -1.0), order, 1.0);
    let log_terms =
        2.0 * terms * ln(z / 2.0) - gammaln(terms + 1.0) - gammaln(terms + &order + 1.0);
    ln(sumproduct(exp(log_terms))) + order * ln(z / 2.0) - z
}

fn by_expansion(order: &Cell, z: &Cell, radius: &Cell, ratio_squared: &Cell) -> Expr {
    let polynomial = |k: usize| {
        debye_polynomial(k)
            .iter()
            .rev()
            .map(|coefficient| Expr::from(*coefficient))
            .reduce(|sum, coefficient| coefficient + ratio_squared * sum)
    };
    let correction = (0..=EXPANSION_TERMS)
        .rev()
        .filter_map(polynomial)
        .reduce(|sum, term| term + sum / radius)
        .expect("the expansion has terms");

    power(order, 2.0) / (radius + z)
        + order * ln(z / (order + radius))
        + ln(correction / sqrt(2.0 * pi() * radius))
}
