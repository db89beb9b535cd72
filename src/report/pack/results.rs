//! The Results sheet: values on each curve and the requirement, under each regime.

use super::cash_flows::FlowCells;
use crate::regulation::solvency2::Assessment;
use crate::regulation::solvency2::Requirement;
use crate::regulation::{Shock, Side};
use crate::report::checks::List;
use crate::results::Pack;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Kind, Look, Range, Sheet};

pub const NAME: &str = "Results";

/// Each triple is for the base, the up and the down curve.
pub struct ResultCells {
    pub values: [[Cell; 3]; 2],
    pub net: [Cell; 3],
    pub losses: [Cell; 2],
    pub scr: Cell,
    pub binding: Cell,
    pub durations: [Cell; 2],
}

pub fn write(pack: &Pack, flows: &FlowCells, checks: &mut List) -> (Sheet, Vec<ResultCells>) {
    let mut sheet = Sheet::new(NAME, &[38.0, 20.0, 20.0, 20.0]);
    sheet.print_on_one_page();
    let subtitle = "Present values of the fixed cash flows on the prescribed curves. The requirement is the larger loss in net value, and at least 0.";
    sheet.title(NAME, subtitle);
    let mut all = Vec::new();
    for (
        index,
        (
            Assessment {
                regime,
                requirement,
                ..
            },
            discounts,
        ),
    ) in pack.assessments().zip(&flows.discounts).enumerate()
    {
        let Some(found) = requirement else { continue };
        let regime = regime.name();
        sheet.heading(&format!(
            "The {regime} rules, {}",
            if index == 0 {
                "which apply"
            } else {
                "for comparison"
            }
        ));
        let cells = block(&mut sheet, found, flows, discounts, pack.money());
        checks.engine(
            &format!("Assets under the {regime} rules"),
            &cells.values[0][0],
            found.value(Side::Assets, Shock::Base),
            pack.money(),
        );
        checks.engine(
            &format!("Liabilities under the {regime} rules"),
            &cells.values[1][0],
            found.value(Side::Liabilities, Shock::Base),
            pack.money(),
        );
        checks.formula(
            &format!("Requirement plus assets, {regime} rules"),
            &cells.scr + abs(&cells.values[0][0]),
            found.scr() + found.value(Side::Assets, Shock::Base).abs(),
            pack.money(),
        );
        all.push(cells);
    }
    let ResultCells {
        values,
        net,
        losses,
        scr,
        binding,
        durations,
    } = &all[0];
    let singles = [
        ("assets", &values[0][0]),
        ("liabilities", &values[1][0]),
        ("loss_up", &losses[0]),
        ("loss_down", &losses[1]),
        ("scr", scr),
        ("binding", binding),
        ("asset_duration", &durations[0]),
        ("liability_duration", &durations[1]),
    ];
    let nets = Shock::ALL
        .map(Shock::name)
        .into_iter()
        .zip(net)
        .map(|(scenario, cell)| (format!("net_value_{scenario}"), cell));
    for (name, cell) in singles
        .map(|(name, cell)| (name.to_owned(), cell))
        .into_iter()
        .chain(nets)
        .chain(all.get(1).map(|other| ("other_scr".to_owned(), &other.scr)))
    {
        sheet.define(&format!("rb_{name}"), cell.clone());
    }
    for unavailable in pack.unavailable() {
        let obstacle = crate::results::explain_obstacle(&unavailable.obstacle);
        sheet.heading(&format!(
            "The {} rules are left out",
            pack.in_force().regime.other().name()
        ));
        sheet.paragraph(&format!("The reason: {obstacle}"), Look::Plain);
    }
    sheet.gap();
    let note = "With several currencies, each loss is summed over them before the larger is taken. Which shock binds sets the correlation with the other market risks.";
    sheet.paragraph(note, Look::Note);
    (sheet, all)
}

fn block(
    sheet: &mut Sheet,
    found: &Requirement,
    flows: &FlowCells,
    discounts: &[[Range; 2]; 3],
    money: Kind,
) -> ResultCells {
    sheet.row().headers(1, ["", "Base", "Up", "Down"]);
    let values = [
        (
            "Assets",
            Shock::ALL.map(|shock| found.value(Side::Assets, shock)),
        ),
        (
            "Liabilities",
            Shock::ALL.map(|shock| found.value(Side::Liabilities, shock)),
        ),
    ]
    .map(|(label, engine)| {
        let (side, mut row) = (usize::from(label == "Liabilities"), sheet.line(label));
        [0, 1, 2].map(|scenario| {
            row.model(
                sumproduct(&flows.amounts[side] * &discounts[scenario][side]),
                engine[scenario],
                money,
            )
        })
    });
    let mut row = sheet.line("Net value");
    let net =
        [0, 1, 2].map(|scenario| row.formula(&values[0][scenario] - &values[1][scenario], money));
    let mut row = sheet.line("Loss in net value");
    row.skip(1);
    let losses = [1, 2].map(|scenario| row.formula(&net[0] - &net[scenario], money));
    let mut row = sheet.row();
    row.put("Capital requirement", Look::Strong, Kind::Text);
    let scr = row.styled(
        max([(&losses[0]).into(), (&losses[1]).into(), 0.0.into()]),
        Look::Strong,
        money,
    );
    let binding = sheet.line("Shock that binds").formula(
        if_(
            equal(&scr, 0.0),
            "none",
            if_(at_least(&losses[0], &losses[1]), "up", "down"),
        ),
        Kind::Word,
    );
    let durations = [
        (0, "Duration of the assets (years)"),
        (1, "Duration of the liabilities (years)"),
    ]
    .map(|(side, label)| {
        let timed = sumproduct(&flows.times * &flows.amounts[side] * &discounts[0][side]);
        sheet.line(label).model(
            if_error(timed / &values[side][0], "none"),
            found.duration(Side::ALL[side]),
            Kind::Years,
        )
    });
    ResultCells {
        values,
        net,
        losses,
        scr,
        binding,
        durations,
    }
}
