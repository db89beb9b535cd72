//! From a request and its inputs to results: the engine's steps, in order.
//!
//! The engine says why it cannot do something. This layer words the remedy, and names the flag.

mod bootstrap;
mod calibrate;
pub mod curve_table;
mod file_validation;
mod history;
mod market;
mod market_fit;
mod model_prices;
mod model_run;
mod pack;
mod panel;
mod paths;
mod plan;
mod prices;
mod rules;
mod scenario_set;
mod simulation;
mod smoothing;

pub use file_validation::validate_file;
pub use history::{data_warnings, no_data, sample};
pub use model_prices::todays_prices;
pub use model_run::{Scope, model_run};
pub use pack::{LiabilityModel, ModelScenarios, pack};
pub use paths::{PathsAtTimes, SAME_YEAR, index_of_time, paths_at};
pub use scenario_set::{additions, fixed_scenarios, generator, new_york, todays_market};
