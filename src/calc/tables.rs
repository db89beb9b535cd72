//! What-If data tables, which no formula engine evaluates: each input value is typed in, in turn.

use super::engine::{Answer, Engine};
use crate::xlsx::edit::{CellRef, Document, Region};
use crate::xlsx::{Address, ReadError};

pub struct Table {
    pub results: Region,
    /// The cells that the row above and the column to the left feed. With neither, the table is broken.
    row_input: Option<CellRef>,
    column_input: Option<CellRef>,
}

/// Result cells that share their input values.
struct Trial {
    /// Each input cell, with the cell whose value it takes.
    inputs: Vec<(CellRef, CellRef)>,
    /// Each result, with the formula that it repeats.
    outputs: Vec<(CellRef, CellRef)>,
}

pub fn all(document: &Document) -> Vec<Table> {
    let mut tables = Vec::new();
    for (sheet, tab) in document.tabs.iter().enumerate() {
        for (area, formula) in tab
            .xml
            .blocks()
            .filter(|(_, formula)| formula.is("dataTable"))
        {
            let settings = &formula.attributes;
            let input = |name: &str, deleted: &str| {
                settings
                    .get(name)
                    .and_then(Address::parse)
                    .filter(|_| !settings.is_on(deleted))
                    .map(|at| CellRef { sheet, at })
            };
            let (first, second) = (input("r1", "del1"), input("r2", "del2"));
            let (row_input, column_input) = match (settings.is_on("dt2D"), settings.is_on("dtr")) {
                _ if area.first.row == 0 || area.first.column == 0 => (None, None),
                (true, _) => first.zip(second).unzip(),
                (false, true) => (first, None),
                (false, false) => (None, first),
            };
            tables.push(Table {
                results: Region { sheet, area },
                row_input,
                column_input,
            });
        }
    }
    tables
}

impl Table {
    fn trials(&self) -> Vec<Trial> {
        let (sheet, area) = (self.results.sheet, self.results.area);
        let spot = |row: u32, column: u32| CellRef {
            sheet,
            at: Address::new(row, column),
        };
        let (top, left) = (
            area.first.row.saturating_sub(1),
            area.first.column.saturating_sub(1),
        );
        let (rows, columns) = (
            area.first.row..=area.last.row,
            area.first.column..=area.last.column,
        );
        match (self.row_input, self.column_input) {
            (Some(across), Some(down)) => {
                let trial = |at: Address| Trial {
                    inputs: vec![(across, spot(top, at.column)), (down, spot(at.row, left))],
                    outputs: vec![(CellRef { sheet, at }, spot(top, left))],
                };
                area.addresses().map(trial).collect()
            }
            (None, Some(down)) => rows
                .map(|row| Trial {
                    inputs: vec![(down, spot(row, left))],
                    outputs: columns
                        .clone()
                        .map(|column| (spot(row, column), spot(top, column)))
                        .collect(),
                })
                .collect(),
            (Some(across), None) => columns
                .map(|column| Trial {
                    inputs: vec![(across, spot(top, column))],
                    outputs: rows
                        .clone()
                        .map(|row| (spot(row, column), spot(row, left)))
                        .collect(),
                })
                .collect(),
            (None, None) => Vec::new(),
        }
    }

    pub fn inputs(&self) -> impl Iterator<Item = CellRef> + use<> {
        self.row_input.into_iter().chain(self.column_input)
    }

    /// The cells along its top and left edges, on which every result depends.
    pub fn edges(&self) -> Vec<CellRef> {
        let mut edges: Vec<CellRef> = self
            .trials()
            .into_iter()
            .flat_map(|trial| [trial.inputs, trial.outputs].concat())
            .map(|(_, edge)| edge)
            .collect();
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// The engine is left with its inputs as they were, and needs recalculating.
    pub fn evaluate(
        &self,
        engine: &mut Engine,
        edge: &dyn Fn(CellRef) -> Answer,
    ) -> Result<Vec<(CellRef, Answer)>, ReadError> {
        if self.row_input.or(self.column_input).is_none() {
            return Ok(self
                .results
                .spots()
                .map(|spot| {
                    (
                        spot,
                        Answer::Unable("its data table has lost an input cell".to_owned()),
                    )
                })
                .collect());
        }
        let mut results = Vec::new();
        for trial in self.trials() {
            let value = |(input, source): &(CellRef, CellRef)| {
                if let Answer::Value(value) = edge(*source) {
                    Some((*input, value))
                } else {
                    None
                }
            };
            let (outputs, formulas): (Vec<CellRef>, Vec<CellRef>) =
                trial.outputs.into_iter().unzip();
            let answers = match trial.inputs.iter().map(value).collect::<Option<Vec<_>>>() {
                Some(values) => engine.try_out(&values, &formulas)?,
                None => vec![Answer::Blocked; outputs.len()],
            };
            results.extend(outputs.into_iter().zip(answers));
        }
        engine.restore()?;
        Ok(results)
    }
}
