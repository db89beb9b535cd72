//! Reading a table with `inspect --as`.

use crate::scratch::Scratch;
use serde_json::Value;

/// The whole JSON report on a table. `arguments` start with the kind, as in `curve --quotes par`.
#[track_caller]
pub fn inspected(content: impl AsRef<[u8]>, arguments: &str) -> Value {
    let scratch = Scratch::new();
    scratch.write("table.csv", content);
    scratch.json(&format!("inspect table.csv --as {arguments}"))
}

/// The message with which a table is refused under `code`.
#[track_caller]
pub fn refused(content: impl AsRef<[u8]>, arguments: &str, code: &str) -> String {
    let scratch = Scratch::new();
    scratch.write("table.csv", content);
    scratch.refusal(&format!("inspect table.csv --as {arguments}"), 3, code)
}

/// Asserts the numbers under one key of the report's rows, to twelve digits.
#[track_caller]
pub fn assert_column(report: &Value, key: &str, expected: &[f64]) {
    let rows = report["table"]["rows"].as_array().unwrap();
    let read: Vec<Option<f64>> = rows.iter().map(|row| row[key].as_f64()).collect();
    let is_close = |(read, expected): (&Option<f64>, &f64)| {
        read.is_some_and(|read| (read - expected).abs() <= 1e-12 * expected.abs())
    };
    assert!(
        read.len() == expected.len() && read.iter().zip(expected).all(is_close),
        "{key}: read {read:?}, expected {expected:?}"
    );
}
