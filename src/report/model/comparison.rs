//! The Comparison sheet: one model fitted to several series, side by side.

use crate::estimation::{Fit, Sample};
use crate::models::Parameter;
use crate::report::common::{Builder, ENGINE_NOTE, axis_of, figure_or_none, widths};
use crate::results::ModelRun;
use crate::results::figures::values::{date_value, finite_or_words, kind_of};
use crate::words::tidy;
use crate::xlsx::{Axis, Cell, Chart, Kind, Line, Look, Range, Row, Sheet, Stroke};

pub const NAME: &str = "Comparison";
const NAME_CHARACTERS: usize = 30;
const CHART_PIXELS: u32 = 320;

struct SeriesRow {
    name: Cell,
    estimates: Vec<Cell>,
}

/// A run on one series gets no sheet.
pub fn add(book: &mut Builder, run: &ModelRun) {
    if run.comparison.is_empty() {
        return;
    }
    let parameters = run.calibrated.plan.model.parameters();
    let subtitle = format!(
        "Each series is fitted on its own dates; the other sheets show the first. {ENGINE_NOTE}"
    );
    let mut sheet = Sheet::new(NAME, &widths(&[30.0], 12.0, 2 * parameters.len() + 4));
    sheet.landscape();
    sheet.title(NAME, &subtitle);
    sheet.gap();

    let mut headers = vec!["Series", "Rates", "From", "To"];
    for parameter in parameters {
        headers.extend([parameter.label, "Sandwich error"]);
    }
    headers.push("ln L");
    sheet.row().headers(1, headers);
    sheet.freeze();

    // The failures come last, so that the charts can read unbroken columns.
    let mut rows = Vec::new();
    for series in &run.comparison {
        if let Ok((sample, fit)) = &series.result {
            let mut row = sheet.row();
            rows.push(write_fit(&mut row, &series.name, sample, fit, parameters));
        }
    }
    for series in &run.comparison {
        if let Err(error) = &series.result {
            let code = error.code();
            let text = format!("No fit ({code}). Run ratebook on this series alone for the cause.");
            let mut row = sheet.line(&tidy(&series.name, NAME_CHARACTERS));
            row.prose(&text, Look::Warning);
        }
    }

    sheet.gap();
    sheet.charts_across(charts(&rows, parameters), CHART_PIXELS);
    book.add(sheet);
}

fn write_fit(
    row: &mut Row,
    name: &str,
    sample: &Sample,
    fit: &Fit,
    parameters: &[Parameter],
) -> SeriesRow {
    let name = row.label(&tidy(name, NAME_CHARACTERS));
    row.engine(sample.series.count() as f64, Kind::Count);
    row.engine(date_value(sample.series.first().0), Kind::Date);
    row.engine(date_value(sample.series.last().0), Kind::Date);

    let mut estimates = Vec::new();
    for (index, parameter) in parameters.iter().enumerate() {
        let kind = kind_of(parameter.role);
        estimates.push(row.engine(finite_or_words(fit.params[index]), kind));
        row.engine(figure_or_none(fit.robust_std_errors[index]), kind);
    }
    row.engine(fit.log_likelihood, Kind::Statistic);
    SeriesRow { name, estimates }
}

fn charts(rows: &[SeriesRow], parameters: &[Parameter]) -> Vec<Chart> {
    let names = Range::of(rows.iter().map(|row| &row.name));
    let mut charts = Vec::new();
    for (index, parameter) in parameters.iter().enumerate() {
        let estimates = Range::of(rows.iter().map(|row| &row.estimates[index]));
        let bars = Line::new(parameter.name, &names, &estimates, index, Stroke::Bars);
        let title = format!("The {} of each series", parameter.name);
        charts.push(Chart::new(
            title.as_str(),
            Axis::Labels("Series"),
            axis_of(parameter),
            vec![bars],
        ));
    }
    charts
}
