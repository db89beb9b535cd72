//! Matching each `rb_` name of a template with its figure.

use super::results::Results;
use super::template_names;
use crate::error::Result;
use crate::input::date;
use crate::results::figures::values::NONE;
use crate::results::names;
use crate::template::editing::Editing;
use crate::xlsx::{CellRef, Datum, Document, Kind, Name, Value};
use chrono::Datelike;
use std::cmp::Reverse;

/// In our own workbook these are inputs and its format. In a template they are the user's.
const NOT_RESULTS: [&str; 3] = ["rb_maturity", "rb_fresh_draws", names::FORMAT];

/// An entry is one name of the template, with what goes into it.
pub struct Entry {
    pub name: Name,
    /// The key is the name in lower case.
    pub key: String,
    pub values: Vec<Value>,
    pub kind: Kind,
}

fn is_data(key: &str) -> bool {
    key == names::DATES || key == names::RATES
}

/// Lists the names that are to be written. The data is among them only if it is new.
pub fn collect(editing: &Editing, results: &Results, has_new_data: bool) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for name in template_names::public(editing) {
        let key = name.name.to_lowercase();
        let is_input = key.starts_with(names::SETTING) || NOT_RESULTS.contains(&key.as_str());
        if is_input || (is_data(&key) && !has_new_data) {
            continue;
        }

        // A result that the template computes for itself stays its own formula.
        let region = template_names::locate(editing, name)?;
        if !is_data(&key) && editing.document.has_formula(region.first()) {
            continue;
        }

        let (values, kind) = match results.figure(&key) {
            Some(figure) => (figure.values, figure.kind),
            None => (vec![NONE.into()], Kind::Word),
        };
        entries.push(Entry {
            name: name.clone(),
            key,
            values,
            kind,
        });
    }
    Ok(entries)
}

/// Puts the rows in the order that the template's formulas expect, and the entries in the order in
/// which room is made for them.
pub fn arrange(editing: &Editing, entries: &mut [Entry]) -> Result<()> {
    if is_newest_first(editing)? {
        for entry in entries.iter_mut() {
            if is_data(&entry.key) {
                entry.values.reverse();
            } else if entry.key == names::RESIDUALS {
                // A residual stands on the row of its step's first date, so the newest has none.
                entry.values.push(Value::Blank);
                entry.values.reverse();
            }
        }
    }

    // The data comes first, so that a column of results in the same block has grown with it.
    entries.sort_by_key(|entry| (!is_data(&entry.key), Reverse(entry.values.len())));
    Ok(())
}

fn is_newest_first(editing: &Editing) -> Result<bool> {
    let Some(region) = template_names::find(editing, names::DATES)? else {
        return Ok(false);
    };
    let dates: Vec<_> = region
        .cells()
        .filter_map(|cell| year_month_day(&editing.document, cell))
        .collect();

    // Text dates may have day and month either way round, but most steps still go the column's way.
    let steps_back = dates.windows(2).filter(|pair| pair[0] > pair[1]).count();
    let steps_forward = dates.windows(2).filter(|pair| pair[0] < pair[1]).count();
    Ok(steps_back > steps_forward)
}

fn year_month_day(document: &Document, cell: CellRef) -> Option<(i32, u32, u32)> {
    match document.value(cell) {
        Datum::Text(text) => {
            let date = date::parse(&text)?;
            Some((date.year.into(), date.month.into(), date.day.into()))
        }
        other => {
            let date = document.epoch.date(other.number()?)?;
            Some((date.year(), date.month(), date.day()))
        }
    }
}
