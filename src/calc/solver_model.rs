//! The model that Excel's Solver saves in a sheet's hidden names.

use crate::xlsx::edit::{CellRef, Document, Region};

/// Excel's own Solver stops at 200 changing cells.
const MOST_CHANGING: u64 = 200;
const MOST_CONSTRAINED: u64 = 2000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    Max,
    Min,
    Reach(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    AtMost,
    Equal,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Number(f64),
    Cell(CellRef),
}

#[derive(Clone, Debug)]
pub struct SolverModel {
    /// Without one, any point that meets the constraints will do.
    pub objective: Option<CellRef>,
    pub goal: Goal,
    pub changing: Vec<CellRef>,
    pub constraints: Vec<(CellRef, Relation, Operand)>,
    /// Changing cells without a lower bound of their own stay at 0 or above.
    pub non_negative: bool,
}

/// What is wrong with a model, and the remedy.
#[derive(Debug)]
pub struct Unsupported(pub String);

impl SolverModel {
    /// The sheets that hold a model.
    pub fn sheets(document: &Document) -> Vec<usize> {
        let mut sheets: Vec<usize> = document
            .names()
            .iter()
            .filter(|name| ["solver_adj", "solver_opt"].contains(&name.name.as_str()))
            .filter_map(|name| name.sheet)
            .collect();
        sheets.sort_unstable();
        sheets.dedup();
        sheets
    }

    /// The cells of a reference or a list of them. `what` names it in a refusal.
    pub fn cells(
        document: &Document,
        text: &str,
        sheet: Option<usize>,
        what: &str,
    ) -> Result<Vec<CellRef>, Unsupported> {
        let broken = || {
            Unsupported(format!(
                "{what}, {text}, is a broken reference or no cell of this workbook. Name a cell such as Sheet1!B2, or mend it in Excel's Solver dialog."
            ))
        };
        let regions = document.regions(text, sheet).ok_or_else(broken)?;
        if regions.iter().map(|region| region.count()).sum::<u64>() > MOST_CONSTRAINED {
            return Err(Unsupported(format!(
                "{what}, {text}, is past the limit of 2,000 cells. Make the model smaller."
            )));
        }
        Ok(regions.into_iter().flat_map(Region::spots).collect())
    }

    /// `objective` and `changing` replace the saved ones. Without a `sheet`, there is no saved model to read.
    pub fn read(
        document: &Document,
        sheet: Option<usize>,
        objective: Option<&str>,
        changing: Option<&str>,
    ) -> Result<Self, Unsupported> {
        let saved = |name: &str| {
            document
                .names()
                .iter()
                .find(|other| {
                    sheet.is_some()
                        && other.sheet == sheet
                        && other.name == format!("solver_{name}")
                })
                .map(|name| name.text.trim())
        };
        let objective = objective
            .or(saved("opt"))
            .map(|text| Self::cells(document, text, sheet, "the objective"))
            .transpose()?;
        if objective.as_ref().is_some_and(|cells| cells.len() != 1) {
            return Err(Unsupported(
                "the objective is more than one cell. Name a single cell.".to_owned(),
            ));
        }
        let listed = changing.or(saved("adj")).ok_or_else(|| {
            Unsupported("the model has no changing cells. Give --changing.".to_owned())
        })?;
        let mut changing = Self::cells(document, listed, sheet, "the list of changing cells")?;
        changing.sort_unstable();
        changing.dedup();
        if changing.len() as u64 > MOST_CHANGING {
            return Err(Unsupported(
                "the model is past the limit of 200 changing cells. Make it smaller.".to_owned(),
            ));
        }
        let goal = match saved("typ") {
            Some("2") => Goal::Min,
            Some("3") => Goal::Reach(saved("val").unwrap_or("0").parse().map_err(|_| {
                Unsupported("the value to reach is no number. Give --goal.".to_owned())
            })?),
            _ => Goal::Max,
        };
        let mut constraints = Vec::new();
        // Real files keep stale constraints past this count.
        for number in 1..=saved("num")
            .and_then(|count| count.parse::<u32>().ok())
            .unwrap_or(0)
        {
            let [left, relation, right] = ["lhs", "rel", "rhs"]
                .map(|part| saved(&format!("{part}{number}")).unwrap_or("#REF!"));
            constraints.extend(constraint(document, sheet, number, left, relation, right)?);
        }
        Ok(Self {
            objective: objective.map(|cells| cells[0]),
            goal,
            changing,
            constraints,
            non_negative: saved("neg") == Some("1"),
        })
    }
}

fn constraint(
    document: &Document,
    sheet: Option<usize>,
    number: u32,
    left: &str,
    relation: &str,
    right: &str,
) -> Result<Vec<(CellRef, Relation, Operand)>, Unsupported> {
    let relation = match relation {
        "1" => Relation::AtMost,
        "2" => Relation::Equal,
        "3" => Relation::AtLeast,
        other => {
            let kind = [
                ("4", "an integer"),
                ("5", "a binary"),
                ("6", "an all-different"),
            ]
            .into_iter()
            .find(|(code, _)| *code == other)
            .map_or("an unknown", |(_, kind)| kind);
            return Err(Unsupported(format!(
                "constraint {number}, on {left}, is {kind} constraint, which ratebook does not solve. Solve this model in Excel."
            )));
        }
    };
    let cells = SolverModel::cells(
        document,
        left,
        sheet,
        &format!("the left side of constraint {number}"),
    )?;
    let constant = right.trim_matches('"').strip_suffix('%').map_or_else(
        || right.trim_matches('"').parse().ok(),
        |percent| Some(percent.parse::<f64>().ok()? / 100.0),
    );
    let limits: Vec<Operand> = match constant {
        Some(constant) => vec![Operand::Number(constant)],
        None if !right.contains("#REF!") && document.regions(right, sheet).is_none() => {
            return Err(Unsupported(format!(
                "the right side of constraint {number}, {right}, is a formula. Put it in a cell, and constrain against that cell."
            )));
        }
        None => SolverModel::cells(
            document,
            right,
            sheet,
            &format!("the right side of constraint {number}"),
        )?
        .into_iter()
        .map(Operand::Cell)
        .collect(),
    };
    if limits.len() != 1 && limits.len() != cells.len() {
        return Err(Unsupported(format!(
            "the two sides of constraint {number}, {left} and {right}, differ in size. Mend it in Excel's Solver dialog."
        )));
    }
    Ok(cells
        .into_iter()
        .zip(limits.into_iter().cycle())
        .map(|(cell, limit)| (cell, relation, limit))
        .collect())
}
