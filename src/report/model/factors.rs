//! The Factors sheet: the factors and the fitting errors that the filter finds in a panel.

use super::filter::FilterCells;
use crate::estimation::{PanelFit, VolatilityCheck};
use crate::report::common::{
    BASIS_POINTS, Builder, ENGINE_NOTE, date_axis, model_or_engine, widths,
};
use crate::report::formulas::Live;
use crate::results::figures::values::date_value;
use crate::words::tenor_name;
use crate::xlsx::functions::*;
use crate::xlsx::{Address, Axis, Cell, Chart, Kind, Line, Look, Range, Sheet, Stroke};

pub const NAME: &str = "Factors";
const CHART_PIXELS: u32 = 250;
const TENORS_IN_A_CHART: usize = 4;
const STROKES: [Stroke; 4] = [
    Stroke::Thin,
    Stroke::Dashed,
    Stroke::Dotted,
    Stroke::DashDot,
];

struct Columns {
    dates: Range,
    factors: Vec<Range>,
    /// There is a column for each tenor, in basis points.
    errors: Vec<Range>,
}

/// The figures are live if there is a live `filter`.
pub fn add(book: &mut Builder, live: &Live, filter: Option<&FilterCells>) {
    let Some(fit) = &live.calibrated().panel else {
        return;
    };
    let factor_count = live.model().factor_count();
    let tenors = fit.panel.quoted.tenors.iter();
    let tenors: Vec<String> = tenors.map(|years| tenor_name(*years)).collect();

    let column_count = 1 + factor_count + tenors.len();
    let width = (110.0 / column_count as f64).max(9.0);
    let subtitle = format!(
        "The filtered factors, and each zero yield less the model's at those factors, in basis \
            points. {ENGINE_NOTE}"
    );
    let mut sheet = Sheet::new(NAME, &widths(&[22.0], width, column_count - 1));
    sheet.title(NAME, &subtitle);
    sheet.gap();
    let chart_rows = 1 + tenors.len().div_ceil(2 * TENORS_IN_A_CHART) as u32;
    let charts_row = sheet.leave_room_for_charts(chart_rows, CHART_PIXELS);

    let mut row = sheet.row();
    row.headers(1, ["", "All"]);
    row.headers(0, vec![""; factor_count - 1]);
    let tenor_labels = Range::of(&row.headers(0, &tenors));
    let rmse_at = sheet.line("Rms error (bp)").at();
    write_volatilities(&mut sheet, live, fit);
    sheet.end_print(column_count as u32);
    sheet.gap();

    let mut row = sheet.row();
    row.headers(0, ["Date"]);
    row.headers(0, (0..factor_count).map(factor_name));
    row.headers(0, &tenors);
    let columns = write_dates(&mut sheet, fit, factor_count, filter);

    let by_tenor_at = rmse_at.offset(0, factor_count as u32);
    let rmse_by_tenor = write_rmse_by_tenor(&mut sheet, by_tenor_at, &columns.errors);
    let rmse = write_overall_rmse(&mut sheet, rmse_at, &columns.errors);
    book.highlights
        .figure("Error in the yields (rms)", &rmse, Kind::Rate);

    let mut charts = vec![
        factor_chart(&columns),
        rmse_chart(&tenor_labels, &rmse_by_tenor),
    ];
    book.highlights.charts.extend(charts.clone());
    charts.extend(error_charts(&columns, &tenors));
    sheet.go_back_to(charts_row);
    for pair in charts.chunks(2) {
        sheet.charts_across(pair.to_vec(), CHART_PIXELS);
    }
    book.add(sheet);
}

fn write_volatilities(sheet: &mut Sheet, live: &Live, fit: &PanelFit) {
    // The error as a rate stands in the row that is skipped here.
    sheet.gap();
    let checks = live.calibrated().volatility_checks();
    let mut write = |label: &str, figure: fn(&VolatilityCheck) -> f64| {
        let mut row = sheet.line(label);
        row.skip(live.model().factor_count() as u32);
        for tenor in &fit.panel.quoted.tenors {
            let check = checks.iter().find(|check| check.tenor == Some(*tenor));
            row.engine(
                check.map(|check| BASIS_POINTS * figure(check)),
                Kind::BasisPoints,
            );
        }
    };
    write("Model's volatility (bp)", |check| check.model);
    write("Data's volatility (bp)", |check| check.data);
}

