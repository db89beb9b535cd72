//! The Models sheet: every one-factor model on one history, ranked and tested.

use crate::estimation::Ranking;
use crate::estimation::diagnostics::SIGNIFICANCE;
use crate::models::Model;
use crate::report::common::{Builder, ENGINE_NOTE, widths};
use crate::results::ModelRun;
use crate::results::figures::values::OUT_OF_RANGE;
use crate::words::in_years;
use crate::xlsx::functions::*;
use crate::xlsx::{Axis, Cell, Chart, Kind, Line, Look, Range, Sheet, Stroke, Value};

pub const NAME: &str = "Models";
const CHART_PIXELS: u32 = 280;
/// A forecast rate of 1,000% or more is shown as words.
const ABSURD_RATE: f64 = 10.0;

const FIT_HEADERS: [&str; 8] = [
    "Model",
    "Parameters",
    "ln L",
    "AIC",
    "BIC",
    "AIC above the best",
    "Exact ln L",
    "At its bound",
];
const TEST_HEADERS: [&str; 7] = [
    "Model",
    "Within",
    "Statistic",
    "Degrees",
    "Share of the tail",
    "p-value",
    "Result",
];
const FORECAST_HEADERS: [&str; 8] = [
    "Model",
    "Mean",
    "0.5%",
    "2.5%",
    "Median",
    "97.5%",
    "99.5%",
    "Below zero",
];

struct FitRow {
    parameters: Cell,
    log_likelihood: Cell,
    aic: Cell,
}

/// The cells of a model's median and 95% range.
struct ForecastRow {
    name: Cell,
    low: Cell,
    median: Cell,
    high: Cell,
}

/// A run on one model gets no sheet.
pub fn add(book: &mut Builder, run: &ModelRun) {
    let Some(ranking) = &run.calibrated.ranking else {
        return;
    };
    let method = ranking.method.description();
    let subtitle = format!(
        "All are fitted to the same steps by {method}, so their ln L can be compared. The other \
            sheets show the first. {ENGINE_NOTE}"
    );
    let mut sheet = Sheet::new(NAME, &widths(&[22.0, 15.0], 13.0, 6));
    sheet.print_on_one_page();
    sheet.title(NAME, &subtitle);
    sheet.gap();

    let steps = ranking.models[0].fit.observations as f64;
    let steps = sheet.line("Steps N").engine(steps, Kind::Count).pinned();
    let mut row = sheet.line("Significance");
    let significance = row.put(SIGNIFICANCE, Look::Plain, Kind::General).pinned();

    let fits = write_fits(&mut sheet, ranking, &steps);
    if !ranking.tests.is_empty() {
        write_tests(&mut sheet, ranking, &fits, &significance);
    }
    let forecasts = write_forecasts(&mut sheet, ranking);

    sheet.heading("Left out");
    for excluded in &ranking.excluded {
        let mut row = sheet.line(excluded.model.title());
        row.prose(&excluded.reason.to_string(), Look::Plain);
    }
    sheet.gap();
    sheet.charts_across(chart(&forecasts).into_iter().collect(), CHART_PIXELS);
    book.add(sheet);
}

fn write_fits(sheet: &mut Sheet, ranking: &Ranking, steps: &Cell) -> Vec<FitRow> {
    sheet.heading("By AIC, where lower is better");
    sheet.row().headers(1, FIT_HEADERS);

    let mut rows: Vec<FitRow> = Vec::new();
    for ranked in &ranking.models {
        let model = ranked.plan.model;
        let fit = &ranked.fit;
        let mut row = sheet.line(model.title());
        let parameters = row.engine(fit.estimated as f64, Kind::Count);
        let log_likelihood = row.engine(fit.log_likelihood, Kind::Years);

        let aic = 2.0 * &parameters - 2.0 * &log_likelihood;
        let aic = row.model(aic, fit.aic(), Kind::Years);
        let bic = &parameters * ln(steps) - 2.0 * &log_likelihood;
        row.model(bic, fit.bic(), Kind::Years);
        let best_aic = rows.first().map_or(&aic, |best| &best.aic);
        row.formula(round(&aic - best_aic.clone().pinned(), 6), Kind::Years);

        let at_bound = fit.on_boundary.map(|index| model.parameters()[index].name);
        row.engine(ranked.exact_log_likelihood, Kind::Years);
        row.engine(at_bound, Kind::Word);
        rows.push(FitRow {
            parameters,
            log_likelihood,
            aic,
        });
    }
    rows
}

