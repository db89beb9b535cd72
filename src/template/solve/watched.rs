//! The cells whose values a search reads: the objective, and both sides of each constraint.

use crate::calc::{Operand, SolverModel};
use crate::xlsx::CellRef;

/// The cells are sorted, and each is listed once.
pub struct WatchedCells(Vec<CellRef>);

impl WatchedCells {
    pub fn of(model: &SolverModel) -> Self {
        let mut cells: Vec<CellRef> = model.objective.into_iter().collect();
        for (cell, _, limit) in &model.constraints {
            cells.push(*cell);
            if let Operand::Cell(limit) = limit {
                cells.push(*limit);
            }
        }

        cells.sort_unstable();
        cells.dedup();
        Self(cells)
    }

    pub fn cells(&self) -> &[CellRef] {
        &self.0
    }

    /// `values` are those of the watched cells, in their order.
    pub fn value(&self, values: &[f64], cell: CellRef) -> f64 {
        let index = self.0.binary_search(&cell);
        index.map_or(f64::NAN, |index| values[index])
    }

    pub fn limit(&self, values: &[f64], limit: Operand) -> f64 {
        match limit {
            Operand::Number(number) => number,
            Operand::Cell(cell) => self.value(values, cell),
        }
    }
}