fn factor_name(index: usize) -> String {
    format!("Factor {}", index + 1)
}

fn write_dates(
    sheet: &mut Sheet,
    fit: &PanelFit,
    factor_count: usize,
    filter: Option<&FilterCells>,
) -> Columns {
    let quoted = &fit.panel.quoted;
    let mut dates = Vec::new();
    let mut factors: Vec<Vec<Cell>> = vec![Vec::new(); factor_count];
    let mut errors: Vec<Vec<Cell>> = vec![Vec::new(); quoted.tenors.len()];

    for (index, date) in quoted.dates.iter().enumerate() {
        let mut row = sheet.row();
        dates.push(row.engine(date_value(*date), Kind::Date));
        for (factor, column) in factors.iter_mut().enumerate() {
            let formula = filter.map(|filter| filter.factor(index, factor).into());
            let engine = fit.factors[index][factor];
            column.push(model_or_engine(&mut row, formula, engine, Kind::Rate));
        }
        for (tenor, column) in errors.iter_mut().enumerate() {
            column.push(match (filter, fit.errors[index][tenor]) {
                (Some(filter), Some(_)) => {
                    // The error is rounded, as its last digits differ between spreadsheet programs.
                    let error = round(BASIS_POINTS * filter.error(index, tenor), 4);
                    row.formula(error, Kind::BasisPoints)
                }
                (_, error) => {
                    row.engine(error.map(|error| BASIS_POINTS * error), Kind::BasisPoints)
                }
            });
        }
    }

    Columns {
        dates: Range::of(&dates),
        factors: factors.iter().map(Range::of).collect(),
        errors: errors.iter().map(Range::of).collect(),
    }
}

fn write_rmse_by_tenor(sheet: &mut Sheet, at: Address, errors: &[Range]) -> Range {
    let mut row = sheet.row_at(at);
    let mut cells = Vec::new();
    for column in errors {
        let rmse = sqrt(sumproduct(power(column, 2.0)) / count(column));
        cells.push(row.formula(iferror(rmse, "none"), Kind::BasisPoints));
    }
    Range::of(&cells)
}

/// Writes the error in basis points and below that as a rate, which it returns.
fn write_overall_rmse(sheet: &mut Sheet, at: Address, errors: &[Range]) -> Cell {
    let squares = added(errors.iter().map(|column| sumproduct(power(column, 2.0))));
    let rmse = sqrt(squares / added(errors.iter().map(count)));
    let in_basis_points = sheet.row_at(at).formula(rmse, Kind::BasisPoints);

    let mut row = sheet.row_at(at.offset(1, 0));
    let as_rate = row.styled(in_basis_points / BASIS_POINTS, Look::Note, Kind::Rate);
    sheet.define("rb_panel_rmse", as_rate)
}

fn factor_chart(columns: &Columns) -> Chart {
    let dates = &columns.dates;
    let mut lines = Vec::new();
    for (index, values) in columns.factors.iter().enumerate() {
        let name = factor_name(index);
        let line = Line::new(name.as_str(), dates, values, index, STROKES[index]);
        lines.push(line);
    }
    Chart::new(
        "The factors, which add up to the short rate",
        date_axis(dates),
        Axis::Percent("Factor (% p.a.)"),
        lines,
    )
}

fn rmse_chart(tenors: &Range, errors: &Range) -> Chart {
    Chart::new(
        "Each tenor's root mean squared error",
        Axis::Labels("Tenor"),
        Axis::Number("Error (bp)"),
        vec![Line::new("Error", tenors, errors, 0, Stroke::Bars)],
    )
}

fn error_charts(columns: &Columns, tenors: &[String]) -> Vec<Chart> {
    let dates = &columns.dates;
    let error_groups = columns.errors.chunks(TENORS_IN_A_CHART);

    let mut charts = Vec::new();
    for (names, errors) in tenors.chunks(TENORS_IN_A_CHART).zip(error_groups) {
        let mut lines = Vec::new();
        for (colour, (name, errors)) in names.iter().zip(errors).enumerate() {
            let line = Line::new(name.as_str(), dates, errors, colour, Stroke::Thin);
            lines.push(line);
        }
        let title = format!("Fitting errors at {}", names.join(", "));
        let y_axis = Axis::Number("Error (bp)");
        charts.push(Chart::new(title.as_str(), date_axis(dates), y_axis, lines));
    }
    charts
}
