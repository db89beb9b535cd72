//! The causes for which a history gives no fit.

use crate::estimation::plan::Optimizer;

/// Three parameters need three steps.
pub const FEWEST_RATES: usize = 4;

/// Why a history gives no fit. The wording, with its remedy, is in `results::engine_messages`.
#[derive(Debug, PartialEq)]
pub enum NoFit {
    /// The history has only this many rates.
    TooFew(usize),
    /// The rate never changes.
    Constant,
    /// The rates follow a formula, so the likelihood has no maximum.
    NoNoise,
    /// One rate says nothing about the next, so no finite speed fits.
    NoPersistence,
    NotConverged {
        optimizer: Optimizer,
        iterations: usize,
        suspect: Suspect,
    },
    /// No allowed values solve the equations of a method of moments.
    MomentsUnmatched,
    /// The moments need rates above 0, even where the model does not.
    MomentsNeedPositiveRates,
    /// The model lacks what the method or the optimizer needs.
    Unsupported,
}

/// The likeliest reason that a search did not converge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Suspect {
    /// The search began at values that the user chose.
    StartingValues,
    /// The model's likelihood may have no peak on these rates.
    Likelihood,
    /// A regression has a peak, so the optimizer or the fixed values are at fault.
    Search,
}
