//! A known series, ways to write it, and what ratebook reads back.

use crate::scratch::{assert_near, dated, warnings};
use chrono::{Datelike, NaiveDate};
use serde_json::Value;

/// Dates and rates in percent.
pub type Rows = Vec<(NaiveDate, f64)>;

fn rates() -> impl Iterator<Item = f64> {
    (0..36).map(|step| f64::from(3101 + 13 * step + step * step % 7 * 9) / 1000.0)
}

pub fn every(months: u32) -> Rows {
    dated("2005-01-01", months, rates())
}

pub fn monthly() -> Rows {
    every(1)
}

/// Weekdays from Monday 2 January 2023.
pub fn daily() -> Rows {
    day("2023-01-02")
        .iter_days()
        .filter(|date| date.weekday().number_from_monday() < 6)
        .zip(rates())
        .collect()
}

pub fn day(text: &str) -> NaiveDate {
    text.parse().unwrap()
}

pub fn scaled(rows: &[(NaiveDate, f64)], factor: f64) -> Rows {
    rows.iter()
        .map(|(date, rate)| (*date, (rate * factor * 1e8).round() / 1e8))
        .collect()
}

/// Fills in chrono's `%` fields, `{q}` with the quarter, `{r}` with the rate, `{c}` with the rate under a decimal
/// comma, and `{o}` with another rate.
pub fn fill(pattern: &str, (date, rate): (NaiveDate, f64)) -> String {
    let text = date
        .format(pattern)
        .to_string()
        .replace("{q}", &date.quarter().to_string());
    let other = format!("{:.3}", rate + 1.0);
    text.replace("{r}", &rate.to_string())
        .replace("{c}", &rate.to_string().replace('.', ","))
        .replace("{o}", &other)
}

pub fn lines(pattern: &str, rows: &[(NaiveDate, f64)]) -> String {
    rows.iter().map(|row| fill(pattern, *row) + "\n").collect()
}

pub fn across(pattern: &str, rows: &[(NaiveDate, f64)]) -> String {
    rows.iter().map(|row| fill(pattern, *row)).collect()
}

pub fn table(rows: &[(NaiveDate, f64)]) -> String {
    format!("Date,Rate\n{}", lines("%F,{r}", rows))
}

/// `settings` reads as `series=3M;unit=bp`. The file's name says nothing about its format.
pub fn inspect(content: impl AsRef<[u8]>, settings: &str) -> Result<Value, ratebook::Error> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    let mut given = ratebook::Settings::default();
    for (name, value) in settings
        .split(';')
        .filter_map(|setting| setting.split_once('='))
    {
        given.set(name, value)?;
    }
    Ok(serde_json::from_str(&ratebook::inspect(file.path(), &given)?.to_json()).unwrap())
}

#[track_caller]
pub fn assert_series(report: &Value, rows: &[(NaiveDate, f64)]) {
    let (series, first, last) = (&report["series"], rows[0], rows[rows.len() - 1]);
    assert_eq!(
        (
            &series["count"],
            &series["first_date"],
            &series["last_date"]
        ),
        (
            &rows.len().into(),
            &first.0.to_string().into(),
            &last.0.to_string().into()
        ),
        "{}",
        report["candidates"]
    );
    assert_near(&series["first_value"], first.1 / 100.0, 1e-14);
    assert_near(&series["last_value"], last.1 / 100.0, 1e-14);
    assert_near(
        &series["mean"],
        rows.iter().map(|row| row.1).sum::<f64>() / rows.len() as f64 / 100.0,
        1e-13,
    );
}

/// Checks the series and its warnings, and returns the report.
#[track_caller]
pub fn warns(
    content: impl AsRef<[u8]>,
    settings: &str,
    rows: &[(NaiveDate, f64)],
    codes: &[&str],
) -> Value {
    // Shown only when the test fails.
    println!("{:.200}", String::from_utf8_lossy(content.as_ref()));
    let report = inspect(content, settings).unwrap();
    assert_series(&report, rows);
    assert_eq!(warnings(&report), codes);
    report
}

#[track_caller]
pub fn reads(content: impl AsRef<[u8]>, settings: &str, rows: &[(NaiveDate, f64)]) -> Value {
    warns(content, settings, rows, &[])
}

#[track_caller]
pub fn refuses(content: impl AsRef<[u8]>, settings: &str, code: &str, says: &str) {
    let error = inspect(content, settings)
        .map(|report| report["series"].clone())
        .unwrap_err();
    assert_eq!((error.code(), error.exit_code()), (code, 3), "{error}");
    assert!(error.to_string().contains(says), "{error}");
}
