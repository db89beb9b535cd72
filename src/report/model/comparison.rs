//! The Comparison sheet: one model fitted to several series, side by side.

use super::uncertainty::axis_of;
use crate::report::common::kind_of;
use crate::report::common::points::figure;
use crate::report::common::{ENGINE_NOTE, date_value};
use crate::results::ModelRun;
use crate::words::tidy;
use crate::xlsx::{Axis, Cell, Chart, Kind, Line, Look, Range, Sheet, Stroke};

pub const NAME: &str = "Comparison";

/// `None` for a run on one series.
pub fn write(run: &ModelRun) -> Option<Sheet> {
    run.comparison.first()?;
    let parameters = run.calibrated.plan.model.parameters();
    let mut sheet = Sheet::new(
        NAME,
        &[vec![30.0], vec![12.0; 2 * parameters.len() + 4]].concat(),
    );
    sheet.landscape();
    sheet.title(
        "Comparison",
        &format!(
            "Each series is fitted on its own dates; the other sheets show the first. {ENGINE_NOTE}"
        ),
    );
    sheet.gap();
    let estimates = parameters
        .iter()
        .flat_map(|parameter| [parameter.label, "Sandwich error"]);
    sheet.row().headers(
        1,
        ["Series", "Rates", "From", "To"]
            .into_iter()
            .chain(estimates)
            .chain(["ln L"]),
    );
    sheet.freeze();
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    for (name, (sample, fit)) in run
        .comparison
        .iter()
        .filter_map(|other| Some((&other.name, other.result.as_ref().ok()?)))
    {
        let mut row = sheet.row();
        let mut cells = vec![row.label(&tidy(name, 30))];
        row.engine(sample.series.count() as f64, Kind::Count);
        row.engine(date_value(sample.series.first().0), Kind::Date);
        row.engine(date_value(sample.series.last().0), Kind::Date);
        for (index, parameter) in parameters.iter().enumerate() {
            cells.push(row.engine(figure(fit.params[index]), kind_of(parameter.role)));
            row.engine(
                fit.robust_std_errors[index].map_or("none".into(), figure),
                kind_of(parameter.role),
            );
        }
        row.engine(fit.log_likelihood, Kind::Statistic);
        rows.push(cells);
    }
    for (name, cause) in run
        .comparison
        .iter()
        .filter_map(|other| Some((&other.name, other.result.as_ref().err()?)))
    {
        sheet.line(&tidy(name, 30)).prose(
            &format!(
                "No fit ({}). Run ratebook on this series alone for the cause.",
                cause.code()
            ),
            Look::Warning,
        );
    }
    sheet.gap();
    let column = |column: usize| Range::of(rows.iter().map(|row| &row[column]));
    let chart = |(index, parameter): (usize, &crate::models::Parameter)| {
        let bars = Line::new(
            parameter.name,
            &column(0),
            &column(index + 1),
            index,
            Stroke::Bars,
        );
        Chart::new(
            format!("The {} of each series", parameter.name).as_str(),
            Axis::Labels("Series"),
            axis_of(parameter),
            vec![bars],
        )
    };
    sheet.charts_across(parameters.iter().enumerate().map(chart).collect(), 320);
    Some(sheet)
}
