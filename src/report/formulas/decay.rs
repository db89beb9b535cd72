//! Integrals of exponential decay as Excel can hold them.
//!
//! Excel has no EXPM1, so each has a series for a small x.

use crate::math::decay;
use crate::report::common::or_words;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Row, Sheet};

/// With these cut-offs both branches keep a relative error under 1e-12.
const SHORT_SERIES_BELOW: f64 = 0.001;
const LONG_SERIES_BELOW: f64 = 0.1;
const LONG_SERIES_TERMS: usize = 9;

pub const DECAY_HEADERS: [&str; 2] = ["x = α × time", "B (years)"];

/// The cells of the cut-offs below which a series is used.
pub struct Decay {
    short_below: Cell,
    long_below: Cell,
}

/// The cells of x = α × time and of B = (1 − exp(−x))/α, for a speed α.
pub struct DecayCells {
    pub x: Cell,
    pub b: Cell,
}

impl Decay {
    pub fn write(sheet: &mut Sheet) -> Self {
        let short_below = sheet.constant(
            "Series for B below",
            SHORT_SERIES_BELOW,
            Kind::General,
            "For |speed × time| below this, a series replaces a quotient that would lose digits",
        );
        let long_below = sheet.constant(
            "Series for the yield below",
            LONG_SERIES_BELOW,
            Kind::General,
            "The same for the drift and variance factors, which lose them sooner",
        );
        Self {
            short_below,
            long_below,
        }
    }

    /// Writes the cells of `DECAY_HEADERS`.
    pub fn write_b(&self, row: &mut Row, speed: &Cell, years: &Cell) -> DecayCells {
        let x = row.formula(speed * years, Kind::Factor);
        let b = row.formula(years * self.average(&x), Kind::Factor);
        DecayCells { x, b }
    }

    /// Does the same for a time so long that B may overflow, and then gives words.
    pub fn write_guarded_b(&self, row: &mut Row, speed: &Cell, years: Expr) -> DecayCells {
        let x = row.formula(speed * &years, Kind::Factor);
        let b = row.formula(or_words(years * self.average(&x)), Kind::Factor);
        DecayCells { x, b }
    }

    /// Returns (1 − exp(−x))/x.
    pub fn average(&self, x: &Cell) -> Expr {
        let series = 1.0 - x / 2.0 + power(x, 2.0) / 6.0 - power(x, 3.0) / 24.0;
        if_(less(abs(x), &self.short_below), series, (1.0 - exp(-x)) / x)
    }

    /// Returns (x − 1 + exp(−x))/x².
    pub fn drift(&self, x: &Cell) -> Expr {
        let closed_form = (x - 1.0 + exp(-x)) / power(x, 2.0);
        self.near_zero(x, decay::drift_coefficient, closed_form)
    }

    /// Returns (x − 3/2 + 2 exp(−x) − exp(−2x)/2)/x³.
    pub fn variance(&self, x: &Cell) -> Expr {
        let closed_form = (x - 1.5 + 2.0 * exp(-x) - exp(-2.0 * x) / 2.0) / power(x, 3.0);
        self.near_zero(x, decay::variance_coefficient, closed_form)
    }

    /// Returns the closed form, or its series where x is small.
    ///
    /// `coefficient` gives the numerator and the denominator of the coefficient of (−x)ⁿ.
    pub fn near_zero(
        &self,
        x: &Cell,
        coefficient: fn(usize) -> (f64, f64),
        closed_form: Expr,
    ) -> Expr {
        let fraction = |n: usize| {
            let (numerator, denominator) = coefficient(n);
            Expr::from(numerator) / denominator
        };
        let mut series = fraction(LONG_SERIES_TERMS - 1);
        for n in (0..LONG_SERIES_TERMS - 1).rev() {
            series = fraction(n) - x * series;
        }
        if_(less(abs(x), &self.long_below), series, closed_form)
    }
}
