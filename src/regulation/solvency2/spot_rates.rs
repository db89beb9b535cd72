//! The form in which EIOPA publishes a curve: spot rates for the years 1 to 150, compounded
//! annually and rounded to five decimals.

use crate::math::stats;

pub const YEARS: usize = 150;
pub const DECIMALS: i32 = 5;
/// Rounding here first keeps the last bits of a rate that is exactly halfway from deciding which
/// way it goes.
pub const GUARD_DECIMALS: i32 = 11;

pub fn round_as_published(rate: f64) -> f64 {
    stats::rounded(stats::rounded(rate, GUARD_DECIMALS), DECIMALS)
}

pub fn maturities() -> impl Iterator<Item = f64> {
    (1..=YEARS).map(|year| year as f64)
}

/// Lists the rounded rate that `spot` gives for each maturity.
pub fn tabulate(spot: impl Fn(f64) -> f64) -> Vec<f64> {
    maturities().map(spot).map(round_as_published).collect()
}
