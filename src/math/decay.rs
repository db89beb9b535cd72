//! Integrals of exponential decay as functions of x = speed × time.
//!
//! Their textbook forms divide by powers of the speed and cancel near 0. With level 5%, volatility
//! 1%, r0 3% and speed 1e-7, the textbook price of a 30-year bond is 0.3045 for a bond worth
//! 0.6376.

use libm::expm1;
use std::sync::LazyLock;

/// Below this the closed forms lose more than a digit, and 22 terms of a series lose none.
const SERIES_BELOW: f64 = 0.5;
const TERMS: usize = 22;

/// Returns (1 − e⁻ˣ)/x, which is 1 at 0.
pub fn average(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { -expm1(-x) / x }
}

/// Returns (x − 1 + e⁻ˣ)/x², which is 1/2 at 0.
pub fn drift(x: f64) -> f64 {
    if x.abs() < SERIES_BELOW {
        series(x, &DRIFT)
    } else {
        (x + expm1(-x)) / (x * x)
    }
}

/// Returns (x + m − m²/2)/x³ with m = e⁻ˣ − 1, which is 1/3 at 0.
pub fn variance(x: f64) -> f64 {
    if x.abs() < SERIES_BELOW {
        return series(x, &VARIANCE);
    }
    let m = expm1(-x);
    (x + m - 0.5 * m * m) / (x * x * x)
}

/// Returns the coefficient of (−x)ⁿ in `drift`, as a numerator and a denominator.
pub fn drift_coefficient(n: usize) -> (f64, f64) {
    (1.0, factorial(n + 2))
}

/// Returns the coefficient of (−x)ⁿ in `variance`, as a numerator and a denominator.
pub fn variance_coefficient(n: usize) -> (f64, f64) {
    (((4u64 << n) - 2) as f64, factorial(n + 3))
}

fn factorial(n: usize) -> f64 {
    (1..=n).map(|k| k as f64).product()
}

type Coefficients = LazyLock<[f64; TERMS]>;
static DRIFT: Coefficients = LazyLock::new(|| quotients(drift_coefficient));
static VARIANCE: Coefficients = LazyLock::new(|| quotients(variance_coefficient));

fn quotients(coefficient: fn(usize) -> (f64, f64)) -> [f64; TERMS] {
    std::array::from_fn(coefficient).map(|(top, bottom)| top / bottom)
}

fn series(x: f64, coefficients: &[f64; TERMS]) -> f64 {
    coefficients
        .iter()
        .rev()
        .fold(0.0, |sum, coefficient| coefficient - x * sum)
}
