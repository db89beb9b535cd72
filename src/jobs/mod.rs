//! One function for each job. Each reads, computes, lays out and saves, in that order.

mod scenarios;

use crate::audit::{diff, edits, verify};
use crate::compute::model::Scope;
use crate::compute::{model as study, pack};
use crate::error::{Error, Result};
use crate::input::{DefinedNames, InstrumentReading, Source, Survey};
use crate::load::{history as load, inherited as carried};
use crate::output::Destination;
use crate::report;
use crate::request::{Key, Settings};
use crate::results::Outcome;
pub(crate) use crate::template::built_in::{new, samples};
use crate::template::editing::Editing;
pub(crate) use crate::template::solve::Request as SolveRequest;
use crate::template::{fill, solve};
use std::path::{Path, PathBuf};

/// The stack of each thread that does a job.
pub(crate) const STACK_BYTES: usize = 8 << 20;

/// Reads, fits, simulates and writes the workbook. Without `input`, the settings must give `params` and `r0`.
///
/// # Errors
/// When the input cannot be read beyond doubt, no fit exists, or the workbook cannot be written.
pub fn run(input: Option<&Path>, settings: &Settings, output: &Destination) -> Result<Outcome> {
    output.check(&["xlsx"], &inputs(input, settings))?;
    on_threads(settings, || {
        let mut loaded = load::load(input, settings)?;
        let edits = loaded
            .own
            .take()
            .map(edits::warnings)
            .transpose()?
            .unwrap_or_default();
        let mut run = carried::explaining(loaded, settings, |loaded| {
            study::compute(loaded, Scope::Workbook)
        })?;
        run.warnings.extend(edits);
        output.write_book(report::workbook(&run))?;
        Ok(Outcome {
            written: vec![output.path().to_owned()],
            ..Outcome::of(run)
        })
    })
}

/// Estimates the model's parameters from the rates in `input`, with intervals and diagnostics.
///
/// Without `input` it studies the estimator, and the settings must give `params`, `r0`, `dt` and `bootstrap-length`.
///
/// # Errors
/// When the input cannot be read beyond doubt, or no fit exists.
pub fn fit(input: Option<&Path>, settings: &Settings) -> Result<Outcome> {
    on_threads(settings, || {
        compute(load::load(input, settings)?, settings, Scope::Fit).map(Outcome::of)
    })
}

/// The forecast by Monte Carlo. With `output`, also the scenarios, as the file's extension says.
///
/// # Errors
/// When the input cannot be read beyond doubt, no fit exists, or the scenarios cannot be written.
pub fn simulate(
    input: Option<&Path>,
    settings: &Settings,
    output: Option<&Destination>,
) -> Result<Outcome> {
    on_threads(settings, || {
        let loaded = load::load(input, settings)?;
        if output.is_none() {
            scenarios::refuse_without_a_file(settings)?;
        }
        let files = output
            .map(|output| scenarios::Plan::new(&loaded.settings, output, input))
            .transpose()?;
        let mut run = compute(loaded, settings, Scope::Forecast)?;
        let written = files
            .map(|files| files.write(&mut run))
            .transpose()?
            .unwrap_or_default();
        Ok(Outcome {
            written,
            ..Outcome::of(run)
        })
    })
}

/// The model's term structure. Without `input`, the settings must give `params` and `r0`.
///
/// # Errors
/// When the input cannot be read beyond doubt, or no fit exists.
pub fn curve(input: Option<&Path>, settings: &Settings) -> Result<Outcome> {
    on_threads(settings, || {
        compute(load::load(input, settings)?, settings, Scope::Curve).map(Outcome::of)
    })
}

