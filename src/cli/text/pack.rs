//! The summaries of a pack, a verification and a comparison.

use super::layout::{figure, row, table};
use crate::audit::edits::Finding;
use crate::audit::verify::Verification;
use crate::regulation::Shock;
use crate::regulation::solvency2::Assessment;
use crate::regulation::solvency2::Requirement;
use crate::results::Pack;
use crate::results::changes::Changes;
use crate::words::{counted, grouped, listed, percent, tenor_name, tidy};
use crate::xlsx::{Kind, Value};

const MOST_FINDINGS: usize = 30;

fn money(amount: f64) -> String {
    match amount.abs() {
        1000.0..1e18 => format!(
            "{}{}",
            if amount < 0.0 { "-" } else { "" },
            grouped(amount.abs().round() as u64)
        ),
        _ => format!("{:.4}", amount + 0.0),
    }
}

pub fn pack(pack: &Pack) -> String {
    let line = |label: &str, cell: &dyn Fn(&Assessment) -> String| {
        [label.to_owned()]
            .into_iter()
            .chain(pack.assessments().map(cell))
            .collect()
    };
    let spots = |year: usize| {
        move |own: &Assessment| {
            own.sole_currency_curves()
                .spots
                .each_ref()
                .map(|spots| percent(spots[year - 1]))
                .join(" ")
        }
    };
    let mut rows: Vec<Vec<String>> = vec![
        line("", &|own| format!("{} rules", own.regime.name())),
        line("1 year: base, up, down", &spots(1)),
        line("20 years", &spots(20)),
    ];
    type Figure = fn(&Requirement) -> String;
    let figures: [(&str, Figure); 5] = [
        ("Net value", |found| money(found.net_value(Shock::Base))),
        ("Loss if rates rise", |found| money(found.loss(Shock::Up))),
        ("Loss if rates fall", |found| money(found.loss(Shock::Down))),
        ("Capital requirement", |found| money(found.scr())),
        ("Shock that binds", |found| found.binding().to_owned()),
    ];
    rows.extend(
        figures
            .iter()
            .filter(|_| pack.has_flows())
            .map(|(label, text)| {
                line(label, &|own| {
                    own.requirement.as_ref().map(text).unwrap_or_default()
                })
            }),
    );
    let (date, regime) = (
        pack.date
            .map(|date| format!(" at {date}"))
            .unwrap_or_default(),
        pack.in_force().regime,
    );
    let mut lines = vec![format!(
        "Solvency II{date}, under the {} rules\n{}",
        regime.name(),
        table(1, &rows)
    )];
    let currency = pack.sole_currency();
    let stated = [
        (currency.assumptions.ufr, "UFR"),
        (currency.stated_cra, "credit risk adjustment"),
        (Some(currency.va), "volatility adjustment"),
    ];
    let stated = stated
        .into_iter()
        .filter_map(|(rate, label)| Some(format!("{label} {}", percent(rate?))));
    lines.push(format!("With {}", listed(stated, 3)));
    lines.extend(pack.unavailable().map(|unavailable| {
        let obstacle = crate::results::explain_obstacle(&unavailable.obstacle);
        format!(
            "The {} rules are left out: {obstacle}",
            regime.other().name()
        )
    }));
    if let Some((run, loss, uncertain)) = pack
        .risk
        .as_ref()
        .and_then(|(run, found)| Some((run, found.loss?, found.uncertain)))
    {
        let wider = uncertain
            .map(|own| format!("; {} with uncertain parameters", money(own.value_at_risk)))
            .unwrap_or_default();
        let [value, error, shortfall] =
            [loss.value_at_risk, loss.std_error, loss.expected_shortfall].map(money);
        lines.push(format!("Real-world value at risk under {}: {value} (Monte Carlo error {error}, expected shortfall {shortfall}){wider}", run.calibrated.plan.model.title()));
    }
    let checks: Vec<_> = pack
        .checks
        .iter()
        .map(|(name, passed)| row([if *passed { "OK" } else { "FAIL" }, name]))
        .collect();
    lines.push(format!("Checks\n{}", table(2, &checks)));
    lines.join("\n\n")
}

