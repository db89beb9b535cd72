use super::steps::{edits_left_behind, files_read, on_threads};
use crate::compute::{self, Scope};
use crate::error::Result;
use crate::output::Destination;
use crate::request::{ModelRequest, Settings};
use crate::results::Outcome;
use crate::{load, report};
use std::path::Path;

/// Reads, fits, simulates and writes the workbook. Without `input`, the settings must give `params`
/// and `r0`.
///
/// # Errors
/// When the input cannot be read beyond doubt, no fit exists, or the workbook cannot be written.
pub fn run(input: Option<&Path>, settings: &Settings, output: &Destination) -> Result<Outcome> {
    output.check(&["xlsx"], &files_read(input, settings))?;
    on_threads(settings, || {
        let loaded = load::for_a_model(input, settings)?;
        let lost_edits = edits_left_behind(loaded.workbook)?;
        let request = ModelRequest::new(&loaded.settings)?;

        let mut run = compute::model_run(&request, loaded.inputs, Scope::Workbook)?;
        run.warnings.extend(lost_edits);

        output.write_book(report::workbook(&run))?;
        Ok(Outcome::of(run).written_to([output]))
    })
}
