//! The Value at risk sheet: the real-world model's loss, beside the standard formula.

use super::results::ResultCells;
use super::{parameters, tabs};
use crate::report::common::{BASIS_POINTS, Builder, ENGINE_NOTE, or_words};
use crate::results::Pack;
use crate::results::figures::values::finite_or_words;
use crate::risk::{Loss, ValueAtRisk};
use crate::words::{counted, tenor_name};
use crate::xlsx::functions::round;
use crate::xlsx::{Axis, Cell, Chart, Expr, Kind, Line, Look, Range, Sheet, Stroke};

const CHART_PIXELS: u32 = 250;

/// These cells hold one measure of the loss.
pub struct LossCells {
    pub as_fitted: Cell,
    /// Here each path draws its own parameters.
    pub uncertain: Option<Cell>,
    /// Here those draws also allow for the bias of the speed.
    pub predicted: Option<Cell>,
}

/// Adds the sheet if the pack has a real-world model. Returns the cells of the value at risk,
/// which also needs cash flows.
pub fn add(book: &mut Builder, pack: &Pack, in_force: Option<&ResultCells>) -> Option<LossCells> {
    let (run, risk) = pack.risk.as_ref()?;
    let model = run.calibrated.plan.model;

    let mut sheet = Sheet::new(tabs::VALUE_AT_RISK, &[38.0, 17.0, 17.0, 17.0, 23.0]);
    sheet.print_on_one_page();
    let title = model.title();
    let paths = counted(risk.paths as usize, "path");
    let subtitle = format!(
        "Real-world: the one-year loss in net value under {title}, from {paths}. Each path's \
         change in the model's zero yields is added to today's base curve at once, as the \
         standard formula's shocks are. {ENGINE_NOTE}"
    );
    sheet.title(tabs::VALUE_AT_RISK, &subtitle);

    let money = pack.money_kind();
    let value_at_risk = risk.loss.zip(in_force).map(|(loss, results)| {
        write_losses(&mut sheet, loss, risk, results.first_currency_scr(), money)
    });
    write_shocks(&mut sheet, risk);
    write_backtests(&mut sheet, risk);

    let values = parameters::write(&mut sheet, &run.calibrated);
    for (parameter, value) in model.parameters().iter().zip(values) {
        sheet.define(&format!("rb_{}", parameter.name), value);
    }
    sheet.paragraph(
        "ratebook run on this pack's history writes the model's own workbook, with its live \
         likelihood and its diagnostics.",
        Look::Note,
    );
    parameters::write_warnings(&mut sheet, run);

    book.add(sheet);
    value_at_risk
}

/// This is one row of the table of losses.
struct Measure {
    label: &'static str,
    defined_name: &'static str,
    of: fn(Loss) -> f64,
    /// The effect of uncertain parameters is shown for a loss, but not for its error.
    shows_effect: bool,
}

const VALUE_AT_RISK: Measure = Measure {
    label: "Value at risk",
    defined_name: "rb_var",
    of: |loss| loss.value_at_risk,
    shows_effect: true,
};
const STD_ERROR: Measure = Measure {
    label: "Its Monte Carlo error",
    defined_name: "rb_var_std_error",
    of: |loss| loss.std_error,
    shows_effect: false,
};
const EXPECTED_SHORTFALL: Measure = Measure {
    label: "Expected shortfall",
    defined_name: "rb_expected_shortfall",
    of: |loss| loss.expected_shortfall,
    shows_effect: true,
};

