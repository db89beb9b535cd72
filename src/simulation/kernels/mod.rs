//! The inner loops of the simulation, one for each kind of dynamics.
//!
//! Each loops over the lanes of a block so that the compiler can vectorise it. The closures are
//! inlined by force, because only code inside `Isa::run` is compiled for the wider instructions.

mod common;
mod correlated;
mod gaussian;
mod jumping;
mod lognormal;
mod nonlinear;
mod power;
mod square_root;
mod squared;
mod truncated;

pub use common::{CHUNK, DrawBuffer, FactorPaths, JointKernel, Kernel, for_each_row};
pub use correlated::Correlated;
pub use gaussian::Gaussian;
pub use jumping::Jumping;
pub use lognormal::{LognormalKernel, Scales};
pub use nonlinear::Nonlinear;
pub use power::Power;
pub use square_root::SquareRoot;
pub use squared::Squared;
pub use truncated::Truncated;
