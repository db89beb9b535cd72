//! What a job hands back.

use super::names;
use super::{ModelRun, Pack};
use crate::calc::Tally;
use crate::error::Warning;
use crate::estimation::{CalibratedModel, Sample};
use crate::input::{Candidate, Origin};
use crate::output::Destination;
use crate::request::Settings;
use crate::results::changes::Changes;
use crate::xlsx::{Address, Book};
use std::path::PathBuf;

/// The results of a job. Each job fills the parts that it computes.
#[derive(Default)]
pub struct Outcome {
    pub(crate) settings: Option<Settings>,
    pub(crate) candidates: Option<Vec<Candidate>>,
    pub(crate) origin: Option<Origin>,
    /// The data of a job that fits nothing.
    pub(crate) sample: Option<Sample>,
    pub(crate) missing: Option<usize>,
    pub(crate) run: Option<ModelRun>,
    pub(crate) calculation: Option<Calculation>,
    pub(crate) solution: Option<Solution>,
    pub(crate) pack: Option<Pack>,
    pub(crate) verification: Option<crate::audit::verify::Verification>,
    pub(crate) changes: Option<Changes>,
    pub(crate) checks: Vec<(String, bool)>,
    pub(crate) lists_templates: bool,
    /// For a shell's completion.
    pub(crate) script: Option<String>,
    pub(crate) written: Vec<PathBuf>,
    pub(crate) warnings: Vec<Warning>,
}

/// How a user's workbook was recalculated.
pub(crate) struct Calculation {
    pub tally: Tally,
    /// The sheet, cell and cause of each that was not. A dependant has no cause of its own.
    pub doubts: Vec<(String, Address, Option<String>)>,
}

/// Solver's answer. Values are pairs of the start and the end.
pub(crate) struct Solution {
    pub objective: Option<(String, (f64, f64))>,
    pub cells: Vec<(String, (f64, f64))>,
    /// The cell, the relation, the cell's final value and its limit.
    pub constraints: Vec<(String, &'static str, f64, f64)>,
    pub evaluations: usize,
}

impl Outcome {
    pub(crate) fn of(run: ModelRun) -> Self {
        Self {
            settings: Some(run.used.clone()),
            origin: Some(run.origin.clone()),
            warnings: run.warnings.clone(),
            run: Some(run),
            ..Self::default()
        }
    }

    pub(crate) fn of_pack(mut pack: Pack, book: &Book) -> Self {
        let is_green = book
            .named(names::CHECKS)
            .is_some_and(|(verdict, _)| verdict == ["OK".into()]);
        pack.checks
            .push(("Every line of the Checks sheet is OK".to_owned(), is_green));
        Self {
            settings: Some(pack.used.clone()),
            warnings: pack.warnings.clone(),
            checks: pack.checks.clone(),
            pack: Some(pack),
            ..Self::default()
        }
    }

    pub(crate) fn written_to<'a>(self, files: impl IntoIterator<Item = &'a Destination>) -> Self {
        let written = files
            .into_iter()
            .map(|file| file.path().to_owned())
            .collect();
        Self { written, ..self }
    }

    /// The job's own, or the one that a pack fitted to its history.
    pub(crate) fn model_run(&self) -> Option<&ModelRun> {
        self.run.as_ref().or_else(|| self.pack.as_ref()?.history())
    }

    pub(crate) fn calibrated(&self) -> Option<&CalibratedModel> {
        self.model_run().map(|run| &run.calibrated)
    }

    /// False when `verify` found a difference, or a pack's own check failed. The command line then exits with 1.
    pub fn passed(&self) -> bool {
        self.checks.iter().all(|(_, passed)| *passed)
    }

    pub(crate) fn sample(&self) -> Option<&Sample> {
        self.sample
            .as_ref()
            .or(self.calibrated().and_then(CalibratedModel::sample))
    }

    /// What the person who signs the numbers should know.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The results as the JSON object that `--json` prints.
    pub fn to_json(&self) -> String {
        super::json::outcome(self)
    }
}
