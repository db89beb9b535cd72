//! The Value at risk sheet: the real-world model's loss, beside the standard formula.

use super::results::ResultCells;
use crate::estimation::CalibratedModel;
use crate::report::curve_fit::BASIS_POINTS;
use crate::report::parameters::kind_of;
use crate::report::points::figure;
use crate::report::{ENGINE_NOTE, or_words};
use crate::results::ModelRun;
use crate::results::Pack;
use crate::risk::{Loss, ValueAtRisk};
use crate::words::{counted, tenor_name};
use crate::xlsx::functions::round;
use crate::xlsx::{Axis, Cell, Chart, Kind, Line, Look, Range, Sheet, Stroke};

pub const NAME: &str = "Value at risk";

/// The value at risk, and the same with uncertain parameters.
pub type RiskCells = [Option<Cell>; 2];

/// A model's parameters as the engine has them. With `named`, templates can use them.
pub fn parameters(sheet: &mut Sheet, calibrated: &CalibratedModel, named: bool) {
    sheet
        .row()
        .headers(1, ["Parameter", "Value", "Sandwich error", "Source"]);
    for (index, parameter) in calibrated.plan.model.parameters().iter().enumerate() {
        let (kind, mut row) = (kind_of(parameter.role), sheet.line(parameter.label));
        let value = row.engine(calibrated.parameters.values[index], kind);
        row.engine(
            calibrated
                .fit()
                .and_then(|fit| fit.robust_std_errors[index]),
            kind,
        );
        row.put(calibrated.source_of(index), Look::Note, Kind::Word);
        if named {
            sheet.define(&format!("rb_{}", parameter.name), value);
        }
    }
}

pub fn write(
    pack: &Pack,
    run: &ModelRun,
    found: &ValueAtRisk,
    results: Option<&Vec<ResultCells>>,
) -> (Sheet, RiskCells) {
    let mut sheet = Sheet::new(NAME, &[38.0, 17.0, 17.0, 17.0, 17.0]);
    sheet.print_on_one_page();
    let (title, paths) = (
        run.calibrated.plan.model.title(),
        counted(found.paths as usize, "path"),
    );
    sheet.title(NAME, &format!(
        "Real-world: the one-year loss in net value under {title}, from {paths}. Each path's change in the model's zero yields is added to today's \
         base curve at once, as the standard formula's shocks are. {ENGINE_NOTE}"
    ));
    let cells = found.loss.zip(results).map(|(loss, results)| {
        losses(
            &mut sheet,
            loss,
            found.uncertain,
            &results[0].scr,
            pack.money(),
        )
    });
    sheet.heading("The shocks by tenor, in basis points of continuously compounded yield");
    sheet.row().headers(
        0,
        [
            "Tenor (years)",
            "Model, 99.5%",
            "Standard formula, up",
            "Model, 0.5%",
            "Standard formula, down",
        ],
    );
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    for shock in &found.shocks {
        let mut row = sheet.row();
        let moves = [
            shock.model[0],
            shock.standard[0],
            shock.model[1],
            shock.standard[1],
        ];
        rows.push(
            [row.engine(shock.tenor, Kind::Count)]
                .into_iter()
                .chain(
                    moves
                        .map(|change| row.engine(figure(BASIS_POINTS * change), Kind::BasisPoints)),
                )
                .collect(),
        );
    }
    let line = |name: &str, column: usize, colour: usize, stroke: Stroke| {
        Line::new(
            name,
            &Range::column(&rows, 0),
            &Range::column(&rows, column),
            colour,
            stroke,
        )
    };
    let lines = vec![
        line("Model", 1, 0, Stroke::Marked),
        line("Standard formula", 2, 1, Stroke::Dashed),
        line("Model, down", 3, 0, Stroke::Marked).unlisted(),
        line("Standard formula, down", 4, 1, Stroke::Dashed).unlisted(),
    ];
    let at_20 = found
        .shocks
        .iter()
        .find(|shock| shock.tenor == 20.0)
        .map_or([0.0; 2], |shock| {
            [shock.model[0], shock.standard[0]].map(|rise| BASIS_POINTS * rise)
        });
    let finding = format!(
        "At 20 years the model rises {:.0} bp, and the standard formula {:.0}",
        at_20[0], at_20[1]
    );
    sheet.gap();
    sheet.charts_across(
        vec![Chart::new(
            finding.as_str(),
            Axis::FromZero("Tenor (years)"),
            Axis::Number("Change in yield (bp)"),
            lines,
        )],
        250,
    );
    backtests(&mut sheet, found);
    sheet.heading(&format!("The model: {title}"));
    parameters(&mut sheet, &run.calibrated, true);
    sheet.paragraph("ratebook run on this pack's history writes the model's own workbook, with its live likelihood and its diagnostics.", Look::Note);
    (sheet, cells.unwrap_or_default())
}

fn losses(
    sheet: &mut Sheet,
    known: Loss,
    uncertain: Option<Loss>,
    scr: &Cell,
    money: Kind,
) -> RiskCells {
    sheet.heading("The loss at 99.5%");
    sheet.row().headers(
        1,
        ["", "Parameters as fitted"].into_iter().chain(
            uncertain
                .iter()
                .flat_map(|_| ["With their uncertainty", "Its effect"]),
        ),
    );
    let mut line = |label: &str, name: &str, pick: fn(Loss) -> f64, compared: bool| {
        let mut row = sheet.line(label);
        let (first, second) = (
            row.engine(figure(pick(known)), money),
            uncertain.map(|loss| row.engine(figure(pick(loss)), money)),
        );
        second
            .iter()
            .filter(|_| compared)
            .for_each(|second| drop(row.formula(or_words(second - &first), money)));
        [
            Some(sheet.define(name, first)),
            second.map(|cell| sheet.define(&format!("{name}_uncertain"), cell)),
        ]
    };
    let cells = line("Value at risk", "rb_var", |loss| loss.value_at_risk, true);
    line(
        "Its Monte Carlo error",
        "rb_var_std_error",
        |loss| loss.std_error,
        false,
    );
    line(
        "Expected shortfall",
        "rb_expected_shortfall",
        |loss| loss.expected_shortfall,
        true,
    );
    sheet
        .line("The standard formula's requirement")
        .formula(scr, money);
    cells
}

fn backtests(sheet: &mut Sheet, found: &ValueAtRisk) {
    sheet.heading("Back-test of the yields' changes over a year");
    if found.backtests.is_empty() {
        sheet.paragraph("There is none, as the model was not fitted to a history of long yields. Its long shocks follow from the short rate alone.", Look::Plain);
        return;
    }
    sheet
        .row()
        .headers(1, ["Tenor", "Years", "Outside the 99% range", "Share"]);
    for test in &found.backtests {
        let mut row = sheet.line(&tenor_name(test.tenor));
        let (years, breaches) = (
            row.engine(test.years as f64, Kind::Count),
            row.engine(test.breaches as f64, Kind::Count),
        );
        row.formula(round(breaches / years, 6), Kind::Rate);
    }
    sheet.paragraph("The years overlap, so breaches come in runs, and the parameters are those of the whole sample. About 1% is expected.", Look::Note);
}
