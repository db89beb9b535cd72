//! The Changes sheet: the results, data, settings and parameters that differ, on one page.

use super::figures;
use crate::error::Warning;
use crate::report::common::{Builder, figure_or_none, write_warnings};
use crate::results::changes::{Changes, MovedParameter};
use crate::results::figures::values::{finite_or_words, kind_of};
use crate::words::tidy;
use crate::xlsx::functions::{iferror, round};
use crate::xlsx::{Kind, Look, Sheet};

pub const NAME: &str = "Changes";
pub const TITLE: &str = "What changed";

pub fn add(book: &mut Builder, changes: &Changes, warnings: &[Warning]) {
    let [old, new] = &changes.files;
    let subtitle =
        format!("From {old} to {new}. Each run is rebuilt from the inputs that it records.");
    let mut sheet = Sheet::new(NAME, &[44.0, 28.0, 28.0, 18.0, 14.0]);
    sheet.title(TITLE, &subtitle);

    if !changes.results.is_empty() {
        figures::write(&mut sheet, "Results", &changes.results);
    }
    write_data_counts(&mut sheet, changes);
    write_settings(&mut sheet, changes);
    if !changes.parameters.is_empty() {
        write_parameters(&mut sheet, &changes.parameters);
    }
    write_warnings(&mut sheet, warnings);
    book.add(sheet);
}

fn write_data_counts(sheet: &mut Sheet, changes: &Changes) {
    sheet.heading("Data, counted by figure");
    if changes.data.is_empty() {
        sheet.line("Unchanged.");
    }
    for (table, moved) in &changes.data {
        sheet
            .line(table)
            .prose(&Changes::tally(moved), Look::Engine);
    }
}

fn write_settings(sheet: &mut Sheet, changes: &Changes) {
    sheet.heading("Settings");
    if changes.settings.is_empty() {
        sheet.line("Unchanged.");
        return;
    }

    sheet.row().headers(1, ["Setting", "Old", "New"]);
    for (name, values) in &changes.settings {
        let mut row = sheet.line(name);
        for value in values {
            let text = match value {
                Some(value) => tidy(&value.to_string(), 28),
                None => "none".to_owned(),
            };
            row.engine(text, Kind::Word);
        }
    }
}

fn write_parameters(sheet: &mut Sheet, parameters: &[MovedParameter]) {
    sheet.heading("Parameters");
    let headers = [
        "Parameter",
        "Old",
        "New",
        "Old standard error",
        "Change, in errors",
    ];
    sheet.row().headers(1, headers);

    for moved in parameters {
        let kind = kind_of(moved.parameter.role);
        let label = format!("{}: {}", moved.model.title(), moved.parameter.label);
        let mut row = sheet.line(&label);
        let old = row.engine(finite_or_words(moved.old), kind);
        let new = row.engine(finite_or_words(moved.new), kind);
        let std_error = row.engine(figure_or_none(moved.std_error), kind);
        let in_errors = round((new - old) / std_error, 6);
        row.formula(iferror(in_errors, "none"), Kind::Years);
    }
}
