//! Users' workbooks: what was recalculated and solved, and the templates on offer.

use super::layout::{row, table};
use crate::report::{TEMPLATES, names};
use crate::results::{Calculation, Solution};
use crate::words::{counted, grouped};

pub fn solution(found: &Solution) -> String {
    let number = |value: f64| {
        if value == 0.0 || (1e-4..1e9).contains(&value.abs()) {
            format!("{value:.8}")
        } else {
            format!("{value:.6e}")
        }
    };
    let line = |role: &str, (cell, (start, end)): &(String, (f64, f64))| {
        row([role, cell, &number(*start), &number(*end)])
    };
    let mut rows = vec![row(["", "Cell", "Original value", "Final value"])];
    rows.extend(
        found
            .objective
            .iter()
            .map(|cell| line("Objective", cell))
            .chain(found.cells.iter().map(|cell| line("Changing", cell))),
    );
    rows.extend(
        found
            .constraints
            .iter()
            .map(|(cell, relation, value, limit)| {
                row([
                    "Constraint",
                    &format!("{cell} {relation} {}", number(*limit)),
                    "",
                    &number(*value),
                ])
            }),
    );
    format!(
        "Found a local solution after {}\n{}",
        counted(found.evaluations, "trial"),
        table(2, &rows)
    )
}

pub fn calculation(found: &Calculation) -> String {
    let (tally, left) = (&found.tally, found.doubts.len());
    format!(
        "Recalculated {}: {} changed, {} left for Excel",
        counted(tally.cells - left, "formula cell"),
        grouped(tally.changed as u64),
        grouped(left as u64)
    )
}

pub fn templates() -> String {
    let templates: Vec<_> = TEMPLATES
        .iter()
        .map(|template| row([template.name, template.description]))
        .collect();
    let names: Vec<_> = names::public()
        .iter()
        .map(|(name, meaning)| row([name, meaning]))
        .collect();
    format!(
        "Templates (ratebook new TEMPLATE -o BOOK):\n{}\n\nDefined names:\n{}",
        table(2, &templates),
        table(2, &names)
    )
}
