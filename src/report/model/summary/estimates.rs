//! The Summary's table of parameters, with the interval to quote for each.

use crate::report::common::ENGINE_NOTE;
use crate::report::formulas::Live;
use crate::results::figures::values::{interval_point, kind_of};

use crate::results::ModelRun;
use crate::xlsx::{Kind, Look, Sheet};

const HEADERS: [&str; 6] = [
    "Parameter",
    "In use",
    "Fitted",
    "Sandwich error",
    "95% low",
    "95% high",
];

pub fn write(sheet: &mut Sheet, live: &Live) {
    sheet.heading("Parameters");
    sheet.row().headers(1, HEADERS);
    for index in 0..live.parameters.values.len() {
        write_parameter(sheet, live, index);
    }

    let intervals = about_intervals(live.run);
    let bias = about_bias(live.run).unwrap_or_default();
    let note = format!("{intervals}{bias} {ENGINE_NOTE}");
    sheet.paragraph(note.trim(), Look::Note);
}

fn write_parameter(sheet: &mut Sheet, live: &Live, index: usize) {
    let calibrated = live.calibrated();
    let parameter = &live.model().parameters()[index];
    let kind = kind_of(parameter.role);
    let value = calibrated.parameters.values[index];
    let std_error = calibrated
        .fit()
        .and_then(|fit| fit.robust_std_errors[index]);

    let mut row = sheet.line(parameter.label);
    row.formula(&live.parameters.values[index], kind);
    let Some(std_error) = std_error else {
        if calibrated.plan.fixed[index].is_none() {
            row.engine(value, kind);
        }
        row.engine(calibrated.source_of(index), Kind::Word);
        return;
    };

    let [low, high] = live.run.interval(index).unwrap_or_default();
    row.engine(value, kind);
    row.engine(std_error, kind);
    let low = row.engine(interval_point(low), kind);
    let high = row.engine(interval_point(high), kind);
    sheet.define(&format!("rb_{}_low", parameter.name), low);
    sheet.define(&format!("rb_{}_high", parameter.name), high);
}

fn about_intervals(run: &ModelRun) -> &'static str {
    let calibrated = &run.calibrated;
    let has_estimates = calibrated.fit().is_some_and(|fit| fit.estimated > 0);
    if !has_estimates {
        ""
    } else if run.uncertainty.is_none() {
        "Without a bootstrap the intervals are ± 1.96 sandwich errors, which is too narrow for \
            the speed."
    } else if calibrated.plan.model.is_regression() {
        "The speed's interval is the grid bootstrap's, and the others are the residual \
            bootstrap's. The level's is too narrow unless mean reversion is strong."
    } else {
        "A speed's interval is ± 1.96 sandwich errors, which is too narrow and lies too high. The \
            others are the parametric bootstrap's."
    }
}

fn about_bias(run: &ModelRun) -> Option<String> {
    let interval = run.uncertainty.as_ref()?.speed.as_ref()?;
    let speed = interval.median_unbiased?;
    Some(format!(
        " The fitted speed is biased upward: its median-unbiased estimate is {speed:.3}."
    ))
}
