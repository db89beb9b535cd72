//! Measures of risk, and tests of scenarios.

mod validation;
mod value_at_risk;

pub use validation::{FAMILY_LEVEL, Subject, Validation};
pub use value_at_risk::{Loss, ValueAtRisk};
