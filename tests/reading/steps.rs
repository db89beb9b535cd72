//! The time steps of a history add up to the calendar time that it covers.

use crate::files::*;
use crate::scratch::{Scratch, warnings};
use chrono::{Datelike, NaiveDate};
use serde_json::{Value, json};

/// The dates of so many weeks from a Monday that fall on `days`, where 1 is Monday.
fn weeks(from: &str, count: usize, days: &[u32]) -> Vec<NaiveDate> {
    let all = day(from).iter_days().take(7 * count);
    all.filter(|date| days.contains(&date.weekday().number_from_monday()))
        .collect()
}

fn every_so_many_days(days: usize) -> Vec<NaiveDate> {
    day("2018-01-01")
        .iter_days()
        .step_by(days)
        .take(60)
        .collect()
}

fn history(dates: &[NaiveDate]) -> String {
    let rate = |step: i32| 3.0 + (f64::from(step) / 9.0).sin() + f64::from(step * 7 % 11) / 97.0;
    let rows: Rows = dates.iter().copied().zip((0..).map(rate)).collect();
    table(&rows)
}

fn misses_span(report: &Value) -> bool {
    warnings(report).contains(&"steps-miss-span")
}

#[test]
fn a_week_of_other_than_five_quotes_counts_actual_days() {
    let five_days = || weeks("2020-01-06", 200, &[1, 2, 3, 4, 5]);
    let cases = [
        weeks("2018-01-01", 5, &[1, 2, 3, 4, 5, 7]),
        weeks("2018-01-01", 300, &[1, 2, 3, 4, 5, 6]),
        [weeks("2018-01-01", 105, &[1, 2, 3, 4, 5, 6]), five_days()].concat(),
        [weeks("2018-01-01", 105, &[3]), five_days()].concat(),
        weeks("2018-01-01", 6, &[1, 2, 3, 4]),
        weeks("2018-01-01", 50, &[1, 2]),
        weeks("2018-01-01", 50, &[1, 4]),
        every_so_many_days(5),
        every_so_many_days(28),
    ];
    for (index, dates) in cases.iter().enumerate() {
        let report = inspect(history(dates), "").unwrap();
        assert_eq!(report["series"]["dt"], "actual", "case {index}");
        assert!(!misses_span(&report), "case {index}");
    }
}

#[test]
fn five_quotes_a_week_are_business_days_whatever_the_weekend_and_holidays() {
    let mut with_holidays = weeks("2018-01-01", 200, &[1, 2, 3, 4, 5]);
    with_holidays.retain(|date| date.ordinal() % 15 != 0);
    let cases = [
        weeks("2018-01-01", 1, &[1, 2, 3, 4, 5]),
        weeks("2018-01-01", 200, &[1, 2, 3, 4, 5]),
        weeks("2018-01-01", 200, &[7, 1, 2, 3, 4]),
        with_holidays,
    ];
    for (index, dates) in cases.iter().enumerate() {
        let report = inspect(history(dates), "").unwrap();
        assert_eq!(report["series"]["dt"], json!(1.0 / 252.0), "case {index}");
        assert!(!misses_span(&report), "case {index}");
    }
}

#[test]
fn a_given_step_that_misses_the_span_is_pointed_out() {
    let five_days = history(&weeks("2018-01-01", 100, &[1, 2, 3, 4, 5]));
    let six_days = history(&weeks("2018-01-01", 100, &[1, 2, 3, 4, 5, 6]));
    let monthly = table(&monthly());
    let cases = [
        (&five_days, "1/250", false),
        (&five_days, "1/260", false),
        (&five_days, "1/365", true),
        (&six_days, "1/252", true),
        (&six_days, "1/312", false),
        (&monthly, "1/12", false),
        (&monthly, "1/4", true),
    ];
    for (text, dt, expected) in cases {
        let report = inspect(text, &format!("dt={dt}")).unwrap();
        assert_eq!(misses_span(&report), expected, "{dt}");
    }
}

#[test]
fn the_workbook_of_a_six_day_week_verifies() {
    let scratch = Scratch::new();
    scratch.write(
        "six.csv",
        history(&weeks("2018-01-01", 20, &[1, 2, 3, 4, 5, 6])),
    );
    scratch.json("run six.csv --paths 200 --steps 10 --bootstrap 0 -o six.xlsx");
    scratch.json("verify six.xlsx");
}
