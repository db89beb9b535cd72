//! The pack's one-page summary.

use super::curves::CHART_PIXELS;
use super::results::ResultCells;
use super::risk::LossCells;
use super::{conclusion, layout, tabs};
use crate::regulation::{Shock, Side};
use crate::report::common::{Builder, verdict_line, write_warning_sentences};
use crate::results::{ModelRun, Pack, ValidatedScenarios};
use crate::words::{self, counted};
use crate::xlsx::{Cell, Chart, Kind, Look, Sheet};

/// These are what the other sheets offer to the summary.
pub struct Headlines {
    pub results: Vec<ResultCells>,
    /// The margin under the rules in force comes first.
    pub risk_margins: Vec<Cell>,
    pub ifrs17: Vec<(&'static str, Cell)>,
    pub value_at_risk: Option<LossCells>,
    pub charts: Vec<Chart>,
}

pub fn add(book: &mut Builder, pack: &Pack, verdict: &Cell, headlines: Headlines) {
    let money = pack.money_kind();
    let mut sheet = Sheet::new(tabs::SUMMARY, &[38.0, 19.0, 19.0, 19.0, 23.0]);
    sheet.print_on_one_page();
    let firm = pack
        .entity
        .as_ref()
        .map(|name| format!("{name}. "))
        .unwrap_or_default();
    sheet.title(
        &layout::title(pack),
        &format!("{firm}{}", layout::units(pack)),
    );
    sheet.gap();
    conclusion::write(&mut sheet, pack, &headlines.results);
    sheet.gap();
    verdict_line(&mut sheet, verdict);

    if let Some(in_force) = headlines.results.first() {
        sheet.heading("The standard formula, on the prescribed risk-free curves");
        write_results(&mut sheet, pack, &headlines);
        write_currencies(&mut sheet, in_force, money);
    }
    for note in notes(pack) {
        sheet.paragraph(&note, Look::Note);
    }
    sheet.gap();
    sheet.charts_across(headlines.charts, CHART_PIXELS);

    if !headlines.ifrs17.is_empty() {
        sheet.heading("IFRS 17");
    }
    for (label, cell) in &headlines.ifrs17 {
        sheet.line(label).formula(cell, money);
    }
    if let (Some((run, _)), Some(cells)) = (&pack.risk, &headlines.value_at_risk) {
        write_real_world(&mut sheet, run, cells, money);
    }
    if let Some(scenarios) = &pack.scenarios {
        write_risk_neutral(&mut sheet, scenarios);
    }
    write_warnings(&mut sheet, pack);
    book.add(sheet);
}

/// The table has a column for each regime.
fn write_results(sheet: &mut Sheet, pack: &Pack, headlines: &Headlines) {
    let results = &headlines.results;
    let mut headers = vec![String::new()];
    headers.extend(pack.assessments().map(layout::rules));
    if results.len() > 1 {
        headers[1] += ", which apply";
    }
    sheet.row().headers(1, headers);

    let mut line = |label: &str, look: Look, kind: Kind, cells: Vec<&Cell>| {
        if !cells.is_empty() {
            let mut row = sheet.row();
            row.put(label, look, Kind::Text);
            for cell in cells {
                row.styled(cell.into(), look, kind);
            }
        }
    };
    let each =
        |pick: &dyn Fn(&ResultCells) -> &Cell| results.iter().map(pick).collect::<Vec<&Cell>>();
    let (money, plain) = (pack.money_kind(), Look::Plain);
    for side in Side::ALL {
        line(
            side.title(),
            plain,
            money,
            each(&|cells| &cells.values[side].base),
        );
    }
    line(
        "Net value",
        plain,
        money,
        each(&|cells| &cells.net_values.base),
    );
    line(
        "Loss if rates rise",
        plain,
        money,
        each(&|cells| &cells.loss_up),
    );
    line(
        "Loss if rates fall",
        plain,
        money,
        each(&|cells| &cells.loss_down),
    );
    line(
        "Capital requirement",
        Look::Strong,
        money,
        each(&|cells| &cells.scr),
    );
    let netted = results.iter().filter_map(|cells| cells.scr_netted.as_ref());
    line(
        "The same with all currencies netted",
        plain,
        money,
        netted.collect(),
    );
    line(
        "Shock that binds",
        plain,
        Kind::Word,
        each(&|cells| &cells.binding),
    );
    for side in Side::ALL {
        line(
            &layout::duration_label(side),
            plain,
            Kind::Years,
            each(&|cells| &cells.durations[side]),
        );
    }
    line(
        "Risk margin",
        plain,
        money,
        headlines.risk_margins.iter().take(results.len()).collect(),
    );
}

fn write_currencies(sheet: &mut Sheet, in_force: &ResultCells, money: Kind) {
    if in_force.currencies.is_empty() {
        return;
    }
    sheet.gap();
    let first = format!("By currency, {} rules", in_force.regime.name());
    sheet.row().headers(
        1,
        [
            &first,
            "Assets",
            "Liabilities",
            "Loss if rates rise",
            "Loss if rates fall",
        ],
    );
    for currency in &in_force.currencies {
        let mut row = sheet.row();
        row.formula(&currency.code, Kind::Text);
        let values = Side::ALL.map(|side| &currency.values[side].by_shock.base);
        for cell in values.into_iter().chain(&currency.losses) {
            row.formula(cell, money);
        }
    }
}

fn notes(pack: &Pack) -> Vec<String> {
    let mut notes = Vec::new();
    let in_force = pack.in_force();
    if in_force
        .requirement
        .as_ref()
        .is_some_and(|requirement| requirement.currencies().len() > 1)
    {
        notes.push(
            "Each currency's loss is floored at 0 before the losses are summed. That is ratebook's \
             reading of Article 165, so the netted figure is shown too."
                .to_owned(),
        );
    }

    let error_of = |shock| pack.model_value(in_force.regime, shock)?.std_error;
    if let Some((up, down)) = error_of(Shock::Up).zip(error_of(Shock::Down)) {
        notes.push(format!(
            "The liability model's Monte Carlo error is {} in the loss if rates rise, and {} if they fall.",
            words::money(up),
            words::money(down)
        ));
    } else if pack.has_business() && pack.modelled_segment().is_none() {
        notes.push("The cash flows are fixed, so the cost of guarantees and of profit sharing is left out.".to_owned());
    }

    for unavailable in pack.unavailable() {
        notes.push(format!(
            "The {} rules are left out: {}",
            unavailable.regime.name(),
            pack.reason_for(unavailable)
        ));
    }
    notes
}

fn write_warnings(sheet: &mut Sheet, pack: &Pack) {
    sheet.heading("Warnings");
    let own: Vec<_> = pack
        .warnings
        .iter()
        .filter(|warning| !pack.is_of_side_model(warning))
        .collect();
    if own.is_empty() {
        sheet.line("There are none about the standard formula.");
    }
    write_warning_sentences(sheet, own);

    let real_world = pack.risk.iter().map(|(run, _)| (run, tabs::VALUE_AT_RISK));
    let risk_neutral = pack
        .scenarios
        .iter()
        .map(|scenarios| (&scenarios.run, tabs::VALIDATION));
    for (run, page) in real_world
        .chain(risk_neutral)
        .filter(|(run, _)| !run.warnings.is_empty())
    {
        let warnings = counted(run.warnings.len(), "warning");
        sheet.paragraph(
            &format!("The sheet {page} has {warnings} about its own model."),
            Look::Plain,
        );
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
    if let Some(predicted) = &value_at_risk.predicted {
        sheet
            .line("The same on the prediction range")
            .formula(predicted, money);
    }
}

fn write_risk_neutral(sheet: &mut Sheet, scenarios: &ValidatedScenarios) {
    let model = scenarios.run.calibrated.plan.model.title();
    sheet.heading(&format!("Risk-neutral: {model}, for valuation"));

    sheet.paragraph(&scenarios.market_fit(), Look::Engine);
    sheet.paragraph(
        &format!("{} See Validation.", scenarios.path_fit()),
        Look::Engine,
    );
}
