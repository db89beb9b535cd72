//! The Forecast sheet: the Monte Carlo results, beside the exact distribution in live formulas
//! where it is normal.

mod chart;
mod fan;
mod horizon;
mod prediction;

use crate::estimation::RateForecast;
use crate::report::common::data::DataCells;
use crate::report::common::{Builder, ENGINE_NOTE, or_words, points, widths};
use crate::report::formulas::{self, Live, Measure};
use crate::results::figures::values::finite_or_words;
use crate::xlsx::functions::exp;
use crate::xlsx::{Cell, Kind, Sheet};
use fan::{COLUMNS, Fan};
use prediction::PredictionCells;

pub use fan::{QUANTILE_LABELS, RangeCells};

pub const NAME: &str = "Forecast";
const CHART_PIXELS: u32 = 300;

/// The ranges that a summary shows. Each list has one year, if there is such a row, and the horizon.
pub struct Ranges {
    /// A run without a prediction range has none of these.
    pub predicted: Vec<RangeCells>,
    pub as_fitted: Vec<RangeCells>,
}

pub fn add(
    book: &mut Builder,
    live: &Live,
    rate_forecast: &RateForecast,
    data: Option<&DataCells>,
) -> Ranges {
    let how = if rate_forecast.is_normal() {
        "by formula and by Monte Carlo"
    } else {
        "by Monte Carlo"
    };
    let subtitle = format!("The short rate's distribution, {how}. {ENGINE_NOTE}");
    let mut sheet = Sheet::new(NAME, &widths(&[30.0], 12.0, 20));
    sheet.span(COLUMNS);
    sheet.print_on_one_page();
    sheet.title(NAME, &subtitle);
    sheet.gap();

    // The chart and the results at the horizon stand first, but refer to the cells below them.
    let charts_row = sheet.leave_room_for_charts(1, CHART_PIXELS);
    let prediction = PredictionCells::write(&mut sheet, rate_forecast);
    let horizon_row = sheet.next_row();
    sheet.skip_to(horizon_row + horizon::ROWS);

    let fan = Fan::write(&mut sheet, live, rate_forecast);
    points::begin(&mut sheet, COLUMNS);
    let chart = chart::write(
        &mut sheet,
        live,
        rate_forecast,
        data,
        &fan,
        prediction.as_ref(),
    );
    let bond = write_bond(&mut sheet, live, rate_forecast);

    sheet.go_back_to(horizon_row);
    horizon::write(&mut sheet, &mut book.checks, rate_forecast, &fan, &bond);
    sheet.go_back_to(charts_row);
    sheet.charts_across(vec![chart.clone()], CHART_PIXELS);

    book.highlights.charts.push(chart);
    book.add(sheet);
    Ranges {
        predicted: prediction.map(|cells| cells.key_ranges).unwrap_or_default(),
        as_fitted: fan.key_ranges(),
    }
}

/// Returns the price of the bond under the measure that is simulated.
fn write_bond(sheet: &mut Sheet, live: &Live, rate_forecast: &RateForecast) -> Cell {
    sheet.heading("The bond that matures at the horizon");
    let formulas = formulas::of(live.model());
    let horizon = &live.settings.horizon;
    if let Some(closed) = formulas.closed_curve() {
        let bond = closed.bond(live, sheet, &live.settings.r0, horizon, Measure::Simulated);
        return bond.price;
    }

    let mut headers = formulas.rates_headers(live);
    headers.push("Bond price".to_owned());
    sheet.row().headers(0, headers);

    let engine = rate_forecast.bond_formula.unwrap_or(f64::NAN);
    let mut row = sheet.row();
    match formulas.rates(live, &mut row, horizon, Measure::Simulated) {
        Some(rates) => {
            let zero_yield = live.parameters.bounds.guard(rates.zero_yield);
            row.model(or_words(exp(-zero_yield * horizon)), engine, Kind::Factor)
        }
        None => row.engine(finite_or_words(engine), Kind::Factor),
    }
}
