//! The Parameters sheet: the only copy of the parameters, and the constants of the formulas.

use super::objective;
use crate::estimation::LEAST_VOLATILITY;
use crate::math::stats;
use crate::models::{Ability, Role};
use crate::pricing::Plausible;
use crate::rates::{Clock, StepRule};
use crate::report::common::data::Data;
use crate::report::common::kind_of;
use crate::report::common::settings::SettingCells;
use crate::report::common::{Bounds, ENGINE_NOTE, OUT_OF_RANGE};
use crate::report::formulas::{Decay, Formulas};
use crate::results::ModelRun;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Look, Range, Rule, Sheet};

pub const NAME: &str = "Parameters";
const LONGEST_HALF_LIFE: f64 = 10_000.0;
const COLUMNS: u32 = 6;

pub struct ParameterCells {
    /// In the model's order.
    pub values: Vec<Cell>,
    pub half_life: Option<Cell>,
    /// 1 where paths are risk-neutral, and otherwise 0.
    pub risk_neutral: Cell,
    pub decay: Decay,
    pub bounds: Bounds,
    pub least_volatility: Cell,
    pub steps: Option<Steps>,
    /// Whole numbers from 0, for a formula that sums a series.
    pub counts: Option<Range>,
    /// The first of the rows that are kept for the likelihood.
    pub objective_row: u32,
}

/// What a sheet of steps needs besides the parameters.
pub struct Steps {
    rule: StepRule,
    per_year: Cell,
    /// The days in a period, or in the longest holiday.
    days: Option<Cell>,
    /// The volatility, kept above 0 so that ln L stays a number.
    pub volatility: Cell,
}

impl Steps {
    /// The years from one date to the next, unless the setting `dt` gives them.
    pub fn years(&self, dt: &Cell, from: &Cell, to: &Cell) -> Expr {
        let periods = match (self.rule, &self.days) {
            (StepRule::Periods { .. }, Some(days)) => round((to - from) / days, 0),
            (StepRule::BusinessDays, Some(holiday)) => {
                if_(greater(to - from, holiday), weekdays(from + 1.0, to), 1.0)
            }
            _ => to - from,
        };
        number_or(dt, periods / &self.per_year)
    }
}

