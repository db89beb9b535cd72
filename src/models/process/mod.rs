//! A model with values for its parameters, and the processes that several models share.

mod gaussian_squares;
mod gaussian_sum;
mod interface;
mod one_state;
mod parameters;
mod square_root;

pub use gaussian_squares::GaussianSquares;
pub use gaussian_sum::GaussianSum;
pub use interface::{Process, Shape, Shift, Side};
pub use parameters::Parameters;
pub use square_root::SquareRoot;
