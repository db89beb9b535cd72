//! The ways in which a rate can move. A model is built from these, and the simulation steps them.

mod diffusion;
mod factors;
mod gaussian;
mod kinds;
mod lognormal;
mod pair;
mod step;

pub use diffusion::{Bend, Diffusion, Jumps};
pub use factors::{Affine, Factors, MOST_FACTORS, YieldRule};
pub use gaussian::{GaussianFactor, LinearStep};
pub use kinds::{Dynamics, Link, Squares};
pub use lognormal::Lognormal;
pub use pair::{GaussianPair, variance_of_sum};
pub use step::{Moments, Scheme};
