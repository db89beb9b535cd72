//! The distribution of the estimates, found by simulating a sample and refitting it many times.

mod distribution;
mod grid;
mod plan;
mod replications;
mod speed_tests;
mod uncertainty;

pub use distribution::{Bootstrap, Distribution};
pub use grid::SpeedInterval;
pub use plan::BootstrapPlan;
pub use uncertainty::Uncertainty;