fn write_tests(sheet: &mut Sheet, ranking: &Ranking, fits: &[FitRow], significance: &Cell) {
    sheet.heading("Likelihood-ratio tests of a model within a wider one");
    sheet.row().headers(2, TEST_HEADERS);
    let fit_of = |model: &dyn Model| {
        let mut names = ranking.models.iter().map(|ranked| ranked.plan.model.name());
        &fits[names.position(|name| name == model.name()).unwrap_or(0)]
    };

    for test in &ranking.tests {
        let narrow = fit_of(test.narrow);
        let wide = fit_of(test.wide);
        let mut row = sheet.line(test.narrow.title());
        row.label(test.wide.title());

        let ratio = 2.0 * (&wide.log_likelihood - &narrow.log_likelihood);
        let statistic = row.formula(round(max([ratio, 0.0.into()]), 6), Kind::Years);
        let degrees = row.formula(&wide.parameters - &narrow.parameters, Kind::Count);
        let share = if test.on_boundary { 0.5 } else { 1.0 };
        let share = row.put(share, Look::Plain, Kind::General);

        let tail = share * chidist(&statistic, degrees);
        let p_value = row.formula(if_(greater(&statistic, 0.0), tail, 1.0), Kind::Statistic);
        let result = if_(less(p_value, significance), "rejected", "not rejected");
        row.formula(result, Kind::Word);
    }
    sheet.paragraph(
        "Where the narrower model lies on the wider one's boundary, half of the chi-squared tail \
            counts.",
        Look::Note,
    );
}

fn write_forecasts(sheet: &mut Sheet, ranking: &Ranking) -> Vec<ForecastRow> {
    let horizon = in_years(ranking.horizon);
    sheet.heading(&format!("The real-world rate in {horizon}"));
    sheet.row().headers(1, FORECAST_HEADERS);

    let mut rows = Vec::new();
    for ranked in &ranking.models {
        let Some(forecast) = &ranked.forecast else {
            continue;
        };
        let mut row = sheet.row();
        let name = row.label(ranked.plan.model.title());
        let mut write = |rate: f64| row.engine(unless_absurd(rate), Kind::Rate);
        write(forecast.mean);
        let [_, low, median, high, _] = forecast.quantiles.map(&mut write);
        write(forecast.chance_negative);
        rows.push(ForecastRow {
            name,
            low,
            median,
            high,
        });
    }
    rows
}

fn unless_absurd(rate: f64) -> Value {
    if rate.abs() < ABSURD_RATE {
        rate.into()
    } else {
        OUT_OF_RANGE.into()
    }
}

/// A chart draws words as zero, so there is none if any range is absurd.
fn chart(rows: &[ForecastRow]) -> Option<Chart> {
    let has_figures =
        |row: &ForecastRow| row.low.number().is_finite() && row.high.number().is_finite();
    if rows.is_empty() || !rows.iter().all(has_figures) {
        return None;
    }

    let names = Range::of(rows.iter().map(|row| &row.name));
    let bars = |name: &str, colour: usize, cell: fn(&ForecastRow) -> &Cell| {
        let rates = Range::of(rows.iter().map(cell));
        Line::new(name, &names, &rates, colour, Stroke::Bars)
    };
    let lines = vec![
        bars("2.5%", 0, |row| &row.low),
        bars("Median", 1, |row| &row.median),
        bars("97.5%", 2, |row| &row.high),
    ];
    Some(Chart::new(
        "Each model's median and 95% range",
        Axis::Labels("Model"),
        Axis::Percent("Short rate (% p.a.)"),
        lines,
    ))
}
