//! Solvency II's interest-rate rules: the risk-free curve, its shocks, and the requirement that
//! they give.

mod assessment;
mod construction;
mod curves;
mod extrapolation;
mod inputs;
mod obstacle;
mod regime;
mod requirement;
mod rules_2015;
mod rules_2027;
pub mod shocks;
mod smith_wilson;
mod spot_rates;

pub use assessment::{Assessment, Unavailable};
pub use construction::Construction;
pub use curves::Curves;
pub use extrapolation::{Extrapolation, phase_in_speed};
pub use inputs::{Adjustment, Assumptions, Published, Source};
pub use obstacle::{CurvePoint, Obstacle};
pub use regime::Regime;
pub use requirement::Requirement;
pub use smith_wilson::SmithWilson;
pub use spot_rates::{DECIMALS, GUARD_DECIMALS, YEARS};
