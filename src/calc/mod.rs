//! Calculating someone else's workbook.

mod engine;
mod marks;
mod pass;
mod recalculate;
mod solver_model;
mod tables;

pub use recalculate::{Calculator, Tally};
pub use solver_model::{Goal, ModelError, Operand, Relation, SolverModel};
