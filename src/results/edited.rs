//! What was done to a user's own workbook.

use crate::calc::Tally;
use crate::xlsx::Address;

/// How a workbook was recalculated.
pub struct Calculation {
    pub tally: Tally,
    pub not_recalculated: Vec<SkippedCell>,
}

/// A formula cell whose result is left for Excel.
pub struct SkippedCell {
    pub sheet: String,
    pub at: Address,
    /// A cell that only depends on another skipped cell has no cause of its own.
    pub cause: Option<String>,
}

/// Solver's answer.
pub struct Solution {
    pub objective: Option<SolvedCell>,
    pub changing: Vec<SolvedCell>,
    pub constraints: Vec<SolvedConstraint>,
    pub evaluations: usize,
}

pub struct SolvedCell {
    pub label: String,
    pub start: f64,
    pub end: f64,
}

pub struct SolvedConstraint {
    pub label: String,
    pub relation: &'static str,
    pub value: f64,
    pub limit: f64,
}
