//! The Uncertainty sheet: standard errors, the working of the intervals, and the bootstraps.

mod charts;
mod level;

use super::residuals::ResidualCells;
use crate::estimation::{Bootstrap, Fit, SpeedInterval, Uncertainty};
use crate::models::{Parameter, Role};
use crate::report::common::{Builder, ENGINE_NOTE, figure_or_none, widths};
use crate::results::figures::values::{finite_or_words, interval_point, kind_of};
use crate::results::{ModelRun, names};
use crate::words::{counted, grouped};
use crate::xlsx::{Cell, Kind, Look, Sheet};

pub const NAME: &str = "Uncertainty";
const COLUMNS: u32 = 8;
const INTERVAL_HEADERS: [&str; 4] = ["95% low", "95% high", "99% low", "99% high"];

/// Returns the live ends of the level's interval, where it has them.
pub fn add(
    book: &mut Builder,
    run: &ModelRun,
    residuals: Option<&ResidualCells>,
) -> Option<[Cell; 2]> {
    let parameters = run.calibrated.plan.model.parameters();
    let subtitle = format!(
        "How far the estimates could be from the truth, if the model is right. {ENGINE_NOTE}"
    );
    let mut sheet = Sheet::new(NAME, &widths(&[30.0], 14.5, COLUMNS as usize - 1));
    sheet.title(NAME, &subtitle);

    if let Some(fit) = run.calibrated.fit().filter(|fit| fit.estimated > 0) {
        write_std_errors(&mut sheet, run, fit);
    }
    let level = residuals.and_then(|residuals| level::write(&mut sheet, run, residuals));
    match &run.uncertainty {
        Some(uncertainty) => {
            write_bootstraps(&mut sheet, uncertainty, parameters);
            charts::write(&mut sheet, uncertainty, parameters, COLUMNS);
        }
        None if run.rate_forecast.is_some() => explain_missing_bootstrap(&mut sheet, run),
        None => {}
    }
    book.add(sheet);
    level
}

fn write_std_errors(sheet: &mut Sheet, run: &ModelRun, fit: &Fit) {
    sheet.heading("Standard errors, and the textbook's intervals");
    let headers = [
        "Parameter",
        "Fitted",
        "Hessian",
        "Sandwich",
        "Textbook low",
        "Textbook high",
    ];
    sheet.row().headers(1, headers);
    for (index, parameter) in run.calibrated.plan.model.parameters().iter().enumerate() {
        let kind = kind_of(parameter.role);
        let mut row = sheet.line(parameter.label);
        row.engine(fit.params[index], kind);
        row.engine(figure_or_none(fit.std_errors[index]), kind);
        let sandwich = row.engine(figure_or_none(fit.robust_std_errors[index]), kind);

        let mut named = Vec::new();
        if parameter.role != Role::Factor && run.rate_forecast.is_some() {
            named.push(("_robust_se", sandwich));
        }
        if fit.robust_std_errors[index].is_some() {
            let [low, high] = run.textbook_interval(index).unwrap_or_default();
            named.push(("_low", row.engine(interval_point(low), kind)));
            named.push(("_high", row.engine(interval_point(high), kind)));
        }
        for (suffix, cell) in named {
            sheet.define(&names::of_parameter(parameter, suffix), cell);
        }
    }

    let intervals = match (&run.uncertainty, run.calibrated.plan.model.is_regression()) {
        (None, _) => "The intervals are ± 1.96 sandwich errors.",
        (Some(_), true) => {
            "The speed's interval is the grid's, and the others are a bootstrap's percentiles."
        }
        (Some(_), false) => {
            "A speed's interval is ± 1.96 sandwich errors, and the others are a bootstrap's percentiles."
        }
    };
    let note = format!(
        "The Hessian's errors assume normal residuals, and the sandwich ones do not. {intervals} \
         They claim 95%, but a level's often covers under 70%. Quote the intervals on Summary."
    );
    sheet.paragraph(&note, Look::Note);
}

fn explain_missing_bootstrap(sheet: &mut Sheet, run: &ModelRun) {
    let needs = if run.calibrated.panel.is_some() {
        "A large panel gets one only when the setting bootstrap asks for it, as each replication \
            refits it all."
    } else {
        "It needs bootstrap above 0, and either fitted parameters or dt and bootstrap-length."
    };
    sheet.gap();
    sheet.paragraph(&format!("This run had no bootstrap. {needs}"), Look::Note);
}

fn write_bootstraps(sheet: &mut Sheet, uncertainty: &Uncertainty, parameters: &[Parameter]) {
    if let Some(speed) = &uncertainty.speed {
        write_speed_interval(sheet, speed);
    }
    if let Some(residual) = &uncertainty.residual {
        sheet.heading("Residual bootstrap");
        let note = "Samples built from the real residuals, which keeps their fat tails. \
            These percentiles are the spread of the estimates, and no intervals to quote.";
        write_percentiles(sheet, residual, parameters, note);
    }

    sheet.heading("Parametric bootstrap");
    let note = "Samples simulated from the fitted model, as in Ayrancı's paper. It shows the \
        bias; its percentiles of the speed double that bias, so do not quote them.";
    write_percentiles(sheet, &uncertainty.bootstrap, parameters, note);
}

fn write_speed_interval(sheet: &mut Sheet, speed: &SpeedInterval) {
    sheet.heading("Grid bootstrap of the speed");
    let mut row = sheet.row();
    row.headers(1, ["Parameter", "Median-unbiased"]);
    row.headers(0, INTERVAL_HEADERS);

    let mut row = sheet.line("Speed α (per year)");
    let estimate = row.engine(interval_point(speed.median_unbiased), Kind::Factor);
    for end in [speed.interval_95, speed.interval_99].concat() {
        row.engine(interval_point(end), Kind::Factor);
    }
    sheet.define("rb_speed_median_unbiased", estimate);

    let samples = counted(speed.replications, "simulated one");
    let note = format!(
        "The speeds under which the real sample is not unusual among {samples} (Hansen, 1999). \
            This interval keeps its coverage, and Summary quotes it."
    );
    sheet.paragraph(&note, Look::Note);
}

fn write_percentiles(
    sheet: &mut Sheet,
    bootstrap: &Bootstrap,
    parameters: &[Parameter],
    note: &str,
) {
    let mut row = sheet.row();
    row.headers(1, ["Parameter", "Median", "Bias"]);
    row.headers(
        0,
        ["2.5% point", "97.5% point", "0.5% point", "99.5% point"],
    );
    row.headers(0, ["Outliers"]);

    for (parameter, estimates) in parameters.iter().zip(&bootstrap.parameters) {
        let mut row = sheet.line(parameter.label);
        let Some(estimates) = estimates else {
            row.engine("none", Kind::Word);
            continue;
        };
        let centre = [estimates.median, estimates.bias];
        for value in [centre, estimates.interval_95, estimates.interval_99].concat() {
            row.engine(finite_or_words(value), kind_of(parameter.role));
        }
        row.engine(estimates.histogram.outliers as f64, Kind::Count);
    }

    let samples = counted(bootstrap.replications, "sample");
    let rates = counted(bootstrap.length, "rate");
    let failed = grouped(bootstrap.failed as u64);
    let note = format!("{samples} of {rates}; {failed} had no fit. {note}");
    sheet.paragraph(&note, Look::Note);
}