/// The values of the bonds and options in `instruments`, under a model that is given or fitted as for `run`.
/// `instruments` may be a workbook that this job wrote.
///
/// # Errors
/// As for `run`, and when the engine that is asked for cannot value an instrument.
pub fn price(
    instruments: &Path,
    input: Option<&Path>,
    settings: &Settings,
    output: Option<&Destination>,
) -> Result<Outcome> {
    output
        .map(|output| {
            output.check(
                &["xlsx"],
                &[vec![instruments.to_owned()], inputs(input, settings)].concat(),
            )
        })
        .transpose()?;
    on_threads(settings, || {
        let mut source = Source::open(instruments)?;
        let is_own =
            input.is_none() && DefinedNames::of(&source).is_some_and(|named| load::is_own(&named));
        let mut loaded = load::load(if is_own { Some(instruments) } else { input }, settings)?;
        if !is_own || loaded.tables.instruments.is_none() {
            loaded.tables.instruments = Some(InstrumentReading::read(&mut source, false)?);
        }
        // Windows does not replace a file that is open.
        drop(source);
        let mut run = compute(loaded, settings, Scope::Prices)?;
        match output {
            Some(output) => output.write_book(report::workbook(&run))?,
            None => run.curve = None,
        }
        Ok(Outcome {
            written: output
                .map(|output| output.path().to_owned())
                .into_iter()
                .collect(),
            ..Outcome::of(run)
        })
    })
}

/// Writes the regulatory pack, from the curve and the cash flows that the settings name. `input` is a history for the
/// value at risk, or an earlier pack. A pack whose checks fail is still written; see [`Outcome::passed`].
///
/// # Errors
/// As for `run`, and when the input does not allow the curves of the regime that applies.
pub fn pack(input: Option<&Path>, settings: &Settings, output: &Destination) -> Result<Outcome> {
    output.check(&["xlsx"], &inputs(input, settings))?;
    on_threads(settings, || {
        let mut loaded = load::for_a_pack(input, settings)?;
        let edits = loaded
            .own
            .take()
            .map(edits::warnings)
            .transpose()?
            .unwrap_or_default();
        let mut pack = carried::explaining(loaded, settings, pack::compute)?;
        pack.warnings.extend(edits);
        let book = report::pack::workbook(&pack);
        let outcome = Outcome::of_pack(pack, &book);
        output.write_book(book)?;
        Ok(Outcome {
            written: vec![output.path().to_owned()],
            ..outcome
        })
    })
}

/// Rebuilds a workbook of `run`, `price` or `pack` from the inputs stored in it, and lists every cell that differs.
/// Of the settings only `threads` is used. A difference is no error; see [`Outcome::passed`].
///
/// # Errors
/// When the file cannot be read, or is not one of ratebook's workbooks.
pub fn verify(book: &Path, settings: &Settings) -> Result<Outcome> {
    let found = on_threads(settings, || verify::verify(book))?;
    let checks = vec![(
        "The workbook is as its own inputs give it".to_owned(),
        found.differences.is_empty(),
    )];
    Ok(Outcome {
        checks,
        warnings: found.warnings.clone(),
        verification: Some(found),
        ..Outcome::default()
    })
}

/// Explains the change from one of ratebook's workbooks to another. With `output`, also as a workbook.
/// Of the settings only `threads` is used.
///
/// # Errors
/// When either cannot be read or rebuilt, or the output cannot be written.
pub fn diff(
    old: &Path,
    new: &Path,
    settings: &Settings,
    output: Option<&Destination>,
) -> Result<Outcome> {
    output
        .map(|output| output.check(&["xlsx"], &[old, new]))
        .transpose()?;
    let (changes, warnings) = on_threads(settings, || diff::changes(old, new))?;
    output
        .map(|output| output.write_book(report::changes::workbook(&changes, &warnings)))
        .transpose()?;
    let written = output
        .map(|output| output.path().to_owned())
        .into_iter()
        .collect();
    Ok(Outcome {
        changes: Some(changes),
        warnings,
        written,
        ..Outcome::default()
    })
}

