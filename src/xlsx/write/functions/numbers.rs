//! Functions of numbers.

use super::call::{call, call_numeric};
use crate::math::{special, stats};
use crate::xlsx::write::expr::Expr;
use crate::xlsx::write::value::Value;

/// Inside a SUMPRODUCT, these functions apply to each number of an array.
fn elementwise(name: &str, x: Expr, apply: impl Fn(f64) -> f64) -> Expr {
    call(name, &[&x.text], x.value.map(apply))
}

pub fn exp(x: impl Into<Expr>) -> Expr {
    elementwise("EXP", x.into(), libm::exp)
}

pub fn ln(x: impl Into<Expr>) -> Expr {
    elementwise("LN", x.into(), libm::log)
}

pub fn sqrt(x: impl Into<Expr>) -> Expr {
    elementwise("SQRT", x.into(), f64::sqrt)
}

pub fn abs(x: impl Into<Expr>) -> Expr {
    elementwise("ABS", x.into(), f64::abs)
}

pub fn gammaln(x: impl Into<Expr>) -> Expr {
    elementwise("GAMMALN", x.into(), |x| {
        if x > 0.0 { libm::lgamma(x) } else { f64::NAN }
    })
}

pub fn int(x: impl Into<Expr>) -> Expr {
    elementwise("INT", x.into(), f64::floor)
}

pub fn pi() -> Expr {
    call("PI", &[], std::f64::consts::PI.into())
}

pub fn power(base: impl Into<Expr>, exponent: impl Into<Expr>) -> Expr {
    base.into().raised(exponent.into())
}

pub fn min<const N: usize>(values: [Expr; N]) -> Expr {
    call_numeric("MIN", &values, |numbers| stats::min(numbers).into())
}

pub fn max<const N: usize>(values: [Expr; N]) -> Expr {
    call_numeric("MAX", &values, |numbers| stats::max(numbers).into())
}

pub fn round(x: impl Into<Expr>, places: i32) -> Expr {
    let arguments = [x.into(), f64::from(places).into()];
    call_numeric("ROUND", &arguments, |x| stats::rounded(x[0], places).into())
}

/// Counts the weekdays from one date to another, both included.
pub fn networkdays(from: impl Into<Expr>, to: impl Into<Expr>) -> Expr {
    // Serials 0 and 1, modulo 7, are Saturday and Sunday.
    let up_to = |day: f64| (day / 7.0).floor() * 5.0 + (day % 7.0 - 1.0).max(0.0);
    call_numeric("NETWORKDAYS", &[from.into(), to.into()], |days| {
        (up_to(days[1]) - up_to(days[0] - 1.0)).into()
    })
}

/// Draws a standard normal number on every recalculation. It has no value to store, so it belongs
/// behind a switch.
pub fn fresh_draw() -> Expr {
    call("NORMSINV", &["RAND()"], Value::Error)
}

pub fn normsinv(probability: impl Into<Expr>) -> Expr {
    call_numeric("NORMSINV", &[probability.into()], |p| {
        special::normal_quantile(p[0]).into()
    })
}

pub fn normsdist(z: impl Into<Expr>) -> Expr {
    call_numeric("NORMSDIST", &[z.into()], |z| {
        special::normal_cdf(z[0]).into()
    })
}

pub fn chidist(x: impl Into<Expr>, degrees: impl Into<Expr>) -> Expr {
    call_numeric("CHIDIST", &[x.into(), degrees.into()], |x| {
        special::chi_squared_tail(x[0], x[1] as usize).into()
    })
}
