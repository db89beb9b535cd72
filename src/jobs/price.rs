use super::steps::{compute_model, files_read, on_threads};
use crate::compute::Scope;
use crate::error::Result;
use crate::input::{DefinedNames, Source};
use crate::load::{self, Loaded};
use crate::output::Destination;
use crate::report;
use crate::request::{Settings, split_options};
use crate::results::Outcome;
use std::path::Path;

/// The values of the bonds and options in `instruments`, under a model that is given or fitted as
/// for `run`. `instruments` may be a workbook that this job wrote.
///
/// # Errors
/// As for `run`, and when the engine that is asked for cannot value an instrument.
pub fn price(
    instruments: &Path,
    input: Option<&Path>,
    settings: &Settings,
    output: Option<&Destination>,
) -> Result<Outcome> {
    if let Some(output) = output {
        let mut files = files_read(input, settings);
        files.insert(0, split_options(instruments).0.to_owned());
        output.check(&["xlsx"], &files)?;
    }

    on_threads(settings, || {
        let loaded = load_with_instruments(instruments, input, settings)?;
        let mut run = compute_model(loaded, Scope::Prices)?;
        match output {
            Some(output) => output.write_book(report::workbook(&run))?,
            // Only the workbook shows the term structure.
            None => run.curve = None,
        }
        Ok(Outcome::of(run).written_to(output))
    })
}

fn load_with_instruments(
    argument: &Path,
    input: Option<&Path>,
    settings: &Settings,
) -> Result<Loaded> {
    let (instruments, _) = split_options(argument);
    let mut source = Source::open(instruments)?;
    let is_rerun =
        input.is_none() && DefinedNames::of(&source).is_some_and(|names| load::is_ours(&names));
    let input = if is_rerun { Some(instruments) } else { input };

    let mut loaded = load::for_a_model(input, settings)?;
    let tables = &mut loaded.inputs.tables;
    if !is_rerun || tables.instruments.is_none() {
        // The input workbook may hold the valuation date.
        let options = loaded.settings.instruments_table(argument)?.options;
        tables.read_instruments(&mut source, &options)?;
    }
    Ok(loaded)
}