pub fn begin(
    run: &ModelRun,
    inputs: &mut SettingCells,
    data: Option<&Data>,
    formulas: &dyn Formulas,
) -> (Sheet, ParameterCells) {
    let (calibrated, model) = (&run.calibrated, run.calibrated.plan.model);
    let mut sheet = Sheet::new(NAME, &[32.0, 15.0, 15.0, 15.0, 15.0, 22.0]);
    sheet.title(
        "Parameters",
        &format!("Type into a yellow cell, and every live cell and chart follows. {ENGINE_NOTE}"),
    );
    sheet.heading("Estimates");
    sheet.row().headers(
        1,
        [
            "Parameter",
            "Value",
            "Start",
            "Final",
            "Standard error",
            "Source",
        ],
    );
    let values: Vec<Cell> = (0..calibrated.parameters.values.len())
        .map(|index| estimate(&mut sheet, run, index))
        .collect();
    let of_role = |role| model.index_of(role).map(|index| &values[index]);
    if model.can(Ability::Panel) {
        let factors = values
            .iter()
            .zip(model.parameters())
            .filter(|(_, parameter)| parameter.role == Role::Factor);
        let r0 = sheet.derived(
            "Today's short rate r0",
            added(factors.map(|(cell, _)| cell.into())),
            Kind::Rate,
            "The sum of the factors",
        );
        inputs.r0 = sheet.define("rb_r0", r0);
    }
    let objective_row = sheet.next_row();
    sheet.skip_to(objective_row + objective::rows(calibrated));

    let half_life = of_role(Role::Speed).map(|speed| half_life(&mut sheet, run, speed));
    if let Some(data) = data {
        sample_statistics(&mut sheet, run, data);
    }
    sheet.heading("Constants of the formulas");
    let least_volatility = sheet.constant(
        "Least volatility",
        LEAST_VOLATILITY,
        Kind::Scientific,
        "Solver's lower bound",
    );
    let decay = Decay::write(&mut sheet);
    let bounds = bounds(&mut sheet, inputs, data);
    let is_neutral = if calibrated.is_risk_neutral_only() {
        1.0.into()
    } else {
        if_(equal(&inputs.measure, "risk-neutral"), 1.0, 0.0)
    };
    let risk_neutral = sheet.derived(
        "Paths are risk-neutral",
        is_neutral,
        Kind::General,
        "1 puts the price of risk into their drift",
    );
    let clock = calibrated
        .sample()
        .map(|sample| &sample.clock)
        .or(calibrated.panel.as_ref().map(|found| &found.panel.clock));
    // A panel's only volatility that divides is its noise, which comes last.
    let divisor = if model.can(Ability::Panel) {
        values.last()
    } else {
        of_role(Role::Volatility)
    };
    let steps = clock.map(|clock| steps(&mut sheet, clock, inputs, divisor, &least_volatility));
    let counts = (data.is_some() && formulas.series_terms() > 0).then(|| {
        sheet.end_print(COLUMNS);
        sheet.heading("The terms of the Bessel function's series");
        let write = |term: usize| sheet.row().put(term as f64, Look::Plain, Kind::Count);
        Range::of(&(0..formulas.series_terms()).map(write).collect::<Vec<_>>())
    });
    (
        sheet,
        ParameterCells {
            values,
            half_life,
            risk_neutral,
            decay,
            bounds,
            least_volatility,
            steps,
            counts,
            objective_row,
        },
    )
}

fn half_life(sheet: &mut Sheet, run: &ModelRun, speed: &Cell) -> Cell {
    sheet.heading("Mean reversion");
    let mut row = sheet.line(if run.calibrated.plan.model.can(Ability::Panel) {
        "Half-life of factor 1 (years)"
    } else {
        "Half-life (years)"
    });
    let formula = if_(
        greater(speed * LONGEST_HALF_LIFE, ln(2.0)),
        ln(2.0) / speed,
        if_(greater(speed, 0.0), OUT_OF_RANGE, "none"),
    );
    let half_life = row.model(
        formula,
        run.calibrated.half_life().unwrap_or(f64::NAN),
        Kind::Years,
    );
    row.note("The time in which the expected distance to the level halves; none unless the speed is above 0");
    sheet.define("rb_half_life", half_life)
}

fn estimate(sheet: &mut Sheet, run: &ModelRun, index: usize) -> Cell {
    let calibrated = &run.calibrated;
    let parameter = &calibrated.plan.model.parameters()[index];
    let (kind, fit) = (
        kind_of(parameter.role),
        calibrated
            .fit()
            .filter(|_| calibrated.plan.free().contains(&index)),
    );
    let rule = match parameter.role {
        Role::Speed => Rule::Between(-50.0, 10_000.0),
        Role::Volatility => Rule::Between(LEAST_VOLATILITY, 10_000.0),
        Role::Exponent | Role::Variance => Rule::Between(0.0, 10_000.0),
        _ => Rule::Between(-10_000.0, 10_000.0),
    };
    let mut row = sheet.line(parameter.label);
    let value = row.input(calibrated.parameters.values[index], kind, rule);
    row.engine(fit.map(|fit| fit.start[index]), kind);
    row.engine(calibrated.parameters.values[index], kind);
    let std_error = match fit.and_then(|fit| fit.std_errors[index]) {
        Some(error) => row.engine(error, kind),
        None => row.engine("none", Kind::Word),
    };
    row.put(calibrated.source_of(index), Look::Note, Kind::Word);
    if parameter.role != Role::Factor {
        sheet.define(&format!("rb_{}_se", parameter.name), std_error);
    }
    sheet.define(&format!("rb_{}", parameter.name), value)
}

