//! Prices under a model: its term structure, and instruments by formula, lattice or Monte Carlo.

mod curve;
mod formula;
mod instrument;
mod lattice;
mod monte_carlo;
mod normal_volatility;
mod plausible;
mod two_factor;
mod valuation;

pub use curve::{Curve, CurvePoint, term_structure};
pub use instrument::{Claim, Instrument, InstrumentType};
pub use normal_volatility::Bachelier;
pub use plausible::Plausible;
pub use valuation::{Engine, Price, Valuer};

#[cfg(test)]
mod tests;
