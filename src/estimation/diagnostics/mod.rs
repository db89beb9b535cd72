//! Tests of whether a model describes its sample, each with a verdict in plain words.

mod backtest;
mod chi_squared;
mod findings;
mod profile;
mod residuals;
mod stability;
mod verdicts;

pub use chi_squared::{SIGNIFICANCE, Test};
pub use findings::Diagnostics;
pub use profile::PROFILE_DROP;
