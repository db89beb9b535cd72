use super::steps::{compute_model, on_threads};
use crate::compute::Scope;
use crate::error::Result;
use crate::load;
use crate::request::Settings;
use crate::results::Outcome;
use std::path::Path;

/// Estimates the model's parameters from the rates in `input`, with intervals and diagnostics.
///
/// Without `input` it studies the estimator, and the settings must give `params`, `r0`, `dt` and
/// `bootstrap-length`.
///
/// # Errors
/// When the input cannot be read beyond doubt, or no fit exists.
pub fn fit(input: Option<&Path>, settings: &Settings) -> Result<Outcome> {
    on_threads(settings, || {
        let loaded = load::for_a_model(input, settings)?;
        compute_model(loaded, Scope::Fit).map(Outcome::of)
    })
}
