//! Users' workbooks: what was recalculated and solved, and the templates on offer.

use super::layout::{row, table};
use crate::results::{Calculation, Solution, SolvedCell, names};
use crate::words::{counted, grouped};

pub fn solution(solution: &Solution) -> String {
    let line = |role: &str, cell: &SolvedCell| {
        row([role, &cell.label, &number(cell.start), &number(cell.end)])
    };

    let mut rows = vec![row(["", "Cell", "Original value", "Final value"])];
    rows.extend(
        solution
            .objective
            .iter()
            .map(|cell| line("Objective", cell)),
    );
    rows.extend(solution.changing.iter().map(|cell| line("Changing", cell)));
    for constraint in &solution.constraints {
        let rule = format!(
            "{} {} {}",
            constraint.label,
            constraint.relation,
            number(constraint.limit)
        );
        rows.push(row(["Constraint", &rule, "", &number(constraint.value)]));
    }

    let trials = counted(solution.evaluations, "trial");
    format!("Found a local solution after {trials}\n{}", table(2, &rows))
}

fn number(value: f64) -> String {
    if value == 0.0 || (1e-4..1e9).contains(&value.abs()) {
        format!("{value:.8}")
    } else {
        format!("{value:.6e}")
    }
}

pub fn calculation(calculation: &Calculation) -> String {
    let skipped = calculation.not_recalculated.len();
    format!(
        "Recalculated {}: {} changed, {} left for Excel",
        counted(calculation.tally.cells - skipped, "formula cell"),
        grouped(calculation.tally.changed as u64),
        grouped(skipped as u64)
    )
}

pub fn templates(templates: &[(&str, &str)]) -> String {
    let templates: Vec<_> = templates
        .iter()
        .map(|(name, description)| row([name, description]))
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
