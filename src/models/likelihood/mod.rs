//! The likelihoods that several models share.

mod equal_steps;
pub mod euler;
mod interface;
pub mod kalman;
mod regression;
mod square_root;

pub use equal_steps::{EqualSteps, RegressionSums, StepLengths};
pub use interface::Likelihood;
pub use regression::RegressionLikelihood;
pub use square_root::SquareRootLikelihood;
