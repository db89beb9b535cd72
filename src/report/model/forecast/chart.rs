//! The fan chart of the Forecast sheet, and its points.

use super::fan::{Fan, RangeCells};
use super::prediction::PredictionCells;
use crate::estimation::{RateForecast, Sample};
use crate::report::common::columns_of;
use crate::report::common::data::DataCells;
use crate::report::common::points::{self, GuardedLines};
use crate::report::formulas::Live;
use crate::results::figures::values::finite_or_words;
use crate::simulation::FanPoint;
use crate::xlsx::functions::*;
use crate::xlsx::{Axis, Cell, Chart, Expr, Kind, Line, Sheet, Stroke};

const FEWEST_HISTORY_POINTS: usize = 24;
const MOST_HISTORY_POINTS: usize = 300;

pub fn write(
    sheet: &mut Sheet,
    live: &Live,
    rate_forecast: &RateForecast,
    data: Option<&DataCells>,
    fan: &Fan,
    prediction: Option<&PredictionCells>,
) -> Chart {
    let r0 = &live.settings.r0;
    let (title, quantiles) = match prediction {
        Some(prediction) => (
            finding("95% prediction range ".into(), &prediction.at_horizon),
            prediction_lines(sheet, fan, prediction, r0).to_vec(),
        ),
        None => (
            finding(
                join([live.measure_title(), ": 95% range ".into()]),
                &fan.at_horizon().range(),
            ),
            quantile_lines(sheet, fan, r0).to_vec(),
        ),
    };
    let title = points::title(sheet, title);

    let mut lines = Vec::new();
    if let (Some(data), Some(sample)) = (data, live.calibrated().sample()) {
        let horizon = rate_forecast.simulation.grid.horizon();
        lines.push(history_line(sheet, sample, data, horizon));
    }
    lines.extend(quantiles);
    if rate_forecast.is_normal() {
        lines.extend(uncertain_parameter_lines(sheet, rate_forecast));
    }

    Chart::new(
        &title,
        Axis::Number("Years from today"),
        Axis::Percent("Short rate (% p.a.)"),
        lines,
    )
}

fn finding(opening: Expr, at_horizon: &RangeCells) -> Expr {
    let [_, low, _, high, _] = at_horizon.quantiles.clone();
    let range = join([
        opening,
        percent_text(&low, 1),
        " to ".into(),
        percent_text(&high, 1),
        " in ".into(),
        fixed(&at_horizon.time, 1),
        " years".into(),
    ]);
    let is_in_range = and([isnumber(low), isnumber(high)]);
    if_(
        is_in_range,
        range,
        "The forecast leaves the plausible range",
    )
}

/// The legend names each band once, by its lower line.
fn quantile_lines(sheet: &mut Sheet, fan: &Fan, r0: &Cell) -> [Line; 5] {
    let times = fan.times();
    let mut guarded = GuardedLines::new(sheet, &times);
    let mut line = |name: &str, index: usize, stroke: Stroke| {
        guarded.line(name.into(), &fan.quantile(index), r0, 1, stroke)
    };
    [
        line("99%", 0, Stroke::Dotted),
        line("95%", 1, Stroke::Dashed),
        line("Median", 2, Stroke::Solid),
        line("97.5%", 3, Stroke::Dashed).unlisted(),
        line("99.5%", 4, Stroke::Dotted).unlisted(),
    ]
}

/// The prediction range is the outer band, and the live range at the parameters lies within it.
fn prediction_lines(
    sheet: &mut Sheet,
    fan: &Fan,
    prediction: &PredictionCells,
    r0: &Cell,
) -> [Line; 5] {
    let times = prediction.times();
    let mut guarded = GuardedLines::new(sheet, &times);
    let mut line = |name: &str, index: usize, stroke: Stroke| {
        guarded.line(name.into(), &prediction.quantile(index), r0, 1, stroke)
    };
    let low = line("95% prediction range", 1, Stroke::Dashed);
    let median = line("Its median", 2, Stroke::Solid);
    let high = line("97.5%", 3, Stroke::Dashed).unlisted();

    let times = fan.times();
    let mut guarded = GuardedLines::new(sheet, &times);
    let mut line = |name: &str, index: usize| {
        guarded.line(name.into(), &fan.quantile(index), r0, 2, Stroke::Dotted)
    };
    [
        low,
        median,
        high,
        line("95% at the parameters", 1),
        line("97.5%", 3).unlisted(),
    ]
}

/// Draws the recent past, as far back as twice the horizon.
fn history_line(sheet: &mut Sheet, sample: &Sample, data: &DataCells, horizon: f64) -> Line {
    // These are the ages of the observations in years, from the latest back.
    let mut ages = vec![0.0];
    let mut age = 0.0;
    for step in sample.clock.years.iter().rev() {
        age += step;
        if ages.len() >= FEWEST_HISTORY_POINTS && age > 2.0 * horizon {
            break;
        }
        ages.push(age);
    }

    sheet.gap();
    sheet.row().headers(0, ["Years", "History"]);
    let latest = sample.clock.years.len();
    let stride = ages.len().div_ceil(MOST_HISTORY_POINTS);
    let mut rows = Vec::new();
    for (back, age) in ages.iter().enumerate().step_by(stride).rev() {
        let mut row = sheet.row();
        rows.push(vec![
            row.engine(-age, Kind::Term),
            row.formula(data.rates.cell(latest - back), Kind::Rate),
        ]);
    }

    let [years, rates] = columns_of(&rows);
    Line::new("History", &years, &rates, 0, Stroke::Solid)
}

/// A normal rate has a simulated fan only where each path draws its own parameters.
fn uncertain_parameter_lines(sheet: &mut Sheet, rate_forecast: &RateForecast) -> Vec<Line> {
    let is_plausible = |point: &&FanPoint| {
        let mut rates = point.quantiles.iter();
        rates.all(|rate| rate_forecast.plausible.contains(*rate))
    };
    let mut rows = Vec::new();
    for point in rate_forecast.fan.iter().take_while(is_plausible) {
        let [_, low, _, high, _] = point.quantiles;
        rows.push([point.time, low, high].map(finite_or_words));
    }
    if rows.is_empty() {
        return Vec::new();
    }

    let columns = [
        ("Years, uncertain parameters", Kind::Term),
        ("2.5%", Kind::Rate),
        ("97.5%", Kind::Rate),
    ];
    let [times, low, high] = points::table(sheet, columns, rows);
    let name = "95%, uncertain parameters";
    vec![
        Line::new(name, &times, &low, 3, Stroke::LongDash),
        Line::new("97.5%", &times, &high, 3, Stroke::LongDash).unlisted(),
    ]
}
