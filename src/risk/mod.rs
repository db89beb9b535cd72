//! Measures of risk, and tests of scenarios.

mod exposures;
mod martingale;
mod validation;
mod value_at_risk;
mod yearly_backtest;

pub use validation::{FAMILY_LEVEL, Subject, Validation};
pub use value_at_risk::{Loss, ValueAtRisk};
