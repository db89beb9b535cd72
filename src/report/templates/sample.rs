//! The history that the worked templates start with.

use crate::results::figures::values::date_value;
use crate::xlsx::Value;
use chrono::NaiveDate;

pub const NOTE: &str = "ratebook fill replaces the dates and rates.";

/// These are US 3-month Treasury bill rates for each quarter of 1985 to 1994, from the Federal
/// Reserve through FRED (public domain).
const QUARTERLY: [f64; 40] = [
    0.0825, 0.0717, 0.0713, 0.0714, 0.0656, 0.0606, 0.0531, 0.0544, 0.0561, 0.0567, 0.0619, 0.0576,
    0.0576, 0.0648, 0.0722, 0.0803, 0.0867, 0.0815, 0.0776, 0.0765, 0.078, 0.077, 0.0733, 0.0667,
    0.0583, 0.0554, 0.0518, 0.0414, 0.0388, 0.035, 0.0297, 0.0312, 0.0292, 0.0302, 0.03, 0.0305,
    0.0348, 0.042, 0.0468, 0.0553,
];

pub fn rows() -> impl Iterator<Item = (Value, f64)> {
    let date = |quarter: u32| {
        let year = 1985 + quarter as i32 / 4;
        let month = quarter % 4 * 3 + 1;
        NaiveDate::from_ymd_opt(year, month, 1).map_or(Value::Blank, date_value)
    };
    (0..).map(date).zip(QUARTERLY)
}
