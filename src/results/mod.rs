//! What jobs compute, as types and as JSON.

pub mod changes;
mod engine_messages;
pub mod json;
mod model_run;
mod model_warnings;
pub mod names;
mod obstacle;
pub mod outcome;
mod pack;

pub use model_run::ModelRun;
pub use model_warnings::extrapolated;
pub use names::WORKBOOK_FORMAT;
pub use obstacle::explain_obstacle;
pub use outcome::Outcome;
pub(crate) use outcome::{Calculation, Solution};
pub use pack::{Currency, Pack, ValidatedScenarios};
