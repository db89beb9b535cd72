//! The pack's one-page summary.

use super::curves::CurveCells;
use super::results::ResultCells;
use super::risk::RiskCells;
use crate::report::summary;
use crate::results::Pack;
use crate::xlsx::{Cell, Kind, Look, Sheet};

pub const NAME: &str = summary::NAME;

pub fn write(
    pack: &Pack,
    verdict: &Cell,
    results: Option<&Vec<ResultCells>>,
    risk: Option<&RiskCells>,
    curves: &[CurveCells],
) -> Sheet {
    let (mut sheet, money) = (Sheet::new(NAME, &[36.0, 22.0, 22.0, 34.0]), pack.money());
    sheet.print_on_one_page();
    sheet.title(
        &pack.title(),
        "The cash flows are fixed, so the cost of guarantees and of profit sharing is left out.",
    );
    sheet.gap();
    summary::verdict_line(&mut sheet, verdict);
    sheet.heading("The standard formula, on the prescribed risk-free curves");
    match results {
        None => drop(sheet.paragraph(
            "No cash flows were given, so this pack has the curves alone.",
            Look::Plain,
        )),
        Some(results) => {
            let role = |(index, own): (usize, &CurveCells)| {
                format!("{} rules{}", own.regime.name(), [" (apply)", ""][index])
            };
            sheet.row().headers(
                1,
                [String::new()]
                    .into_iter()
                    .chain(curves.iter().enumerate().map(role)),
            );
            let mut line =
                |label: &str, look: Look, kind: Kind, pick: fn(&ResultCells) -> &Cell| {
                    let mut row = sheet.row();
                    row.put(label, look, Kind::Text);
                    results
                        .iter()
                        .for_each(|own| drop(row.styled(pick(own).into(), look, kind)));
                };
            line("Assets", Look::Plain, money, |own| &own.values[0][0]);
            line("Liabilities", Look::Plain, money, |own| &own.values[1][0]);
            line("Net value", Look::Plain, money, |own| &own.net[0]);
            line("Loss if rates rise", Look::Plain, money, |own| {
                &own.losses[0]
            });
            line("Loss if rates fall", Look::Plain, money, |own| {
                &own.losses[1]
            });
            line("Capital requirement", Look::Strong, money, |own| &own.scr);
            line("Shock that binds", Look::Plain, Kind::Word, |own| {
                &own.binding
            });
            line(
                "Duration of the assets (years)",
                Look::Plain,
                Kind::Years,
                |own| &own.durations[0],
            );
            line(
                "Duration of the liabilities (years)",
                Look::Plain,
                Kind::Years,
                |own| &own.durations[1],
            );
        }
    }
    for unavailable in pack.unavailable() {
        let obstacle = crate::results::explain_obstacle(&unavailable.obstacle);
        sheet.paragraph(
            &format!(
                "The {} rules are left out: {obstacle}",
                pack.in_force().regime.other().name()
            ),
            Look::Note,
        );
    }
    if let Some(((run, _), [Some(known), uncertain])) = pack.risk.as_ref().zip(risk) {
        sheet.heading(&format!(
            "Real-world: {}, for the firm's own view of the risk",
            run.calibrated.plan.model.title()
        ));
        sheet
            .line("Value at risk, 99.5% over a year")
            .formula(known, money);
        uncertain.iter().for_each(|cell| {
            drop(
                sheet
                    .line("The same with uncertain parameters")
                    .formula(cell, money),
            )
        });
    }
    if let Some(crate::results::ValidatedScenarios {
        run,
        validation: found,
    }) = &pack.scenarios
    {
        sheet.heading(&format!(
            "Risk-neutral: {}, for valuation",
            run.calibrated.plan.model.title()
        ));
        let failed = crate::risk::Subject::ALL
            .iter()
            .any(|subject| !found.passes(*subject));
        let finding = if failed {
            "The scenarios FAIL at least one of their"
        } else {
            "The scenarios pass all of their"
        };
        sheet.paragraph(
            &format!(
                "{finding} {} tests against today's prices; see Validation.",
                found.comparisons.len()
            ),
            Look::Engine,
        );
    }
    sheet.gap();
    sheet.charts_across(curves.iter().map(|own| own.chart.clone()).collect(), 260);
    summary::warnings(&mut sheet, &pack.warnings);
    sheet
}
