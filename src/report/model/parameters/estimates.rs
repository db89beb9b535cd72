//! The blocks of the Parameters sheet that show the estimates and the sample behind them.

use crate::estimation::{CalibratedModel, LEAST_VOLATILITY, Sample};
use crate::math::stats;
use crate::models::{Model, Role};
use crate::report::common::data::DataCells;
use crate::report::formulas;
use crate::results::figures::values::{OUT_OF_RANGE, kind_of};

use crate::results::figures::values::LONGEST_HALF_LIFE;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Look, Rule, Sheet};

const HEADERS: [&str; 6] = [
    "Parameter",
    "Value",
    "Start",
    "Final",
    "Standard error",
    "Source",
];

/// Returns the input cell of each parameter.
pub fn write_table(sheet: &mut Sheet, calibrated: &CalibratedModel) -> Vec<Cell> {
    sheet.heading("Estimates");
    sheet.row().headers(1, HEADERS);
    (0..calibrated.parameters.values.len())
        .map(|index| write_estimate(sheet, calibrated, index))
        .collect()
}

fn write_estimate(sheet: &mut Sheet, calibrated: &CalibratedModel, index: usize) -> Cell {
    let parameter = &calibrated.plan.model.parameters()[index];
    let kind = kind_of(parameter.role);
    let value = calibrated.parameters.values[index];
    let is_free = calibrated.plan.free().contains(&index);
    let fit = calibrated.fit().filter(|_| is_free);

    let mut row = sheet.line(parameter.label);
    let input = row.input(value, kind, allowed_values(parameter.role));
    row.engine(fit.map(|fit| fit.start[index]), kind);
    row.engine(value, kind);
    let std_error = match fit.and_then(|fit| fit.std_errors[index]) {
        Some(error) => row.engine(error, kind),
        None => row.engine("none", Kind::Word),
    };
    row.put(calibrated.source_of(index), Look::Note, Kind::Word);

    if parameter.role != Role::Factor {
        sheet.define(&format!("rb_{}_se", parameter.name), std_error);
    }
    sheet.define(&format!("rb_{}", parameter.name), input)
}

fn allowed_values(role: Role) -> Rule {
    let lowest = match role {
        Role::Correlation => return Rule::Between(-1.0, 1.0),
        Role::Speed => -50.0,
        Role::Volatility => LEAST_VOLATILITY,
        Role::Exponent | Role::Variance | Role::Intensity => 0.0,
        _ => -10_000.0,
    };
    Rule::Between(lowest, 10_000.0)
}

pub fn write_rate_today(sheet: &mut Sheet, model: &'static dyn Model, values: &[Cell]) -> Cell {
    let formula = formulas::of(model).rate_today(model, values);
    let r0 = sheet.derived(
        "Today's short rate r0",
        formula,
        Kind::Rate,
        "From the factors",
    );
    sheet.define("rb_r0", r0)
}

pub fn write_half_life(sheet: &mut Sheet, calibrated: &CalibratedModel, speed: &Cell) -> Cell {
    let label = if calibrated.plan.model.has_one_factor() {
        "Half-life (years)"
    } else {
        "Half-life of factor 1 (years)"
    };
    let is_in_range = greater(speed * LONGEST_HALF_LIFE, ln(2.0));
    let words = if_(greater(speed, 0.0), OUT_OF_RANGE, "none");
    let formula = if_(is_in_range, ln(2.0) / speed, words);
    let engine = calibrated.half_life().unwrap_or(f64::NAN);

    sheet.heading("Mean reversion");
    let mut row = sheet.line(label);
    let half_life = row.model(formula, engine, Kind::Years);
    row.note(
        "The time in which the expected distance to the level halves; none unless the speed is \
            above 0",
    );
    sheet.define("rb_half_life", half_life)
}

pub fn write_sample_statistics(sheet: &mut Sheet, sample: &Sample, data: &DataCells) {
    sheet.heading("Sample");
    let mut date = |label: &str, name: &str, date: Cell| {
        let cell = sheet.line(label).formula(date, Kind::Date);
        sheet.define(name, cell);
    };
    date("First date", "rb_first_date", data.dates.cell(0));
    date("Last date", "rb_last_date", data.dates.last());

    let mut statistic = |label: &str, name: &str, formula: Expr, engine: f64, kind: Kind| {
        let cell = sheet.line(label).model(formula, engine, kind);
        sheet.define(name, cell);
    };
    let cells = &data.rates;
    let rates = sample.series.rates();
    let size = rates.len() as f64;
    let mean = stats::mean(rates);
    let sd = stats::standard_deviation(rates);
    statistic("Observations", "rb_count", count(cells), size, Kind::Count);
    statistic("Mean", "rb_mean", average(cells), mean, Kind::Rate);
    statistic("Standard deviation", "rb_sd", stdev(cells), sd, Kind::Rate);
}
