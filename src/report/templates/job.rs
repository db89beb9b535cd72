//! A workbook that describes a job: its instructions, its settings and a sheet for each table.

use super::{examples, with_profit};
use crate::report::common::{about, settings};
use crate::request::{JobKind, JobTable};
use crate::xlsx::{Book, Kind, Look, Sheet};

const START: &str = "Start here";
/// The sheet of a table has so many columns of a useful width.
const TABLE_COLUMNS: usize = 9;

pub fn build(kind: JobKind) -> Book {
    let (title, _) = wording(kind);
    let mut sheets = vec![
        instructions(kind),
        settings::of_job(kind, &examples::settings(kind)),
    ];
    sheets.extend(kind.tables().iter().map(|table| table_sheet(kind, table)));
    if kind == JobKind::Project {
        sheets.extend(with_profit::sheets());
    }
    sheets.push(about::versions_only(
        "This workbook describes a job for ratebook. It has no macros.",
    ));
    Book::new(title, sheets)
}

/// Gives a job's title, and what it makes.
fn wording(kind: JobKind) -> (&'static str, &'static str) {
    match kind {
        JobKind::Pack => (
            "Build a Solvency II pack",
            "The result has the risk-free curves, the shocks and the capital requirement for \
             interest-rate risk, in live formulas.",
        ),
        JobKind::Scenarios => (
            "Make a file of scenarios",
            "The result has a row for each scenario and time, with the short rate, the deflator, \
             yields and any indices.",
        ),
        JobKind::Project => (
            "Run your own model over scenarios",
            "The result gives the mean and the spread of each of your model's results, over every \
             scenario and every policy.",
        ),
    }
}

/// Gives the step that differs between the jobs.
fn own_step(kind: JobKind) -> &'static str {
    match kind {
        JobKind::Pack => {
            "On Settings, give the firm's name, and check the date, the UFR and the adjustments. \
             To use EIOPA's workbook, name it under curve, give the currency, clear ufr and cra, \
             and type published under va."
        }
        JobKind::Scenarios => {
            "On Settings, choose the model and the size of the set. For real-world scenarios from \
             a history, choose vasicek, fill Past rates and empty Option quotes."
        }
        JobKind::Project => {
            "In your own model, name the cells that a scenario fills, such as rb_in_time and \
             rb_in_deflator, and name each result rb_out_ and a word. Then give its file's name \
             under workbook on Settings. The sheets from Policy to Mortality are an example. To run cases without \
             scenarios, clear model and paths, and empty Curve and Option quotes."
        }
    }
}

fn instructions(kind: JobKind) -> Sheet {
    let (title, result) = wording(kind);
    let mut sheet = Sheet::new(START, &[16.0, 100.0]);
    sheet.print_on_one_page();
    sheet.title(
        title,
        &format!("{result} This workbook runs as it is, on made-up data."),
    );

    sheet.heading("What to do");
    let steps = [
        "On each sheet that is listed below, select all, delete, and paste your own table at A1 \
         with its headers. Leave a sheet empty if you have no such table. You can also name a \
         file on Settings in place of a sheet.",
        own_step(kind),
        "Save this workbook as .xlsx.",
        "Drop it on the ratebook program. In a terminal, type ratebook and this file's name.",
        "The result is written beside this file, under a new name. Read its warnings. Next time, \
         copy this workbook and change what is new.",
    ];
    for (number, step) in (1..).zip(steps) {
        sheet
            .line(&format!("Step {number}"))
            .prose(step, Look::Plain);
    }

    sheet.heading("The tables");
    for table in kind.tables() {
        sheet.line(table.sheet).prose(table.content, Look::Plain);
    }

    sheet
}

/// The sheet holds nothing but the table, so that it is read just as a file is.
fn table_sheet(kind: JobKind, table: &JobTable) -> Sheet {
    let mut widths = [18.0; TABLE_COLUMNS];
    widths[0] = 26.0;
    let rows = examples::rows(kind, table);
    let columns = rows
        .iter()
        .map(Vec::len)
        .max()
        .unwrap_or(TABLE_COLUMNS)
        .max(4);
    let mut sheet = Sheet::new(table.sheet, &widths[..columns]);

    let header = rows.iter().position(|cells| cells.len() > 1);
    let starts_with_labels = rows.last().is_some_and(|cells| cells[0].1 == Kind::Text);
    for (index, cells) in rows.into_iter().enumerate() {
        let look = if Some(index) <= header {
            Look::Strong
        } else {
            Look::Plain
        };
        let is_header = Some(index) == header;
        let mut row = sheet.row();
        for (column, (value, kind)) in cells.into_iter().enumerate() {
            // A word stands at the right of its cell, as the numbers under it do.
            let is_right = kind == Kind::Text && (column > 0 || is_header && !starts_with_labels);
            row.put(value, look, if is_right { Kind::Word } else { kind });
        }
    }
    sheet
}
