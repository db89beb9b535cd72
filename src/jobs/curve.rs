use super::steps::{compute_model, on_threads};
use crate::compute::Scope;
use crate::error::Result;
use crate::load;
use crate::request::Settings;
use crate::results::Outcome;
use std::path::Path;

/// The model's term structure. Without `input`, the settings must give `params` and `r0`.
///
/// # Errors
/// When the input cannot be read beyond doubt, or no fit exists.
pub fn curve(input: Option<&Path>, settings: &Settings) -> Result<Outcome> {
    on_threads(settings, || {
        let loaded = load::for_a_model(input, settings)?;
        compute_model(loaded, Scope::Curve).map(Outcome::of)
    })
}
