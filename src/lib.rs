//! Interest-rate models, scenarios and Solvency II packs as live Excel workbooks.
//!
//! The main commands are functions here, and [`command_line`] runs any of them.
//! Settings go in by the names of their flags, and results come
//! out as the JSON that `--json` prints.
//!
//! ```
//! let mut settings = ratebook::Settings::default();
//! settings.set("params", "speed=0.4,level=5%,volatility=1%")?;
//! settings.set("r0", "3%")?.set("maturities", "10")?;
//! let outcome = ratebook::curve(None, &settings)?;
//! assert!(outcome.to_json().contains("\"price\": 0.63830"));
//! # Ok::<(), ratebook::Error>(())
//! ```

#![warn(missing_docs)]

mod audit;
mod calc;
mod cli;
mod compute;
mod error;
mod estimation;
mod export;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzz;
mod input;
mod jobs;
mod load;
mod math;
mod models;
mod output;
mod pricing;
mod progress;
mod rates;
mod regulation;
mod report;
mod request;
mod results;
mod risk;
mod simulation;
mod template;
mod words;
mod xlsx;

pub use cli::command_line;
pub use error::{Error, ErrorKind, Warning};
pub use jobs::{
    curve, diff, fill, fit, inspect, new, pack, price, project, recalc, run, simulate, solve,
    validate, verify, verify_with,
};
pub use output::Destination;
pub use request::{ProjectOptions, Settings, SolveOptions, VerifyOptions};
pub use results::Outcome;
