//! The summary of a pack.

use super::layout::{row, table};
use super::money::money;
use crate::regulation::Shock;
use crate::regulation::solvency2::{Assessment, Requirement};
use crate::results::{Currency, Pack, explain_obstacle};
use crate::words::{listed, percent};

pub fn pack(pack: &Pack) -> String {
    let mut sections = vec![standard_formula(pack)];
    sections.extend(pack.currencies.iter().map(assumptions));
    for unavailable in pack.unavailable() {
        let regime = unavailable.regime.name();
        let reason = explain_obstacle(&unavailable.obstacle);
        sections.push(format!("The {regime} rules are left out: {reason}"));
    }
    sections.extend(value_at_risk(pack));
    sections.push(checks(pack));
    sections.join("\n\n")
}

/// The table has a column for each regime.
fn standard_formula(pack: &Pack) -> String {
    let mut rows = vec![
        by_regime(pack, "", |assessment| {
            format!("{} rules", assessment.regime.name())
        }),
        by_regime(pack, "1 year: base, up, down", |assessment| {
            spots(assessment, 1)
        }),
        by_regime(pack, "20 years", |assessment| spots(assessment, 20)),
    ];
    if pack.has_flows() {
        rows.extend(requirement_rows(pack));
    }

    let date = pack
        .date
        .map(|date| format!(" at {date}"))
        .unwrap_or_default();
    let regime = pack.in_force().regime.name();
    format!(
        "Solvency II{date}, under the {regime} rules\n{}",
        table(1, &rows)
    )
}

fn by_regime(pack: &Pack, label: &str, cell: impl Fn(&Assessment) -> String) -> Vec<String> {
    let mut cells = vec![label.to_owned()];
    cells.extend(pack.assessments().map(cell));
    cells
}

fn spots(assessment: &Assessment, year: usize) -> String {
    let spots = &assessment.sole_currency_curves().spots;
    Shock::ALL
        .map(|shock| percent(spots[shock][year - 1]))
        .join(" ")
}

fn requirement_rows(pack: &Pack) -> Vec<Vec<String>> {
    let line = |label: &str, text: fn(&Requirement) -> String| {
        by_regime(pack, label, |assessment| {
            assessment
                .requirement
                .as_ref()
                .map(text)
                .unwrap_or_default()
        })
    };
    vec![
        line("Net value", |requirement| {
            money(requirement.net_value(Shock::Base))
        }),
        line("Loss if rates rise", |requirement| {
            money(requirement.loss(Shock::Up))
        }),
        line("Loss if rates fall", |requirement| {
            money(requirement.loss(Shock::Down))
        }),
        line("Capital requirement", |requirement| {
            money(requirement.scr())
        }),
        line("Shock that binds", |requirement| {
            requirement.binding().to_owned()
        }),
    ]
}

fn assumptions(currency: &Currency) -> String {
    let rates = [
        ("UFR", currency.assumptions.ufr),
        ("credit risk adjustment", currency.stated_cra),
        ("volatility adjustment", Some(currency.va)),
    ];
    let stated = rates
        .into_iter()
        .filter_map(|(label, rate)| Some(format!("{label} {}", percent(rate?))));
    format!("With {}", listed(stated, 3))
}

fn value_at_risk(pack: &Pack) -> Option<String> {
    let (run, risk) = pack.risk.as_ref()?;
    let loss = risk.loss?;

    let mut text = format!(
        "Real-world value at risk under {}: {} (Monte Carlo error {}, expected shortfall {})",
        run.calibrated.plan.model.title(),
        money(loss.value_at_risk),
        money(loss.std_error),
        money(loss.expected_shortfall),
    );
    if let Some(uncertain) = risk.uncertain {
        let value = money(uncertain.value_at_risk);
        text += &format!("; {value} with uncertain parameters");
    }
    Some(text)
}

fn checks(pack: &Pack) -> String {
    let rows: Vec<_> = pack
        .checks
        .iter()
        .map(|(claim, passed)| row([if *passed { "OK" } else { "FAIL" }, claim]))
        .collect();
    format!("Checks\n{}", table(2, &rows))
}
