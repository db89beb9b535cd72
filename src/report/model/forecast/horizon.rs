//! The Forecast sheet's results at the horizon, by formula and by Monte Carlo.

use super::fan::{Fan, QUANTILE_LABELS};
use crate::estimation::RateForecast;
use crate::models::Scheme;
use crate::report::common::{CheckList, rate_or_words};
use crate::results::figures::values::{OUT_OF_RANGE, finite_or_words};
use crate::results::names;
use crate::simulation::Simulation;
use crate::words::counted;
use crate::xlsx::{Cell, Kind, Look, Sheet, Value};

/// The block takes this many rows.
pub const ROWS: u32 = 14;
/// Chance alone fails a check this wide about once in two million runs.
const STANDARD_ERRORS: f64 = 5.0;
/// The standard error of a mean is reliable only with this many paths.
const FEWEST_PATHS_TO_CHECK: u64 = 1000;

/// One result, as it is to be written.
struct ResultLine<'a> {
    label: &'a str,
    /// The defined name of the simulated value.
    name: &'a str,
    formula: Option<&'a Cell>,
    simulated: Value,
    /// The defined name and the value of its standard error.
    std_error: Option<(&'a str, Value)>,
    kind: Kind,
    note: &'a str,
}

struct ResultCells {
    formula: Cell,
    simulated: Cell,
    std_error: Cell,
}

impl ResultLine<'_> {
    fn write(self, sheet: &mut Sheet) -> ResultCells {
        let (std_error_name, std_error) = self.std_error.unzip();
        let mut row = sheet.line(self.label);
        let formula = match self.formula {
            Some(cell) => row.formula(cell, self.kind),
            None => row.put("none", Look::Note, Kind::Word),
        };
        let simulated = row.engine(self.simulated, self.kind);
        let std_error = row.engine(std_error, Kind::Factor);
        row.note(self.note);

        sheet.define(self.name, simulated.clone());
        if let Some(name) = std_error_name {
            sheet.define(name, std_error.clone());
        }
        ResultCells {
            formula,
            simulated,
            std_error,
        }
    }
}

impl ResultCells {
    fn check(&self, checks: &mut CheckList, label: &str) {
        if self.formula.value().number().is_some() {
            let allowance = STANDARD_ERRORS * &self.std_error;
            checks.simulated(label, &self.formula, &self.simulated, allowance);
        }
    }
}

pub fn write(
    sheet: &mut Sheet,
    checks: &mut CheckList,
    rate_forecast: &RateForecast,
    fan: &Fan,
    bond: &Cell,
) {
    sheet.heading("At the end of the forecast, from the model as it stands");
    let headers = ["", "Formula", "Monte Carlo", "Its error"];
    sheet.row().headers(1, headers);
    let mean = write_rates(sheet, rate_forecast, fan);
    let bond = write_bond(sheet, rate_forecast, bond);
    sheet.paragraph(&describe(&rate_forecast.simulation), Look::Note);

    if should_match_formulas(rate_forecast) {
        mean.check(checks, "Simulated mean rate");
        if rate_forecast.bond().is_some() {
            bond.check(checks, "Simulated bond price");
        }
    }
}

/// Writes the rate's distribution, and returns the cells of its mean.
fn write_rates<'a>(sheet: &mut Sheet, rate_forecast: &RateForecast, fan: &'a Fan) -> ResultCells {
    let simulated = &rate_forecast.forecast;
    let exact = fan.at_horizon();
    let rate = |rate: f64| rate_or_words(&rate_forecast.plausible, rate);
    let dispersion = |value: f64| if_dispersed(&rate_forecast.simulation, rate(value));
    let line = |label, name, formula: &'a Cell, simulated| ResultLine {
        label,
        name,
        formula: rate_forecast.is_normal().then_some(formula),
        simulated,
        std_error: None,
        kind: Kind::Rate,
        note: "",
    };

    let mean = ResultLine {
        std_error: Some(("rb_forecast_std_error", dispersion(simulated.std_error))),
        note: "The error is the simulation's, and is not the range of the rate",
        ..line(
            "Mean",
            "rb_forecast_mean",
            &exact.mean,
            rate(simulated.mean),
        )
    };
    let mean = mean.write(sheet);

    let sd = dispersion(simulated.sd);
    line("Standard deviation", "rb_forecast_sd", &exact.sd, sd).write(sheet);
    for (index, label) in QUANTILE_LABELS.into_iter().enumerate() {
        let quantile = rate(simulated.quantiles[index]);
        let name = format!("rb_forecast{}", names::QUANTILE_ENDINGS[index]);
        ResultLine {
            name: &name,
            ..line(label, "", &exact.quantiles[index], quantile)
        }
        .write(sheet);
    }
    let label = "Chance of a negative rate";
    let chance = finite_or_words(simulated.chance_negative);
    line(
        label,
        "rb_forecast_negative",
        &exact.chance_negative,
        chance,
    )
    .write(sheet);
    mean
}

fn write_bond(sheet: &mut Sheet, rate_forecast: &RateForecast, formula: &Cell) -> ResultCells {
    let simulated = &rate_forecast.forecast;
    let price = |price: f64| match rate_forecast.bond() {
        Some(_) => finite_or_words(price),
        None => OUT_OF_RANGE.into(),
    };
    let std_error = if_dispersed(&rate_forecast.simulation, price(simulated.bond_std_error));

    let line = ResultLine {
        label: "Bond price",
        name: "rb_bond_monte_carlo",
        formula: Some(formula),
        simulated: price(simulated.bond),
        std_error: Some(("rb_bond_std_error", std_error)),
        kind: Kind::Factor,
        note: "The mean deflator, under the same drift",
    };
    let cells = line.write(sheet);
    sheet.define("rb_bond_formula", cells.formula.clone());
    cells
}

/// A measure of dispersion needs two independent paths, or two antithetic pairs.
fn if_dispersed(simulation: &Simulation, value: Value) -> Value {
    let fewest_paths = if simulation.draws.antithetic { 4 } else { 2 };
    if simulation.draws.paths >= fewest_paths {
        value
    } else {
        "none".into()
    }
}

fn describe(simulation: &Simulation) -> String {
    let grid = &simulation.grid;
    let step = if grid.is_exact() {
        "exact step"
    } else if grid.scheme == Scheme::Euler {
        "Euler step"
    } else {
        "step"
    };
    let paths = counted(simulation.draws.paths as usize, "path");
    let steps = counted(grid.steps(), step);
    let parameters = if simulation.parameter_uncertainty.is_some() {
        "Each path has its own draw of the parameters; the formulas take them as known."
    } else {
        "The parameters are taken as known."
    };
    format!("{paths} of {steps}. {parameters}")
}

/// The simulation must be of the same model as the formulas, and its standard errors reliable.
fn should_match_formulas(rate_forecast: &RateForecast) -> bool {
    let simulation = &rate_forecast.simulation;
    simulation.grid.scheme == Scheme::Exact
        && simulation.parameter_uncertainty.is_none()
        && simulation.draws.paths >= FEWEST_PATHS_TO_CHECK
        && rate_forecast.warning().is_none()
}