fn findings(all: &[Finding]) -> String {
    let shown = |value: &Value| match value {
        Value::Number(number) => number.to_string(),
        Value::Text(text) => tidy(text, if all.len() == 1 { 300 } else { 40 }),
        _ => String::new(),
    };
    let lines = all.iter().take(MOST_FINDINGS).map(|own| {
        row([
            &own.place(),
            own.nature.name(),
            &shown(&own.stored),
            &shown(&own.expected),
        ])
    });
    let more = if all.len() > MOST_FINDINGS {
        format!(
            "\n  and {} more; --json lists them all",
            all.len() - MOST_FINDINGS
        )
    } else {
        String::new()
    };
    table(
        4,
        &[row(["Where", "Kind", "Stored", "Expected"])]
            .into_iter()
            .chain(lines)
            .collect::<Vec<_>>(),
    ) + &more
}

pub fn verification(found: &Verification) -> String {
    let followers = if found.followers > 0 {
        format!(
            "\n  {} follow from them",
            counted(found.followers, "result")
        )
    } else {
        String::new()
    };
    let verdict = match found.differences.len() {
        0 => format!(
            "OK: all {} are as the workbook's own inputs give them. Formats, hidden rows and charts are not compared.",
            counted(found.cells, "cell")
        ),
        count => format!(
            "FAIL: {}\n{}{followers}",
            counted(count, "difference"),
            findings(&found.differences)
        ),
    };
    if found.notes.is_empty() {
        verdict
    } else {
        format!(
            "{verdict}\n\nAlso in the workbook, which changes no figure\n{}",
            findings(&found.notes)
        )
    }
}

pub fn changes(found: &Changes) -> String {
    let shown = |value: Option<f64>, kind: Kind| {
        value.map_or(
            "none".to_owned(),
            if kind == Kind::Rate { percent } else { money },
        )
    };
    let setting = |value: &Option<crate::request::Value>| {
        value
            .as_ref()
            .map_or("none".to_owned(), |value| tidy(&value.to_string(), 40))
    };
    let largest = |points: &[[f64; 3]]| {
        points
            .iter()
            .map(|[years, old, new]| (1e4 * (new - old), *years))
            .fold((0.0, points[0][0]), |most, next| {
                if next.0.abs() > f64::abs(most.0) {
                    next
                } else {
                    most
                }
            })
    };
    let sections: [(&str, usize, Vec<Vec<String>>); 6] = [
        (
            "Data, counted by figure",
            2,
            found
                .data
                .iter()
                .map(|(name, moved)| row([name, &Changes::tally(moved)]))
                .collect(),
        ),
        (
            "Settings, old and new",
            3,
            found
                .settings
                .iter()
                .map(|(name, [old, new])| row([name, &setting(old), &setting(new)]))
                .collect(),
        ),
        (
            "Parameters, old and new",
            1,
            (found.parameters.iter())
                .map(|own| {
                    let errors = own
                        .in_errors()
                        .map(|errors| format!("{errors:+.2} standard errors"))
                        .unwrap_or_default();
                    row([
                        &format!("{} {}", own.model.title(), own.parameter.name),
                        &figure(own.parameter.role, own.old),
                        &figure(own.parameter.role, own.new),
                        &errors,
                    ])
                })
                .collect(),
        ),
        (
            "Curves, by their largest move",
            2,
            found
                .curves
                .iter()
                .map(|(name, points)| (name, largest(points)))
                .map(|(name, (change, years))| {
                    row([name, &format!("{change:+.1} bp at {}", tenor_name(years))])
                })
                .collect(),
        ),
        (
            "Results, old and new",
            1,
            found
                .results
                .iter()
                .map(|own| {
                    row([
                        &own.name,
                        &shown(own.old, own.kind),
                        &shown(own.new, own.kind),
                    ])
                })
                .collect(),
        ),
        (
            "Bridge of the requirement",
            1,
            (found.bridge.iter().enumerate())
                .map(|(index, step)| {
                    let is_end = index == 0 || index + 1 == found.bridge.len();
                    row([
                        &step.name,
                        &money(if is_end {
                            step.scr
                        } else {
                            step.scr - found.bridge[index - 1].scr
                        }),
                    ])
                })
                .collect(),
        ),
    ];
    let same = (found.data.is_empty() && found.settings.is_empty())
        .then(|| "The two runs have the same data and settings.".to_owned());
    let sections = sections
        .into_iter()
        .filter(|(.., rows)| !rows.is_empty())
        .map(|(title, text_columns, rows)| format!("{title}\n{}", table(text_columns, &rows)));
    same.into_iter()
        .chain(sections)
        .collect::<Vec<_>>()
        .join("\n\n")
}
