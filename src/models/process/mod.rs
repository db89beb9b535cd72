//! A model with values for its parameters, and the processes that several models share.

mod gaussian_sum;
mod interface;
mod one_state;
mod parameters;

pub use gaussian_sum::GaussianSum;
pub use interface::{Process, Shape, Shift, Side};
pub use parameters::Parameters;
