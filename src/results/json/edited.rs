//! The JSON blocks of a user's workbook that was recalculated or solved.

use crate::results::edited::{Calculation, Solution, SolvedCell};
use serde_json::{Value, json};

pub fn solution(solution: &Solution) -> Value {
    let changing = |value: fn(&SolvedCell) -> f64| -> Value {
        let cells = solution.changing.iter();
        cells
            .map(|cell| (cell.label.as_str(), value(cell)))
            .collect()
    };
    let constraints = solution.constraints.iter().map(|constraint| {
        json!({
            "cell": constraint.label,
            "relation": constraint.relation,
            "value": constraint.value,
            "limit": constraint.limit,
        })
    });

    json!({
        "objective": solution.objective.as_ref().map(|cell| cell.end),
        "start_objective": solution.objective.as_ref().map(|cell| cell.start),
        "cells": changing(|cell| cell.end),
        "start_cells": changing(|cell| cell.start),
        "constraints": constraints.collect::<Value>(),
        "converged": true,
        "evaluations": solution.evaluations,
    })
}

pub fn calculation(calculation: &Calculation) -> Value {
    let skipped = calculation
        .not_recalculated
        .iter()
        .map(|cell| json!({"sheet": cell.sheet, "cell": cell.at.to_string(), "cause": cell.cause}));
    let tally = &calculation.tally;

    json!({
        "cells": tally.cells,
        "matched": tally.matched,
        "volatile": tally.volatile,
        "changed": tally.changed,
        "not_recalculated": skipped.collect::<Value>(),
    })
}
