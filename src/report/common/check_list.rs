//! The checks that the sheets ask for as they are written.

use super::record::EmbeddedTable;
use crate::xlsx::{Cell, Expr, Kind, Range, Value};

pub(super) struct Comparison {
    pub(super) label: String,
    pub(super) live: Expr,
    pub(super) expected: Value,
    pub(super) kind: Kind,
    /// An absolute allowance for Monte Carlo error.
    pub(super) allowance: Option<Expr>,
}

/// The checks that the sheets ask for as they are written.
#[derive(Default)]
pub struct CheckList {
    pub(super) inputs: Vec<Comparison>,
    pub(super) results: Vec<Comparison>,
    pub(super) rules: Vec<(String, Expr)>,
    pub(super) tables: Vec<EmbeddedTable>,
}

impl CheckList {
    /// An input, against its value at the run. A difference makes the verdict EDITED.
    pub fn input(&mut self, label: &str, live: impl Into<Expr>, at_run: f64, kind: Kind) {
        self.inputs.push(Comparison {
            label: label.to_owned(),
            live: live.into(),
            expected: at_run.into(),
            kind,
            allowance: None,
        });
    }

    /// A formula, against the engine. Where the formula gives words, the words are expected.
    pub fn engine(&mut self, label: &str, cell: &Cell, engine: f64, kind: Kind) {
        let expected = if let Value::Text(_) = cell.value() {
            cell.value().clone()
        } else {
            engine.into()
        };
        self.results.push(Comparison {
            label: label.to_owned(),
            live: cell.into(),
            expected,
            kind,
            allowance: None,
        });
    }

    /// The same for a formula that stands only here.
    pub fn formula(&mut self, label: &str, live: Expr, engine: f64, kind: Kind) {
        self.results.push(Comparison {
            label: label.to_owned(),
            live,
            expected: engine.into(),
            kind,
            allowance: None,
        });
    }

    /// A closed form, against its simulation.
    pub fn simulated(&mut self, label: &str, formula: &Cell, simulated: &Cell, allowance: Expr) {
        let (live, expected) = (formula.into(), simulated.value().clone());
        self.results.push(Comparison {
            label: label.to_owned(),
            live,
            expected,
            kind: Kind::Factor,
            allowance: Some(allowance),
        });
    }

    /// A table of inputs, which the record keeps a copy of.
    pub fn table(&mut self, table: EmbeddedTable) {
        self.tables.push(table);
    }

    pub fn table_columns(&self) -> Vec<Range> {
        self.tables
            .iter()
            .flat_map(|table| table.columns.clone())
            .collect()
    }

    /// Something that must hold whatever is typed.
    pub fn rule(&mut self, label: &str, holds: Expr) {
        self.rules.push((label.to_owned(), holds));
    }
}
