//! The Diagnostics sheet. The tests of the residuals are live, and whatever needs a refit is the
//! engine's.

mod refits;
mod residual_tests;

use super::residuals::ResidualCells;
use crate::pricing::Plausible;
use crate::report::common::{Builder, ENGINE_NOTE, points, widths};
use crate::results::ModelRun;
use crate::xlsx::{Look, Sheet};
use residual_tests::{Correlogram, Moments};

pub const NAME: &str = "Diagnostics";
const COLUMNS: u32 = 7;
const TEST_ROWS: u32 = 4;
const CHART_PIXELS: u32 = 230;

pub fn add(
    book: &mut Builder,
    run: &ModelRun,
    residuals: Option<&ResidualCells>,
    plausible: &Plausible,
) {
    let mut sheet = Sheet::new(NAME, &widths(&[26.0], 15.0, COLUMNS as usize - 1));
    sheet.print_on_one_page();
    let (Some(residuals), Some(engine)) = (residuals, &run.diagnostics) else {
        sheet.title(NAME, "This run had too little data for diagnostics.");
        book.add(sheet);
        return;
    };

    let subtitle = format!("Does the model describe the sample? {ENGINE_NOTE}");
    sheet.title(NAME, &subtitle);
    sheet.heading("Verdicts at the fitted parameters");
    for verdict in engine.verdicts(residuals.v.count()) {
        sheet.line(verdict.title).prose(&verdict.text, Look::Engine);
    }
    let moments = Moments::write(&mut sheet, engine, residuals);

    // The tests are written last, because they use the autocorrelations among the chart points.
    residual_tests::write_headers(&mut sheet);
    let tests_row = sheet.next_row();
    sheet.skip_to(tests_row + TEST_ROWS);

    let has_windows = !engine.rolling.is_empty();
    let has_refits = has_windows || !engine.profile.is_empty();
    let chart_rows = 1 + u32::from(has_refits) + u32::from(has_windows);
    let charts_row = sheet.leave_room_for_charts(chart_rows, CHART_PIXELS);

    points::begin(&mut sheet, COLUMNS);
    let correlogram = Correlogram::write(&mut sheet, engine, residuals, &moments);
    let qq_plot = residual_tests::qq_plot(&mut sheet, &residuals.v, &moments);
    let mut charts = vec![qq_plot, correlogram.chart()];
    charts.extend(refits::profile(&mut sheet, engine));
    charts.extend(refits::rolling(
        &mut sheet,
        &run.calibrated,
        engine,
        plausible,
        residuals.date_axis,
    ));

    sheet.go_back_to(tests_row);
    residual_tests::write(&mut sheet, &mut book.checks, engine, &moments, &correlogram);

    sheet.go_back_to(charts_row);
    for pair in charts.chunks(2) {
        sheet.charts_across(pair.to_vec(), CHART_PIXELS);
    }
    book.add(sheet);
}
