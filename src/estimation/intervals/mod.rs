//! Intervals and ranges that cover what they claim. `benches/intervals.py` measures how often.

mod drift_regression;
mod parameters;
mod prediction;

pub use drift_regression::{DriftRegression, DriftSums, UNIT_ROOT_ERRORS};
pub use parameters::{Interval, of_parameter};
pub use prediction::{ParameterDraws, Prediction};
