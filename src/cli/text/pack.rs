//! The summary of a pack.

use super::layout::{row, table};
use crate::regulation::solvency2::{Assessment, Requirement};
use crate::regulation::{CurrencyId, Shock};
use crate::results::Pack;
use crate::results::curve_table::CurveTable;
use crate::words::{counted, listed, money, percent};

pub fn pack(pack: &Pack) -> String {
    let mut sections = vec![standard_formula(pack)];
    sections.extend(currencies(pack));
    let parameters: Vec<String> = pack
        .currency_ids()
        .map(|currency| assumptions(pack, currency))
        .collect();
    sections.push(parameters.join("\n"));
    for unavailable in pack.unavailable() {
        let regime = unavailable.regime.name();
        sections.push(format!(
            "The {regime} rules are left out: {}",
            pack.reason_for(unavailable)
        ));
    }
    sections.extend(further_figures(pack));
    sections.extend(value_at_risk(pack));
    sections.push(checks(pack));
    sections.join("\n\n")
}

pub fn curves(table: &CurveTable) -> String {
    let names = table.curves.iter().map(|curve| match &curve.currency {
        Some(code) => format!("{code} {}", curve.name),
        None => curve.name.clone(),
    });
    format!(
        "{} of annually compounded spot rates: {}",
        counted(table.curves.len(), "curve"),
        listed(names, 14)
    )
}

/// The table has a column for each regime.
fn standard_formula(pack: &Pack) -> String {
    let mut rows = vec![
        by_regime(pack, "", |assessment| {
            let mark = if assessment.is_estimate() {
                " (estimate)"
            } else {
                ""
            };
            format!("{} rules{mark}", assessment.regime.name())
        }),
        by_regime(pack, "1 year: base, up, down", |assessment| {
            spots(assessment, 1)
        }),
        by_regime(pack, "20 years", |assessment| spots(assessment, 20)),
    ];
    if pack.has_business() {
        rows.extend(requirement_rows(pack));
    }

    let date = pack
        .date
        .map(|date| format!(" at {date}"))
        .unwrap_or_default();
    let currency = pack
        .reporting_currency
        .as_ref()
        .map(|code| format!(", in {code}"))
        .unwrap_or_default();
    let regime = pack.in_force().regime.name();
    format!(
        "Solvency II{date}{currency}, under the {regime} rules\n{}",
        table(1, &rows)
    )
}

fn by_regime(pack: &Pack, label: &str, cell: impl Fn(&Assessment) -> String) -> Vec<String> {
    let mut cells = vec![label.to_owned()];
    cells.extend(pack.assessments().map(cell));
    cells
}

fn spots(assessment: &Assessment, year: usize) -> String {
    let spots = &assessment.first_curves().spots;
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
    let mut rows = vec![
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
    ];
    if has_several_currencies(pack) {
        rows.push(line("With all currencies netted", |requirement| {
            money(requirement.scr_netted())
        }));
    }
    rows
}

fn has_several_currencies(pack: &Pack) -> bool {
    let requirement = pack.in_force().requirement.as_ref();
    requirement.is_some_and(|requirement| requirement.currencies().len() > 1)
}

fn currencies(pack: &Pack) -> Option<String> {
    let requirement = pack
        .in_force()
        .requirement
        .as_ref()
        .filter(|_| has_several_currencies(pack))?;
    let mut rows = vec![row([
        "",
        "Assets",
        "Liabilities",
        "Loss if rates rise",
        "Loss if they fall",
    ])];
    for currency in requirement.currencies() {
        let values = requirement.of_currency(currency, Shock::Base);
        let [up, down] = Shock::MOVES.map(|shock| money(requirement.loss_in(currency, shock)));
        rows.push(row([
            pack.code(currency),
            &money(values.assets),
            &money(values.liabilities),
            &up,
            &down,
        ]));
    }
    let title = "By currency. Each loss is floored at 0 before the sum, which is ratebook's reading of the rule";
    Some(format!("{title}\n{}", table(1, &rows)))
}

fn assumptions(pack: &Pack, id: CurrencyId) -> String {
    let currency = &pack.currencies[id.0];
    let rates = [
        ("UFR", currency.assumptions.ufr),
        ("credit risk adjustment", currency.stated_cra),
        ("volatility adjustment", Some(currency.va)),
        ("own adjustment from 2027", currency.assumptions.own_va),
    ];
    let stated = rates
        .into_iter()
        .filter_map(|(label, rate)| Some(format!("{label} {}", percent(rate?))));
    match pack.currencies.len() {
        1 => format!("With {}", listed(stated, 4)),
        _ => format!("{} with {}", pack.code(id), listed(stated, 4)),
    }
}

fn further_figures(pack: &Pack) -> Option<String> {
    let mut figures = Vec::new();
    for shock in Shock::MOVES {
        let error = pack
            .model_value(pack.in_force().regime, shock)
            .and_then(|value| value.std_error);
        figures.push((
            format!("Monte Carlo error of the model's {} loss", shock.name()),
            error,
        ));
    }
    for margin in &pack.risk_margins {
        figures.push((
            format!("Risk margin, {} rules", margin.regime.name()),
            Some(margin.value),
        ));
    }
    if let Some(ifrs17) = &pack.ifrs17 {
        figures.extend([
            (
                "IFRS 17 liabilities at current rates".to_owned(),
                ifrs17.value(),
            ),
            (
                "The same at locked-in rates".to_owned(),
                ifrs17.locked_in_value(),
            ),
            ("Accumulated OCI".to_owned(), ifrs17.accumulated_oci()),
        ]);
    }

    let rows: Vec<_> = figures
        .iter()
        .filter_map(|(label, amount)| Some(row([label, &money((*amount)?)])))
        .collect();
    (!rows.is_empty()).then(|| format!("Further figures\n{}", table(1, &rows)))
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
    if let Some(predicted) = risk.predicted {
        text += &format!(
            "; {} on the prediction range",
            money(predicted.value_at_risk)
        );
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
