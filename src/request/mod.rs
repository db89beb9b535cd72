//! The one place where settings are decided.
//!
//! A setting's value passes through these files in order:
//!
//! 1. `table` declares it, and `value` parses its text.
//! 2. `settings` holds the flags, and `saved` reads the cells of a workbook. Each value keeps its
//!    `source`.
//! 3. `layers` puts the flags over the template, and that over the input workbook.
//! 4. `resolve` drops or refuses what one of our workbooks must not pass on.
//! 5. `model`, `pack`, `currencies`, `reading`, `rules`, `scenarios` and `tables` turn the result into
//!    typed requests.
//! 6. `derived` adds what the data decided, for the record of the run.

mod choices;
mod currencies;
mod derived;
mod job;
mod job_settings;
mod layers;
mod model;
mod options;
mod pack;
mod project;
mod reading;
mod resolve;
mod rules;
mod saved;
mod scenarios;
mod settings;
mod source;
mod table;
mod tables;
mod template;
#[cfg(test)]
mod tests;
mod value;

pub use choices::{FORMER_KRONA, FORMER_VA, FREQUENCY};
pub use currencies::OwnVaRequest;
pub use derived::{CurveParameters, Derived};
pub use job::{JOB_NAME, JobCell, JobKind, JobTable, TableUse};
pub use job_settings::file_beside;
pub use layers::Layers;
pub use model::{FitRequest, Measure, ModelRequest, SimulationRequest, TimeStep};
pub use options::{ProjectOptions, SolveOptions, VerifyOptions};
pub use pack::{PackData, PackRequest, RiskMarginRequest};
pub use project::ProjectRequest;
pub use resolve::{EarlierRun, Resolved, Workload};
pub use rules::RulesRequest;
pub use saved::SavedSettings;
pub use scenarios::{Layout, ScenarioRequest, SetRequest};
pub use settings::Settings;
pub use source::{Sourced, blame};
pub use table::{DefaultValue, Group, Key, Kind, Setting, TABLE};
pub use tables::split_options;
pub use template::TemplateSettings;
pub use value::{Value, number};
