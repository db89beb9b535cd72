//! Calculating someone else's workbook.

mod engine;
mod marks;
mod pass;
mod recalculate;
mod solver_model;
mod tables;

pub use recalculate::{Calculator, Tally};
#[allow(deprecated)]
pub use solver_model::Unsupported;
pub use solver_model::{Goal, ModelError, Operand, Relation, SolverModel};
