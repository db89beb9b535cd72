//! The level's interval in live formulas, from a weighted regression on the Residuals sheet.

use crate::estimation::UNIT_ROOT_ERRORS;
use crate::report::common::or_words;
use crate::report::model::residuals::ResidualCells;
use crate::results::ModelRun;
use crate::results::figures::values::NOT_DETERMINED;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Look, Sheet};

/// Returns the two ends. A level has this interval only where its speed is estimated too.
pub fn write(sheet: &mut Sheet, run: &ModelRun, residuals: &ResidualCells) -> Option<[Cell; 2]> {
    let engine = run.calibrated.drift_regression()?;
    run.interval(run.calibrated.plan.model.reverting_drift()?.level)?;
    sheet.heading("The level's interval, in live formulas");
    let note = "Dickey and Fuller's 5% point";
    let critical = sheet.constant("Critical value c", UNIT_ROOT_ERRORS, Kind::General, note);
    let mut line = |label: &str, formula: Expr, kind: Kind, note: &str| {
        sheet.derived(label, or_words(formula), kind, note)
    };

    let weights = power(Expr::from(&residuals.years) / &residuals.sd, 2.0);
    let drifts = residuals.changes() / &residuals.years;
    let rates = Expr::from(&residuals.rates());
    let note =
        "A step's weight is (Δt / its standard deviation)², and its drift is its change / Δt";
    let weight = line(
        "Total weight W",
        sumproduct(&weights),
        Kind::Scientific,
        note,
    );
    let centre = line(
        "Centre m",
        sumproduct(&weights * &rates) / &weight,
        Kind::Rate,
        "The weighted mean rate",
    );
    let drift = line(
        "Drift there, d",
        sumproduct(&weights * &drifts) / &weight,
        Kind::Rate,
        "The weighted mean drift",
    );

    let offsets = rates - &centre;
    let variation = sumproduct(&weights * power(&offsets, 2.0));
    let variation = line(
        "Variation S",
        variation,
        Kind::Scientific,
        "The weighted sum of (r − m)²",
    );
    let slope = sumproduct(&weights * &offsets * &drifts) / &variation;
    let slope = line("Slope b", slope, Kind::Factor, "Of the drift on the rate");
    let squares = sumproduct(weights * power(drifts - &drift - &slope * offsets, 2.0));
    let variance = squares / (count(&residuals.v) - 2.0);
    let variance = line(
        "Variance s²",
        variance,
        Kind::Factor,
        "Of the weighted errors, with divisor N − 2",
    );

    let allowance = power(critical, 2.0) * variance;
    let square = power(&slope, 2.0) - &allowance / variation;
    let square = line(
        "a",
        square,
        Kind::Factor,
        "b² − c²s²/S. The interval has ends only if this is above 0",
    );

    let linear = &drift * slope;
    let reach = sqrt(power(&linear, 2.0) - &square * (power(drift, 2.0) - allowance / weight));
    let ends = [
        &centre - (&linear + &reach) / &square,
        &centre - (linear - reach) / &square,
    ];
    let has_ends = greater(number_or(&square, 0.0), 0.0);
    let mut row = sheet.line("95% low and high");
    let cells = [0, 1].map(|end| {
        let formula = if_(&has_ends, &ends[end], NOT_DETERMINED);
        match engine.level_set() {
            Some(set) => row.model(formula, set[end], Kind::Rate),
            None => row.formula(formula, Kind::Rate),
        }
    });
    sheet.paragraph(
        "These are the levels g at which the drift d + b(g − m) is within c standard errors of 0. \
         If the sample could be a random walk, every far level passes, and there are no ends.",
        Look::Note,
    );
    Some(cells)
}
