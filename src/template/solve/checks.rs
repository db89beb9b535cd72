//! Refusing a model whose cells cannot be varied or cannot be trusted.

use crate::calc::SolverModel;
use crate::error::Result;
use crate::template::editing::Editing;
use crate::xlsx::{Area, CellRef, Datum, Region};

pub fn check(editing: &Editing, model: &SolverModel, watched: &[CellRef]) -> Result<()> {
    for cell in &model.changing {
        check_can_vary(editing, *cell)?;
    }
    check_can_compute(editing, model, watched)?;
    check_dependence(editing, model, watched)
}

fn refuse(editing: &Editing, cell: CellRef, problem: &str) -> Result<()> {
    Err(editing.place(cell).refuse("unsupported-model", problem))
}

fn check_can_vary(editing: &Editing, cell: CellRef) -> Result<()> {
    editing.check_writable(Region {
        sheet: cell.sheet,
        area: Area::cell(cell.at),
    })?;

    let document = &editing.document;
    let is_numeric = matches!(document.value(cell), Datum::Number(_) | Datum::Blank);
    if document.has_formula(cell) || !is_numeric {
        let problem = "this changing cell holds a formula or text, which a solution would \
            overwrite. Enter a starting number, as with --set.";
        return refuse(editing, cell, problem);
    }
    Ok(())
}

fn check_can_compute(editing: &Editing, model: &SolverModel, watched: &[CellRef]) -> Result<()> {
    let document = &editing.document;
    let skipped = editing.calculator.untrusted(document, &model.changing);
    let mut skipped_cells = skipped.iter().map(|skipped| skipped.cell);
    let Some(needed) = skipped_cells.find(|cell| watched.contains(cell)) else {
        return Ok(());
    };

    // The cell may be sound itself, and only depend on one that is not.
    let explanation = skipped.iter().find_map(|root| {
        let cause = root.cause.as_ref()?;
        let (dependants, _) = editing.calculator.dependants(document, &[root.cell]);
        let is_to_blame = dependants.contains(&needed);
        is_to_blame.then(|| format!(" In {}, {cause}.", document.label(root.cell)))
    });
    let problem = format!(
        "the model needs this cell, which ratebook cannot compute.{} Solve this model in Excel.",
        explanation.unwrap_or_default()
    );
    refuse(editing, needed, &problem)
}

fn check_dependence(editing: &Editing, model: &SolverModel, watched: &[CellRef]) -> Result<()> {
    let (dependants, through_tables) = editing
        .calculator
        .dependants(&editing.document, &model.changing);

    if let Some(cell) = watched.iter().find(|cell| through_tables.contains(cell)) {
        let problem = "the model reads this cell through a data table. Use the formula that the \
            table repeats.";
        return refuse(editing, *cell, problem);
    }
    if let Some(objective) = model.objective.filter(|cell| !dependants.contains(cell)) {
        let problem = "the objective does not depend on the changing cells. Check both.";
        return refuse(editing, objective, problem);
    }
    Ok(())
}
