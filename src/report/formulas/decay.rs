//! Integrals of exponential decay as Excel can hold them. It has no EXPM1, so each has a series for a small x.

use crate::math::decay;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Sheet};

/// With these cut-offs both branches keep a relative error under 1e-12.
const SHORT_SERIES_BELOW: f64 = 0.001;
const LONG_SERIES_BELOW: f64 = 0.1;
const LONG_SERIES_TERMS: usize = 9;

pub struct Decay {
    short_below: Cell,
    long_below: Cell,
}

impl Decay {
    pub fn write(sheet: &mut Sheet) -> Self {
        let short =
            "For |speed × time| below this, a series replaces a quotient that would lose digits";
        let long = "The same for the drift and variance factors, which lose them sooner";
        Self {
            short_below: sheet.constant(
                "Series for B below",
                SHORT_SERIES_BELOW,
                Kind::General,
                short,
            ),
            long_below: sheet.constant(
                "Series for the yield below",
                LONG_SERIES_BELOW,
                Kind::General,
                long,
            ),
        }
    }

    /// (1 − exp(−x))/x.
    pub fn average(&self, x: &Cell) -> Expr {
        let series = 1.0 - x / 2.0 + power(x, 2.0) / 6.0 - power(x, 3.0) / 24.0;
        if_(less(abs(x), &self.short_below), series, (1.0 - exp(-x)) / x)
    }

    /// (x − 1 + exp(−x))/x².
    pub fn drift(&self, x: &Cell) -> Expr {
        self.near_zero(
            x,
            decay::drift_coefficient,
            (x - 1.0 + exp(-x)) / power(x, 2.0),
        )
    }

    /// (x − 3/2 + 2 exp(−x) − exp(−2x)/2)/x³.
    pub fn variance(&self, x: &Cell) -> Expr {
        self.near_zero(
            x,
            decay::variance_coefficient,
            (x - 1.5 + 2.0 * exp(-x) - exp(-2.0 * x) / 2.0) / power(x, 3.0),
        )
    }

    /// `coefficient` gives that of (−x)ⁿ, as a numerator and a denominator.
    pub fn near_zero(
        &self,
        x: &Cell,
        coefficient: fn(usize) -> (f64, f64),
        closed_form: Expr,
    ) -> Expr {
        let fraction = |n: usize| Expr::from(coefficient(n).0) / coefficient(n).1;
        let series = (0..LONG_SERIES_TERMS - 1)
            .rev()
            .fold(fraction(LONG_SERIES_TERMS - 1), |inner, n| {
                fraction(n) - x * inner
            });
        if_(less(abs(x), &self.long_below), series, closed_form)
    }
}
