//! The Summary's conclusion, and its table of where the rate may be.

use crate::report::formulas::Live;
use crate::report::model::forecast::{QUANTILE_LABELS, RangeCells, Ranges};
use crate::xlsx::functions::*;
use crate::xlsx::{Expr, Kind, Look, Sheet};

/// The conclusion has about this many characters.
const CONCLUSION_LENGTH: usize = 170;

/// Words a time as in "in 10 years".
fn in_years(range: &RangeCells) -> Expr {
    let rounded = round(&range.time, 2);
    let figure = if_(
        equal(&rounded, int(&rounded)),
        fixed(&rounded, 0),
        fixed(&rounded, 2),
    );
    if_(
        equal(&rounded, 1.0),
        "1 year",
        join([figure, " years".into()]),
    )
}

pub fn write_conclusion(sheet: &mut Sheet, live: &Live, ranges: &Ranges) {
    let (opening, headline) = match ranges.predicted.is_empty() {
        false => (
            "With 95% confidence, the short rate".into(),
            &ranges.predicted,
        ),
        true => (
            join([
                live.measure_title(),
                " paths: on 95% of them, the short rate".into(),
            ]),
            &ranges.as_fitted,
        ),
    };
    let between = |range: &RangeCells| {
        let [_, low, _, high, _] = &range.quantiles;
        let ends = join([
            " between ".into(),
            percent_text(low, 2),
            " and ".into(),
            percent_text(high, 2),
        ]);
        let ends = if_(
            and([isnumber(low), isnumber(high)]),
            ends,
            " out of the plausible range",
        );
        join([ends, " in ".into(), in_years(range)])
    };
    let spans = headline
        .iter()
        .map(between)
        .reduce(|all, next| join([all, ", and".into(), next]));
    let sentence = join([
        opening,
        " will be".into(),
        spans.unwrap_or("".into()),
        ".".into(),
    ]);
    sheet
        .row()
        .live_prose(sentence, CONCLUSION_LENGTH, Look::Strong);
}

pub fn write_table(sheet: &mut Sheet, live: &Live, ranges: &Ranges) {
    sheet.heading("The short rate ahead");
    let mut row = sheet.row();
    row.headers(1, ["Chance that the rate is lower"]);
    row.headers(
        0,
        QUANTILE_LABELS.map(|label| if label == "Median" { "50%" } else { label }),
    );

    let forecast = live.run.rate_forecast.as_ref();
    let is_drawn = forecast.is_some_and(|forecast| {
        !forecast.is_normal() && forecast.simulation.parameter_uncertainty.is_some()
    });
    let basis = if is_drawn {
        "With drawn parameters, in "
    } else {
        "At the parameters, in "
    };
    for (opening, ranges) in [
        ("Prediction range, in ", &ranges.predicted),
        (basis, &ranges.as_fitted),
    ] {
        for range in ranges {
            let mut row = sheet.row();
            row.styled(
                join([opening.into(), in_years(range)]),
                Look::Plain,
                Kind::Text,
            );
            for quantile in &range.quantiles {
                row.formula(quantile, Kind::Rate);
            }
        }
    }

    let calibrated = live.calibrated();
    let is_estimated = calibrated.fit().is_some_and(|fit| fit.estimated > 0);
    if !ranges.predicted.is_empty() {
        let note = "Quote the prediction range, which allows for the error in the parameters and \
            the bias of a fitted speed. The other rows take the parameters as true, and are too \
            narrow. Neither allows for a wrong model.";
        sheet.paragraph(note, Look::Note);
    } else if is_estimated && !calibrated.is_risk_neutral_only() {
        let note = "This run has no prediction range, which needs real-world paths and a model for \
            which its coverage is measured. These rows are narrower than the real risk.";
        sheet.paragraph(note, Look::Note);
    }
}
