//! What-If data tables, which no formula engine evaluates: each input value is typed in, in turn.

use super::engine::{Answer, Engine};
use crate::xlsx::{Address, ReadError};
use crate::xlsx::{CellRef, Document, Region};

pub struct Table {
    pub results: Region,
    /// The cells that the row above and the column to the left feed. With neither, the table is
    /// broken.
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
                    .map(|at| CellRef::new(sheet, at))
            };
            let first = input("r1", "del1");
            let second = input("r2", "del2");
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
        let Region { sheet, area } = self.results;
        let cell = |row: u32, column: u32| CellRef::new(sheet, Address::new(row, column));
        let top = area.first.row.saturating_sub(1);
        let left = area.first.column.saturating_sub(1);
        let rows = area.first.row..=area.last.row;
        let columns = area.first.column..=area.last.column;

        match (self.row_input, self.column_input) {
            (Some(across), Some(down)) => {
                let trial = |at: Address| Trial {
                    inputs: vec![(across, cell(top, at.column)), (down, cell(at.row, left))],
                    outputs: vec![(CellRef::new(sheet, at), cell(top, left))],
                };
                area.addresses().map(trial).collect()
            }
            (None, Some(down)) => rows
                .map(|row| Trial {
                    inputs: vec![(down, cell(row, left))],
                    outputs: columns
                        .clone()
                        .map(|column| (cell(row, column), cell(top, column)))
                        .collect(),
                })
                .collect(),
            (Some(across), None) => columns
                .map(|column| Trial {
                    inputs: vec![(across, cell(top, column))],
                    outputs: rows
                        .clone()
                        .map(|row| (cell(row, column), cell(row, left)))
                        .collect(),
                })
                .collect(),
            (None, None) => Vec::new(),
        }
    }

    pub fn inputs(&self) -> impl Iterator<Item = CellRef> + use<> {
        self.row_input.into_iter().chain(self.column_input)
    }

    /// Lists the cells along the table's top and left edges, on which every result depends.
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
            let broken = Answer::Unable("its data table has lost an input cell".to_owned());
            return Ok(self
                .results
                .cells()
                .map(|cell| (cell, broken.clone()))
                .collect());
        }

        let mut results = Vec::new();
        for trial in self.trials() {
            let value =
                |(input, source): &(CellRef, CellRef)| Some((*input, edge(*source).value()?));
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
