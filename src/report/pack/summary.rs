//! The pack's one-page summary.

use super::curves::{CHART_PIXELS, CurveCells};
use super::results::ResultCells;
use super::risk::LossCells;
use super::{layout, tabs};
use crate::regulation::Side;
use crate::report::common::{Builder, verdict_line, write_warnings};
use crate::results::{ModelRun, Pack, ValidatedScenarios, explain_obstacle};
use crate::risk::Subject;
use crate::xlsx::{Cell, Kind, Look, Sheet};

pub fn add(
    book: &mut Builder,
    pack: &Pack,
    verdict: &Cell,
    results: &[ResultCells],
    value_at_risk: Option<&LossCells>,
    curves: &[CurveCells],
) {
    let mut sheet = Sheet::new(tabs::SUMMARY, &[36.0, 22.0, 22.0, 34.0]);
    sheet.print_on_one_page();
    sheet.title(
        &layout::title(pack),
        "The cash flows are fixed, so the cost of guarantees and of profit sharing is left out.",
    );
    sheet.gap();
    verdict_line(&mut sheet, verdict);

    sheet.heading("The standard formula, on the prescribed risk-free curves");
    if results.is_empty() {
        let text = "No cash flows were given, so this pack has the curves alone.";
        sheet.paragraph(text, Look::Plain);
    } else {
        write_results(&mut sheet, pack, results);
    }
    for unavailable in pack.unavailable() {
        let regime = unavailable.regime.name();
        let reason = explain_obstacle(&unavailable.obstacle);
        let text = format!("The {regime} rules are left out: {reason}");
        sheet.paragraph(&text, Look::Note);
    }

    if let (Some((run, _)), Some(cells)) = (&pack.risk, value_at_risk) {
        write_real_world(&mut sheet, run, cells, pack.money_kind());
    }
    if let Some(scenarios) = &pack.scenarios {
        write_risk_neutral(&mut sheet, scenarios);
    }

    sheet.gap();
    let charts = curves.iter().map(|curves| curves.chart.clone()).collect();
    sheet.charts_across(charts, CHART_PIXELS);
    write_warnings(&mut sheet, &pack.warnings);
    book.add(sheet);
}

/// The table has a column for each regime.
fn write_results(sheet: &mut Sheet, pack: &Pack, results: &[ResultCells]) {
    let mut headers = vec![String::new()];
    for cells in results {
        let is_in_force = cells.regime == pack.in_force().regime;
        let mark = if is_in_force { " (apply)" } else { "" };
        headers.push(format!("{} rules{mark}", cells.regime.name()));
    }
    sheet.row().headers(1, headers);

    let mut line = |label: &str, look: Look, kind: Kind, pick: &dyn Fn(&ResultCells) -> &Cell| {
        let mut row = sheet.row();
        row.put(label, look, Kind::Text);
        for cells in results {
            row.styled(pick(cells).into(), look, kind);
        }
    };
    let money = pack.money_kind();
    let plain = Look::Plain;
    for side in Side::ALL {
        line(side.title(), plain, money, &|cells| {
            &cells.values[side].base
        });
    }
    line("Net value", plain, money, &|cells| &cells.net_values.base);
    line("Loss if rates rise", plain, money, &|cells| &cells.loss_up);
    line("Loss if rates fall", plain, money, &|cells| {
        &cells.loss_down
    });
    line("Capital requirement", Look::Strong, money, &|cells| {
        &cells.scr
    });
    line("Shock that binds", plain, Kind::Word, &|cells| {
        &cells.binding
    });
    for side in Side::ALL {
        let label = layout::duration_label(side);
        line(&label, plain, Kind::Years, &|cells| &cells.durations[side]);
    }
}

fn write_real_world(sheet: &mut Sheet, run: &ModelRun, value_at_risk: &LossCells, money: Kind) {
    let model = run.calibrated.plan.model.title();
    sheet.heading(&format!(
        "Real-world: {model}, for the firm's own view of the risk"
    ));
    sheet
        .line("Value at risk, 99.5% over a year")
        .formula(&value_at_risk.as_fitted, money);
    if let Some(uncertain) = &value_at_risk.uncertain {
        sheet
            .line("The same with uncertain parameters")
            .formula(uncertain, money);
    }
}

fn write_risk_neutral(sheet: &mut Sheet, scenarios: &ValidatedScenarios) {
    let model = scenarios.run.calibrated.plan.model.title();
    sheet.heading(&format!("Risk-neutral: {model}, for valuation"));

    let validation = &scenarios.validation;
    let passes_all = Subject::ALL
        .iter()
        .all(|subject| validation.passes(*subject));
    let finding = if passes_all {
        "The scenarios pass all of their"
    } else {
        "The scenarios FAIL at least one of their"
    };
    let tests = validation.comparisons.len();
    let text = format!("{finding} {tests} tests against today's prices; see Validation.");
    sheet.paragraph(&text, Look::Engine);
}
