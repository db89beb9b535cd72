//! The live formulas of each model. Where a model has none, its sheets show the engine's values.
//!
//! A model's formulas are one file here, and one line in `catalogue.rs`.

mod bessel;
mod bond;
mod catalogue;
mod cir;
mod decay;
mod diffusions;
mod g2;
pub mod gaussian;
mod hull_white;
mod live;
mod lognormal;
mod longstaff;
mod merton;
mod model_formulas;
mod multi_factor;
mod parameter_cells;
mod step;
mod two_factors;
mod vasicek;
mod vasicek_jump;

pub use bond::{Bond, ClosedCurve};
pub use catalogue::of;
pub use decay::{Decay, DecayCells};
pub use live::{Live, Measure};
pub use model_formulas::Formulas;
pub use parameter_cells::{ParameterCells, StepCells};
pub use step::{LiveStep, Residual, Transition};
