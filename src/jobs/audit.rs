//! The jobs that check and compare workbooks of ours.

use super::steps::on_threads;
use crate::error::Result;
use crate::output::Destination;
use crate::request::Settings;
use crate::results::{JobResult, Outcome};
use crate::{audit, report};
use std::path::Path;

/// Rebuilds a workbook of `run`, `price` or `pack` from the inputs stored in it, and lists every
/// cell that differs. Of the settings only `threads` is used. A difference is no error; see
/// [`Outcome::passed`].
///
/// # Errors
/// When the file cannot be read, or is not one of ratebook's workbooks.
pub fn verify(book: &Path, settings: &Settings) -> Result<Outcome> {
    let verification = on_threads(settings, || audit::verify::verify(book))?;
    let warnings = verification.warnings.clone();
    Ok(Outcome::new(
        JobResult::Verification(verification),
        warnings,
    ))
}

/// Explains the change from one of ratebook's workbooks to another. With `output`, also as a
/// workbook. Of the settings only `threads` is used.
///
/// # Errors
/// When either cannot be read or rebuilt, or the output cannot be written.
pub fn diff(
    old: &Path,
    new: &Path,
    settings: &Settings,
    output: Option<&Destination>,
) -> Result<Outcome> {
    if let Some(output) = output {
        output.check(&["xlsx"], &[old, new])?;
    }
    let (changes, warnings) = on_threads(settings, || audit::diff::changes(old, new))?;
    if let Some(output) = output {
        output.write_book(report::changes::workbook(&changes, &warnings))?;
    }
    let result = JobResult::Changes(changes.into());
    Ok(Outcome::new(result, warnings).written_to(output))
}