/// Says what is in a file. Several series are listed, not refused.
///
/// # Errors
/// When the file holds no series, or the chosen one cannot be read beyond doubt.
pub fn inspect(input: &Path, settings: &Settings) -> Result<Outcome> {
    let mut source = Source::open(input)?;
    let survey = load::survey(&mut source, settings)?;
    let candidates = Some(survey.as_ref().map(Survey::candidates).unwrap_or_default());
    if survey.as_ref().is_some_and(Survey::has_several)
        && settings.text(Key::Series).is_none_or(|name| name == "all")
    {
        return Ok(Outcome {
            candidates,
            settings: Some(settings.clone()),
            ..Outcome::default()
        });
    }
    let loaded = load::from_survey(source, survey, settings)?;
    Ok(Outcome {
        candidates,
        ..study::describe(loaded)?
    })
}

/// Recalculates any xlsx or xlsm workbook, after typing in each `CELL=VALUE` of `assignments`.
///
/// # Errors
/// When the workbook cannot be read, an assignment names no cell, or the result cannot be written.
pub fn recalc(
    book: &Path,
    assignments: &[&str],
    settings: &Settings,
    output: &Destination,
) -> Result<Outcome> {
    let mut editing = Editing::open(&[book], settings, output)?;
    editing.assign(assignments)?;
    editing.save(output)
}

/// Runs a workbook's Solver model, after typing in each `CELL=VALUE` of `assignments`.
pub(crate) fn solve(
    book: &Path,
    request: SolveRequest,
    assignments: &[&str],
    settings: &Settings,
    output: &Destination,
) -> Result<Outcome> {
    let mut editing = Editing::open(&[book], settings, output)?;
    editing.assign(assignments)?;
    let solution = Some(solve::solve(&mut editing, request)?);
    Ok(Outcome {
        solution,
        ..editing.save(output)?
    })
}

/// Puts data and results into the cells that `template` names, and recalculates it. Each `NAME=RANGE` of `map`
/// stands in for a name that the template lacks. Without `input`, the template's own data is used.
///
/// # Errors
/// As for `run`, and when the template's unit is in doubt or its cells are in the way of the data.
pub fn fill(
    template: &Path,
    input: Option<&Path>,
    map: &[&str],
    settings: &Settings,
    output: &Destination,
) -> Result<Outcome> {
    on_threads(settings, || {
        let editing = Editing::open(&[&[template], input.as_slice()].concat(), settings, output)?;
        let (bytes, outcome) = fill::fill(editing, input, settings, map)?;
        output.write(&bytes)?;
        Ok(Outcome {
            written: vec![output.path().to_owned()],
            ..outcome
        })
    })
}

/// For the jobs that use a workbook of ours, and do not write it anew.
fn compute(
    mut loaded: load::Inputs,
    flags: &Settings,
    scope: Scope,
) -> Result<crate::results::ModelRun> {
    if let Some((mut source, named)) = loaded.own.take() {
        loaded.warnings.extend(edits::unused(&mut source, &named)?);
    }
    carried::explaining(loaded, flags, |loaded| study::compute(loaded, scope))
}

/// Every file that a job reads, none of which its output may replace.
fn inputs(input: Option<&Path>, settings: &Settings) -> Vec<PathBuf> {
    let named = [Key::Curve, Key::OptionQuotes, Key::Cashflows]
        .into_iter()
        .filter_map(|key| settings.text(key));
    input
        .map(Path::to_owned)
        .into_iter()
        .chain(named.map(PathBuf::from))
        .collect()
}

fn on_threads<T: Send>(settings: &Settings, job: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let Some(threads) = settings.count(Key::Threads) else {
        return job();
    };
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads as usize)
        .stack_size(STACK_BYTES)
        .build();
    pool.map_err(|error| {
        Error::usage(format!(
            "--threads: {threads} threads cannot be started ({error}). Ask for fewer."
        ))
    })?
    .install(job)
}
