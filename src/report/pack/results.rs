//! The Results sheet: the values on each curve and the requirement, under each regime.

use super::cash_flows::FlowCells;
use super::{layout, tabs};
use crate::regulation::solvency2::{Regime, Requirement};
use crate::regulation::{ByShock, BySide, Shock, Side};
use crate::report::common::{Builder, CheckList};
use crate::results::{Pack, explain_obstacle};
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Kind, Look, Range, Sheet};

/// These are the results under one regime.
pub struct ResultCells {
    pub regime: Regime,
    pub values: BySide<ByShock<Cell>>,
    pub net_values: ByShock<Cell>,
    pub loss_up: Cell,
    pub loss_down: Cell,
    pub scr: Cell,
    pub binding: Cell,
    pub durations: BySide<Cell>,
}

/// Returns the cells of each regime, starting with the one in force.
pub fn add(book: &mut Builder, pack: &Pack, flows: &FlowCells) -> Vec<ResultCells> {
    let money = pack.money_kind();
    let mut sheet = Sheet::new(tabs::RESULTS, &[38.0, 20.0, 20.0, 20.0]);
    sheet.print_on_one_page();
    sheet.title(
        tabs::RESULTS,
        "Present values of the fixed cash flows on the prescribed curves. The requirement is the \
         larger loss in net value, and at least 0.",
    );

    let mut results = Vec::new();
    for (assessment, discounts) in pack.assessments().zip(&flows.discounts) {
        let Some(requirement) = &assessment.requirement else {
            continue;
        };
        let regime = assessment.regime;
        let role = if regime == pack.in_force().regime {
            "which apply"
        } else {
            "for comparison"
        };
        sheet.heading(&format!("The {} rules, {role}", regime.name()));

        let cells = write_regime(&mut sheet, regime, requirement, flows, discounts, money);
        check(&mut book.checks, &cells, requirement, money);
        results.push(cells);
    }
    define_names(&mut sheet, &results[0], results.get(1));

    for unavailable in pack.unavailable() {
        let reason = explain_obstacle(&unavailable.obstacle);
        sheet.heading(&format!(
            "The {} rules are left out",
            unavailable.regime.name()
        ));
        sheet.paragraph(&format!("The reason: {reason}"), Look::Plain);
    }
    sheet.gap();
    sheet.paragraph(
        "With several currencies, each loss is summed over them before the larger is taken. Which \
         shock binds sets the correlation with the other market risks.",
        Look::Note,
    );

    book.add(sheet);
    results
}

fn write_regime(
    sheet: &mut Sheet,
    regime: Regime,
    requirement: &Requirement,
    flows: &FlowCells,
    discounts: &BySide<ByShock<Range>>,
    money: Kind,
) -> ResultCells {
    sheet
        .row()
        .headers(1, [""].into_iter().chain(Shock::ALL.map(Shock::title)));
    let values = BySide::from_fn(|side| {
        let mut row = sheet.line(side.title());
        ByShock::from_fn(|shock| {
            let formula = sumproduct(&flows.amounts[side] * &discounts[side][shock]);
            row.model(formula, requirement.value(side, shock), money)
        })
    });

    let mut row = sheet.line("Net value");
    let net_values = ByShock::from_fn(|shock| {
        row.formula(&values.assets[shock] - &values.liabilities[shock], money)
    });

    let mut row = sheet.line("Loss in net value");
    row.skip(1);
    let loss_up = row.formula(&net_values.base - &net_values.up, money);
    let loss_down = row.formula(&net_values.base - &net_values.down, money);

    let mut row = sheet.row();
    row.put("Capital requirement", Look::Strong, Kind::Text);
    let larger_loss = max([(&loss_up).into(), (&loss_down).into(), 0.0.into()]);
    let scr = row.styled(larger_loss, Look::Strong, money);

    let worse_shock = if_(at_least(&loss_up, &loss_down), "up", "down");
    let binding = sheet
        .line("Shock that binds")
        .formula(if_(equal(&scr, 0.0), "none", worse_shock), Kind::Word);

    let durations = BySide::from_fn(|side| {
        let time_weighted = sumproduct(&flows.times * &flows.amounts[side] * &discounts[side].base);
        let formula = iferror(time_weighted / &values[side].base, "none");
        let mut row = sheet.line(&layout::duration_label(side));
        row.model(formula, requirement.duration(side), Kind::Years)
    });

    ResultCells {
        regime,
        values,
        net_values,
        loss_up,
        loss_down,
        scr,
        binding,
        durations,
    }
}

fn check(checks: &mut CheckList, cells: &ResultCells, requirement: &Requirement, money: Kind) {
    let regime = cells.regime.name();
    for side in Side::ALL {
        let label = format!("{} under the {regime} rules", side.title());
        let value = requirement.value(side, Shock::Base);
        checks.engine(&label, &cells.values[side].base, value, money);
    }

    // The requirement may be near 0, so the assets give the relative difference a scale.
    checks.formula(
        &format!("Requirement plus assets, {regime} rules"),
        &cells.scr + abs(&cells.values.assets.base),
        requirement.scr() + requirement.value(Side::Assets, Shock::Base).abs(),
        money,
    );
}

fn define_names(sheet: &mut Sheet, in_force: &ResultCells, other: Option<&ResultCells>) {
    let named = [
        ("rb_assets", &in_force.values.assets.base),
        ("rb_liabilities", &in_force.values.liabilities.base),
        ("rb_loss_up", &in_force.loss_up),
        ("rb_loss_down", &in_force.loss_down),
        ("rb_scr", &in_force.scr),
        ("rb_binding", &in_force.binding),
        ("rb_asset_duration", &in_force.durations.assets),
        ("rb_liability_duration", &in_force.durations.liabilities),
        ("rb_net_value_base", &in_force.net_values.base),
        ("rb_net_value_up", &in_force.net_values.up),
        ("rb_net_value_down", &in_force.net_values.down),
    ];
    for (name, cell) in named {
        sheet.define(name, cell.clone());
    }
    if let Some(other) = other {
        sheet.define("rb_other_scr", other.scr.clone());
    }
}
