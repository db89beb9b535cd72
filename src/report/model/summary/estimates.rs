//! The Summary's table of parameters, with the interval to quote for each.

use crate::models::Role;
use crate::report::common::ENGINE_NOTE;
use crate::report::formulas::Live;
use crate::results::figures::values::{interval_end, kind_of};
use crate::results::{ModelRun, names};
use crate::words::percent;
use crate::xlsx::{Cell, Kind, Look, Sheet};

const HEADERS: [&str; 6] = [
    "Parameter",
    "In use",
    "Fitted",
    "Standard error",
    "95% low",
    "95% high",
];

pub fn write(sheet: &mut Sheet, live: &Live, level_interval: Option<&[Cell; 2]>) {
    sheet.heading("Parameters");
    sheet.row().headers(1, HEADERS);
    for index in 0..live.parameters.values.len() {
        write_parameter(sheet, live, index, level_interval);
    }

    let intervals = about_intervals(live.run);
    let bias = about_bias(live.run).unwrap_or_default();
    let volatility = about_volatility(live.run).unwrap_or_default();
    let note = format!("{intervals}{bias}{volatility} {ENGINE_NOTE}");
    sheet.paragraph(note.trim(), Look::Note);
}

fn write_parameter(
    sheet: &mut Sheet,
    live: &Live,
    index: usize,
    level_interval: Option<&[Cell; 2]>,
) {
    let calibrated = live.calibrated();
    let parameter = &live.model().parameters()[index];
    let kind = kind_of(parameter.role);
    let value = calibrated.parameters.values[index];
    let std_error = calibrated
        .fit()
        .and_then(|fit| fit.robust_std_errors[index]);

    let mut row = sheet.line(parameter.label);
    row.formula(&live.parameters.values[index], kind);
    if calibrated.plan.fixed[index].is_none() {
        row.engine(value, kind);
    }
    match std_error {
        Some(std_error) => row.engine(std_error, kind),
        None => row.engine(calibrated.source_of(index), Kind::Word),
    };

    let Some(interval) = live.run.interval(index) else {
        return;
    };
    let ends = match level_interval.filter(|_| parameter.role == Role::Level) {
        Some(cells) => cells.each_ref().map(|cell| row.formula(cell, kind)),
        None => interval.map(|end| row.engine(interval_end(end), kind)),
    };
    for (suffix, cell) in names::INTERVAL_ENDS.into_iter().zip(ends) {
        sheet.define(&names::of_parameter(parameter, suffix), cell);
    }
}

fn about_intervals(run: &ModelRun) -> String {
    let Some(fit) = run.calibrated.fit().filter(|fit| fit.estimated > 0) else {
        return String::new();
    };
    let mut note = "A standard error is the typical error of an estimate, here by the sandwich \
        formula, which allows for fat tails."
        .to_owned();
    let estimated = run
        .calibrated
        .plan
        .free()
        .into_iter()
        .filter(|index| fit.on_boundary != Some(*index));
    let intervals: Vec<_> = estimated.map(|index| run.interval(index)).collect();
    if intervals.iter().flatten().any(|ends| ends.contains(&None)) {
        note += " An end is not determined where the sample rules out no far value.";
    }
    if intervals.contains(&None) {
        note += " An interval is shown only where it is known to cover what it claims, and a \
            speed's needs the bootstrap. Uncertainty has the textbook's.";
    }
    note
}

fn about_volatility(run: &ModelRun) -> Option<String> {
    let [check] = run.calibrated.volatility_checks()[..] else {
        return None;
    };
    Some(format!(
        " Over the history, the rate moves by {} a year in the model and {} in the data.",
        percent(check.model),
        percent(check.data)
    ))
}

fn about_bias(run: &ModelRun) -> Option<String> {
    let interval = run.uncertainty.as_ref()?.speed.as_ref()?;
    let speed = interval.median_unbiased?;
    Some(format!(
        " The fitted speed is biased upward: its median-unbiased estimate is {speed:.3}."
    ))
}
