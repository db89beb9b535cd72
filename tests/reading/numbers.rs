//! How numbers are written, and which unit they are in.

use crate::files::*;

fn headed(header: &str, rows: &Rows) -> String {
    table(rows).replace("Rate", header)
}

#[test]
fn every_form_of_a_number_is_read() {
    for form in [
        "{c}",
        "{r}%%",
        "{c} %%",
        "{c} %% p.a.",
        "+{r}",
        "'{r}",
        "{r} p",
        "{r} (e)",
        "{r}*",
        "{r}E0",
    ] {
        reads(lines(&format!("%F;{form}"), &monthly()), "", &monthly());
    }
    for form in ["-{r}", "−{c}", "({r})"] {
        reads(
            lines(&format!("%F;{form}"), &monthly()),
            "",
            &scaled(&monthly(), -1.0),
        );
    }
    reads(
        table(&monthly()).replace('3', "３").replace('.', "．"),
        "",
        &monthly(),
    );
}

#[test]
fn thousands_marks_are_told_from_decimal_marks() {
    let rows = crate::scratch::dated("1990-01-01", 1, [950.5, 1020.25, 1100.0]);
    for [a, b, c] in [
        ["950.5", "1,020.25", "1,100"],
        ["950,5", "1.020,25", "1.100"],
        ["950,5", "1 020,25", "1 100"],
    ] {
        reads(
            format!("Month;Rate %\n1990-01;{a}\n1990-02;{b}\n1990-03;{c}\n"),
            "",
            &rows,
        );
    }
}

#[test]
fn missing_values_are_skipped_and_counted() {
    let marks = [".", "ND", "-", ":", "null", "NaN", "#N/A", "No data", ""];
    let gaps: String = (1..)
        .zip(marks)
        .map(|(month, mark)| format!("2008-0{month}-01,{mark}\n"))
        .collect();
    assert_eq!(
        reads(table(&monthly()) + &gaps, "", &monthly())["reading"]["missing"],
        marks.len()
    );
}

#[test]
fn zero_and_negative_rates_are_values() {
    let rows = crate::scratch::dated("2014-01-01", 1, [0.21, 0.12, 0.03, 0.0, -0.02, -0.11, -0.2]);
    reads(headed("Rate (%)", &rows), "", &rows);
}

#[test]
fn a_stated_unit_is_taken() {
    let (rows, low) = (monthly(), scaled(&monthly(), 0.1));
    reads(headed("Rate (bp)", &scaled(&rows, 100.0)), "", &rows);
    reads(lines("%F,{r}bp", &scaled(&rows, 100.0)), "", &rows);
    reads(headed("Rate (decimal)", &scaled(&rows, 0.01)), "", &rows);
    reads(format!("Per cent per annum\n{}", table(&low)), "", &low);
    reads(table(&low), "unit=decimal", &scaled(&rows, 10.0));
    refuses(
        lines("%F,{r}%%", &rows),
        "unit=bp",
        "unit-conflict",
        "--unit",
    );
}

#[test]
fn a_unit_taken_from_the_size_is_a_warning() {
    let (rows, low, tiny) = (monthly(), scaled(&monthly(), 0.2), scaled(&monthly(), 0.02));
    warns(table(&scaled(&rows, 0.01)), "", &rows, &["unit-assumed"]);
    warns(table(&scaled(&rows, 100.0)), "", &rows, &["unit-assumed"]);
    warns(table(&low), "", &low, &["unit-assumed"]);
    let beside = format!("Date,1M,10Y\n{}", lines("%F,{r},{o}", &tiny));
    warns(beside, "series=1M", &tiny, &["unit-assumed"]);
}

#[test]
fn a_note_about_something_else_does_not_set_the_unit() {
    for rows in [monthly(), scaled(&monthly(), 0.1)] {
        warns(
            table(&rows) + "\nChanges are shown in basis points\n",
            "",
            &rows,
            &["unit-assumed"],
        );
    }
}
