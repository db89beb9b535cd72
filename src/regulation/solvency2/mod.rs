//! Solvency II's interest-rate rules: the risk-free curve, its shocks, and the requirement that they give.
//!
//! Spot rates are compounded annually, for the years 1 to 150, and rounded to five decimals as EIOPA publishes them.

mod curves;
mod extrapolation;
mod requirement;
pub mod shocks;
mod smith_wilson;

pub use curves::{Adjustment, Assumptions, Construction, Curves, Obstacle, Published, Source};
pub use extrapolation::{Extrapolation, UFR_SHOCK, phase_in_speed};
pub use requirement::{CashFlow, Requirement};
pub use smith_wilson::SmithWilson;

use crate::math::stats;
use chrono::NaiveDate;

pub const YEARS: usize = 150;
pub const DECIMALS: i32 = 5;
/// Rounding here first keeps a rate that is exactly halfway from going either way with its last bits.
pub const GUARD_DECIMALS: i32 = 11;
pub const SCENARIOS: [&str; 3] = ["base", "up", "down"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Regime {
    Of2015,
    Of2027,
}

impl Regime {
    pub const FIRST_DAY_OF_2027_RULES: NaiveDate =
        NaiveDate::from_ymd_opt(2027, 1, 30).expect("a date");

    pub fn on(date: NaiveDate) -> Self {
        if date < Self::FIRST_DAY_OF_2027_RULES {
            Self::Of2015
        } else {
            Self::Of2027
        }
    }

    pub fn name(self) -> &'static str {
        if self == Self::Of2015 { "2015" } else { "2027" }
    }

    pub fn other(self) -> Self {
        if self == Self::Of2015 {
            Self::Of2027
        } else {
            Self::Of2015
        }
    }
}

fn published(rate: f64) -> f64 {
    stats::rounded(stats::rounded(rate, GUARD_DECIMALS), DECIMALS)
}

fn years() -> impl Iterator<Item = f64> {
    (1..=YEARS).map(|year| year as f64)
}
