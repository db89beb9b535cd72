//! The blocks of the Parameters sheet that give each constant of the formulas a labelled cell.

use crate::estimation::{CalibratedModel, LEAST_VOLATILITY};
use crate::models::{Model, Role};
use crate::pricing::Plausible;
use crate::rates::StepRule;
use crate::report::common::Bounds;
use crate::report::common::data::DataCells;
use crate::report::formulas::StepCells;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Kind, Look, Range, Sheet};

pub fn write_least_volatility(sheet: &mut Sheet) -> Cell {
    let note = "Solver's lower bound";
    sheet.constant("Least volatility", LEAST_VOLATILITY, Kind::Scientific, note)
}

pub fn write_bounds(sheet: &mut Sheet, r0: &Cell, data: Option<&DataCells>) -> Bounds {
    let note = "Below zero, or below the lowest rate seen";
    let below = sheet.constant("Plausible margin below", Plausible::BELOW, Kind::Rate, note);
    let note = "Above twice the highest rate seen";
    let above = sheet.constant("Plausible margin above", Plausible::ABOVE, Kind::Rate, note);

    let lowest_seen = match data {
        Some(data) => min([0.0.into(), r0.into(), lowest(&data.rates)]),
        None => min([0.0.into(), r0.into()]),
    };
    let highest_seen = match data {
        Some(data) => max([0.0.into(), r0.into(), highest(&data.rates)]),
        None => max([0.0.into(), r0.into()]),
    };

    let note = "A rate beyond these two is shown as \"out of range\" and is not drawn";
    let floor = lowest_seen - below;
    let floor = sheet.derived("Lowest plausible rate", floor, Kind::Rate, note);
    let mut row = sheet.line("Highest plausible rate");
    let ceiling = row.formula(2.0 * highest_seen + above, Kind::Rate).pinned();
    Bounds { floor, ceiling }
}

/// Writes a cell that is 1 where paths are risk-neutral, and otherwise 0.
pub fn write_measure(sheet: &mut Sheet, calibrated: &CalibratedModel, measure: &Cell) -> Cell {
    let formula = if calibrated.is_risk_neutral_only() {
        1.0.into()
    } else {
        if_(equal(measure, "risk-neutral"), 1.0, 0.0)
    };
    let note = "1 puts the price of risk into their drift";
    sheet.derived("Paths are risk-neutral", formula, Kind::General, note)
}

/// A run with neither a history nor a panel has no steps.
pub fn write_steps(
    sheet: &mut Sheet,
    calibrated: &CalibratedModel,
    dt: &Cell,
    parameters: &[Cell],
    least_volatility: &Cell,
) -> Option<StepCells> {
    let rule = match calibrated.sample() {
        Some(sample) => sample.clock.rule,
        None => calibrated.panel.as_ref()?.panel.clock.rule,
    };

    sheet.heading("Steps");
    let note = "A step's Δt is its periods over this, unless dt is a number on Settings";
    let periods_a_year = sheet.constant("Periods in a year", rule.per_year(), Kind::General, note);
    let days = write_days(sheet, rule);

    let period = number_or(dt, 1.0 / &periods_a_year);
    let note = "Each step has its own Δt too";
    let period = sheet.derived("Δt of one period (years)", period, Kind::Factor, note);
    sheet.define("rb_dt", period);

    let volatility = match dividing_volatility(calibrated.plan.model) {
        Some(index) => {
            let bounded = max([(&parameters[index]).into(), least_volatility.into()]);
            let note = "Never below the bound, so that ln L stays a number";
            sheet.derived("Volatility in the likelihood", bounded, Kind::Rate, note)
        }
        None => least_volatility.clone(),
    };
    Some(StepCells {
        rule,
        periods_a_year,
        days,
        volatility,
    })
}

/// Finds the parameter that the likelihood divides by, which for a panel is the noise in a yield.
fn dividing_volatility(model: &dyn Model) -> Option<usize> {
    match model.panel() {
        Some(panel) => Some(panel.noise_index()),
        None => model.index_of(Role::Volatility),
    }
}

fn write_days(sheet: &mut Sheet, rule: StepRule) -> Option<Cell> {
    match rule {
        StepRule::Periods { days, .. } => {
            let note = "A step spans the nearest whole number of periods";
            Some(sheet.constant("Days in a period", days, Kind::General, note))
        }
        StepRule::BusinessDays => {
            let days = f64::from(StepRule::LONGEST_HOLIDAY);
            let note = "A longer gap counts its weekdays; a shorter one is one period";
            Some(sheet.constant("Longest holiday (days)", days, Kind::General, note))
        }
        StepRule::Actual => None,
    }
}

pub fn write_series_terms(sheet: &mut Sheet, count: usize) -> Range {
    sheet.heading("The terms of the Bessel function's series");
    let mut cells = Vec::new();
    for term in 0..count {
        cells.push(sheet.row().put(term as f64, Look::Plain, Kind::Count));
    }
    Range::of(&cells)
}
