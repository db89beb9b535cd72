//! The Paths sheet: a few paths within their bands.
//!
//! Wherever the model has formulas for them, they are live Euler paths on stored draws, and the
//! bands are exact.

mod chart;
mod controls;
mod rows;
mod table;

use crate::estimation::RateForecast;
use crate::report::common::{Builder, CheckList, unprinted_title, widths};
use crate::report::formulas::Live;
use crate::xlsx::{Address, Kind, Range, Sheet};
use controls::{BAND_WIDTH, Controls};
use rows::{StepRow, TIME_COLUMN};
use table::Table;

pub const NAME: &str = "Paths";
/// The controls and the chart stand in these columns, to the left of the table.
const SIDE_WIDTHS: [f64; 4] = [28.0, 13.0, 46.0, 2.0];
/// Only these columns print. The table would print as pages of random numbers.
const SIDE_COLUMNS: u32 = 3;

pub fn add(book: &mut Builder, live: &Live, rate_forecast: &RateForecast) {
    let table = Table::new(live, rate_forecast);
    let headers = table.headers();
    let mut sheet = Sheet::new(NAME, &widths(&SIDE_WIDTHS, 11.5, headers.len()));
    sheet.span(SIDE_COLUMNS);
    sheet.title(NAME, &subtitle(table.has_live_paths, rate_forecast));
    sheet.gap();

    let header_row = sheet.next_row();
    sheet.row().skip(TIME_COLUMN).headers(0, headers);
    sheet.freeze();

    let simulation = &rate_forecast.simulation;
    let controls = Controls::write(&mut sheet, live, simulation, table.has_live_paths);
    let chart_at = Address::new(sheet.next_row(), 0);
    let rows = rows::write(&mut sheet, header_row + 1, &table, &controls);

    sheet.define_range(
        "rb_path_time",
        Range::of(rows.iter().map(|row| &row.shown.time)),
    );
    let first_path = Range::of(rows.iter().map(|row| &row.shown.paths[0]));
    let first_path = sheet.define_range("rb_path", first_path);

    let last_row = &rows[rows.len() - 1];
    let checks = &mut book.checks;
    checks.input("Fresh draws on Paths", &controls.fresh, 0.0, Kind::General);
    if table.has_live_paths {
        let engine = table.end_of_first_path();
        checks.engine(
            "End of the first path",
            &first_path.last(),
            engine,
            Kind::Rate,
        );
    }
    check_upper_band(checks, rate_forecast, last_row);

    let title = unprinted_title(&mut sheet, chart_at.row, chart::finding(live, last_row));
    let chart = chart::of(
        &title,
        &rows,
        rate_forecast.is_normal(),
        controls.level.is_some(),
    );
    let below_chart = sheet.charts_beside(chart_at, [chart]);
    sheet.skip_to(below_chart);
    sheet.end_print(SIDE_COLUMNS);
    book.add(sheet);
}

fn subtitle(has_live_paths: bool, rate_forecast: &RateForecast) -> String {
    let paths = if has_live_paths {
        "Live Euler paths"
    } else {
        "ratebook's own paths, which a rerun updates,"
    };
    let bands = if rate_forecast.is_normal() {
        "the exact mean and bands"
    } else {
        "ratebook's simulated mean and 95% band"
    };
    format!("{paths} from today's rate, with {bands}. Their table is to the right.")
}

fn check_upper_band(checks: &mut CheckList, rate_forecast: &RateForecast, last_row: &StepRow) {
    let grid = &rate_forecast.simulation.grid;
    if let Some(rate) = grid.process.normal_rate(grid.horizon()) {
        let engine = rate.mean + BAND_WIDTH * rate.sd;
        let label = "Upper band at the horizon";
        checks.engine(label, &last_row.shown.upper, engine, Kind::Rate);
    }
}
