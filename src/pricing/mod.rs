//! Prices under a model.

mod curve;
mod formula;
mod instrument;
mod lattice;
mod monte_carlo;
mod normal_volatility;
mod valuation;

pub use curve::{Curve, Plausible, term_structure};
pub use instrument::{Claim, Instrument, InstrumentType, Payment};
pub use normal_volatility::Bachelier;
pub use valuation::{Engine, Price, Valuer};

#[cfg(test)]
mod tests;