fn write_losses(
    sheet: &mut Sheet,
    as_fitted: Loss,
    risk: &ValueAtRisk,
    scr: Expr,
    money: Kind,
) -> LossCells {
    sheet.heading("The loss at 99.5%");
    let mut headers = vec!["", "Parameters as fitted"];
    if risk.uncertain.is_some() {
        headers.extend(["With their uncertainty", "Its effect"]);
    }
    if risk.predicted.is_some() {
        headers.push("On the prediction range");
    }
    sheet.row().headers(1, headers);

    let mut write = |measure: Measure| {
        let mut row = sheet.line(measure.label);
        let as_fitted = row.engine(finite_or_words((measure.of)(as_fitted)), money);
        let shown = |loss: Loss| finite_or_words((measure.of)(loss));
        let uncertain = risk.uncertain.map(|loss| row.engine(shown(loss), money));
        match &uncertain {
            Some(uncertain) if measure.shows_effect => {
                row.formula(or_words(uncertain - &as_fitted), money);
            }
            Some(_) => {
                row.skip(1);
            }
            None => {}
        }
        let predicted = risk.predicted.map(|loss| row.engine(shown(loss), money));

        let name = measure.defined_name;
        LossCells {
            as_fitted: sheet.define(name, as_fitted),
            uncertain: uncertain.map(|cell| sheet.define(&format!("{name}_uncertain"), cell)),
            predicted: predicted.map(|cell| sheet.define(&format!("{name}_prediction"), cell)),
        }
    };
    let value_at_risk = write(VALUE_AT_RISK);
    write(STD_ERROR);
    write(EXPECTED_SHORTFALL);

    sheet
        .line("The standard formula's requirement")
        .formula(scr, money);
    value_at_risk
}

fn write_shocks(sheet: &mut Sheet, risk: &ValueAtRisk) {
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
    for shock in &risk.shocks {
        let [model_up, model_down] = shock.model;
        let [standard_up, standard_down] = shock.standard;

        let mut row = sheet.row();
        let mut cells = vec![row.engine(shock.tenor, Kind::Count)];
        for change in [model_up, standard_up, model_down, standard_down] {
            cells.push(row.engine(finite_or_words(BASIS_POINTS * change), Kind::BasisPoints));
        }
        rows.push(cells);
    }

    let [tenors, model_up, standard_up, model_down, standard_down] =
        std::array::from_fn(|column| Range::column(&rows, column));
    let model = |name, changes| Line::new(name, &tenors, changes, 0, Stroke::Marked);
    let standard = |name, changes| Line::new(name, &tenors, changes, 1, Stroke::Dashed);
    let chart = Chart::new(
        shock_finding(risk).as_str(),
        Axis::FromZero("Tenor (years)"),
        Axis::Number("Change in yield (bp)"),
        vec![
            model("Model", &model_up),
            standard("Standard formula", &standard_up),
            model("Model, down", &model_down).unlisted(),
            standard("Standard formula, down", &standard_down).unlisted(),
        ],
    );
    sheet.gap();
    sheet.charts_across(vec![chart], CHART_PIXELS);
}

fn shock_finding(risk: &ValueAtRisk) -> String {
    let shock = risk.shocks.iter().find(|shock| shock.tenor == 20.0);
    let model = shock.map_or(0.0, |shock| BASIS_POINTS * shock.model[0]);
    let standard = shock.map_or(0.0, |shock| BASIS_POINTS * shock.standard[0]);
    format!("At 20 years the model rises {model:.0} bp, and the standard formula {standard:.0}")
}

fn write_backtests(sheet: &mut Sheet, risk: &ValueAtRisk) {
    sheet.heading("Back-test of the yields' changes over a year");
    if risk.backtests.is_empty() {
        sheet.paragraph(
            "There is none, as the model was not fitted to a history of long yields. Its long \
             shocks follow from the short rate alone.",
            Look::Plain,
        );
        return;
    }

    sheet
        .row()
        .headers(1, ["Tenor", "Years", "Outside the 99% range", "Share"]);
    for test in &risk.backtests {
        let mut row = sheet.line(&tenor_name(test.tenor));
        let years = row.engine(test.years as f64, Kind::Count);
        let breaches = row.engine(test.breaches as f64, Kind::Count);
        row.formula(round(breaches / years, 6), Kind::Rate);
    }
    sheet.paragraph(
        "The years overlap, so breaches come in runs, and the parameters are those of the whole \
         sample. About 1% is expected.",
        Look::Note,
    );
}