fn sample_statistics(sheet: &mut Sheet, run: &ModelRun, data: &Data) {
    let rates = run
        .calibrated
        .sample()
        .map_or(&[][..], |sample| sample.series.rates());
    sheet.heading("Sample");
    for (label, name, date) in [
        ("First date", "rb_first_date", data.dates.cell(0)),
        ("Last date", "rb_last_date", data.dates.last()),
    ] {
        let cell = sheet.line(label).formula(date, Kind::Date);
        sheet.define(name, cell);
    }
    let lines = [
        (
            "Observations",
            "rb_count",
            count(&data.rates),
            rates.len() as f64,
            Kind::Count,
        ),
        (
            "Mean",
            "rb_mean",
            average(&data.rates),
            stats::mean(rates),
            Kind::Rate,
        ),
        (
            "Standard deviation",
            "rb_sd",
            stdev(&data.rates),
            stats::standard_deviation(rates),
            Kind::Rate,
        ),
    ];
    for (label, name, formula, value, kind) in lines {
        let cell = sheet.line(label).model(formula, value, kind);
        sheet.define(name, cell);
    }
}

fn steps(
    sheet: &mut Sheet,
    clock: &Clock,
    inputs: &SettingCells,
    volatility: Option<&Cell>,
    least: &Cell,
) -> Steps {
    let rule = clock.rule;
    sheet.heading("Steps");
    let note = "A step's Δt is its periods over this, unless dt is a number on Settings";
    let per_year = sheet.constant("Periods in a year", rule.per_year(), Kind::General, note);
    let days = match rule {
        StepRule::Periods { days, .. } => Some(sheet.constant(
            "Days in a period",
            days,
            Kind::General,
            "A step spans the nearest whole number of periods",
        )),
        StepRule::BusinessDays => {
            let note = "A longer gap counts its weekdays; a shorter one is one period";
            Some(sheet.constant(
                "Longest holiday (days)",
                f64::from(StepRule::LONGEST_HOLIDAY),
                Kind::General,
                note,
            ))
        }
        StepRule::Actual => None,
    };
    let dt = sheet.derived(
        "Δt of one period (years)",
        number_or(&inputs.dt, 1.0 / &per_year),
        Kind::Factor,
        "Each step has its own Δt too",
    );
    sheet.define("rb_dt", dt);
    let kept = |volatility: &Cell| {
        let note = "Never below the bound, so that ln L stays a number";
        sheet.derived(
            "Volatility in the likelihood",
            max([volatility.into(), least.into()]),
            Kind::Rate,
            note,
        )
    };
    Steps {
        rule,
        per_year,
        days,
        volatility: volatility.map_or_else(|| least.clone(), kept),
    }
}

fn bounds(sheet: &mut Sheet, inputs: &SettingCells, data: Option<&Data>) -> Bounds {
    let below = sheet.constant(
        "Plausible margin below",
        Plausible::BELOW,
        Kind::Rate,
        "Below zero, or below the lowest rate seen",
    );
    let above = sheet.constant(
        "Plausible margin above",
        Plausible::ABOVE,
        Kind::Rate,
        "Above twice the highest rate seen",
    );
    let (low, high) = match data {
        Some(data) => (
            min([0.0.into(), (&inputs.r0).into(), lowest(&data.rates)]),
            max([0.0.into(), (&inputs.r0).into(), highest(&data.rates)]),
        ),
        None => (
            min([0.0.into(), (&inputs.r0).into()]),
            max([0.0.into(), (&inputs.r0).into()]),
        ),
    };
    let note = "A rate beyond these two is shown as \"out of range\" and is not drawn";
    Bounds {
        floor: sheet.derived("Lowest plausible rate", low - below, Kind::Rate, note),
        ceiling: sheet
            .line("Highest plausible rate")
            .formula(2.0 * high + above, Kind::Rate)
            .pinned(),
    }
}
