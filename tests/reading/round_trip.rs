//! A random series, written in a random layout, reads back as it was.

use crate::files::*;
use chrono::{Datelike, Days, Months, NaiveDate};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

const DAYS: &[&str] = &[
    "%F",
    "%F 00:00:00",
    "%Y%m%d",
    "%d/%m/%Y",
    "%-m/%-d/%Y",
    "%d.%m.%y",
    "%d-%b-%y",
    "%B %-d, %Y",
];
const MONTHS: &[&str] = &[
    "%F", "%d/%m/%Y", "%m/%d/%Y", "%Y-%m", "%Y%m", "%YM%m", "%b-%y", "%Y%b",
];

/// Business days, months or quarters, with the pattern of their dates.
fn series() -> impl Strategy<Value = (Rows, &'static str)> {
    let moves = prop::collection::vec(-40..=40, 6..60);
    (
        select(&[0, 1, 3][..]),
        0..20_000u64,
        -900..12_000,
        moves,
        0..DAYS.len(),
    )
        .prop_map(|(months, offset, start, moves, form)| {
            let first = day("1970-01-01") + Days::new(offset);
            let dates: Box<dyn Iterator<Item = NaiveDate>> = match months {
                0 => Box::new(
                    first
                        .iter_days()
                        .filter(|date| date.weekday().number_from_monday() < 6),
                ),
                _ => Box::new(
                    (0..).map(move |step| first.with_day(1).unwrap() + Months::new(step * months)),
                ),
            };
            let rates = moves.into_iter().scan(start, |level: &mut i32, step| {
                *level += step;
                Some(f64::from(*level) / 1000.0)
            });
            (
                dates.zip(rates).collect(),
                if months == 0 {
                    DAYS[form]
                } else {
                    MONTHS[form]
                },
            )
        })
}

fn cells(layout: &str, date: &str, rate: &str, rows: &Rows) -> Vec<Vec<String>> {
    let line = |patterns: &[&str], row| {
        patterns
            .iter()
            .map(|pattern| fill(pattern, row))
            .collect::<Vec<_>>()
    };
    let under = |header: &[&str], patterns: &[&[&str]], rows: &[_]| -> Vec<Vec<String>> {
        let body = rows
            .iter()
            .flat_map(|row| patterns.iter().map(|patterns| line(patterns, *row)));
        [line(header, rows[0])].into_iter().chain(body).collect()
    };
    let wide = |rows: &[_]| under(&["Date", "Other", "Mine"], &[&[date, "{o}", rate]], rows);
    match layout {
        "wide" => wide(rows),
        "long" => under(
            &["Key", "Date", "Value"],
            &[&["Mine", date, rate], &["Other", date, "{o}"]],
            rows,
        ),
        "pairs" => under(
            &["Date", "Other", "", "Date", "Mine"],
            &[&[date, "{o}", "", date, rate]],
            rows,
        ),
        "stacked" => [
            wide(&rows[..rows.len() / 2]),
            vec![Vec::new()],
            wide(&rows[rows.len() / 2..]),
        ]
        .concat(),
        _ => (0..3)
            .map(|column| wide(rows).iter().map(|row| row[column].clone()).collect())
            .collect(),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_series_reads_back(
        (rows, date) in series(),
        layout in select(&["wide", "long", "pairs", "stacked", "across"][..]),
        rate in select(&["{r}", "{c}", "{r}%%", "{c} %%"][..]),
        delimiter in select(&[",", ";", "\t"][..]),
        end in select(&["\n", "\r\n"][..]),
        (newest_first, titled) in any::<(bool, bool)>(),
    ) {
        let written: Rows = if newest_first { rows.iter().rev().copied().collect() } else { rows.clone() };
        let field = |text: &String| if text.contains(delimiter) { format!("\"{text}\"") } else { text.clone() };
        let line = |row: &Vec<String>| row.iter().map(field).collect::<Vec<_>>().join(delimiter) + end;
        let body: String = cells(layout, date, rate, &written).iter().map(line).collect();
        let text = if titled { format!("Money market{end}{end}{body}{end}Source: the bank{end}") } else { body };
        let report = inspect(&text, "series=Mine;unit=percent").or_else(|error| {
            // Only a column without any day past the 12th can be in doubt.
            assert!(error.code() == "ambiguous-dates" && rows.iter().all(|row| row.0.day() <= 12), "{error}\n{text}");
            inspect(&text, &format!("series=Mine;unit=percent;date-order={}", if date.starts_with("%d") { "dmy" } else { "mdy" }))
        });
        assert_series(&report.unwrap(), &rows);
    }
}
