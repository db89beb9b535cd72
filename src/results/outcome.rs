//! What a job hands back.

use super::changes::Changes;
use super::curve_table::{CurveTable, SmoothedCurve};
use super::edited::{Calculation, Solution};
use super::inspection::Inspection;
use super::model_run::ModelRun;
use super::names;
use super::pack::Pack;
use super::projection::Projection;
use super::scenario_sets::{FixedScenarios, ValidatedFile};
use super::table::InspectedTable;
use super::verification::Verification;
use crate::error::Warning;
use crate::output::Destination;
use crate::xlsx::Book;
use std::path::PathBuf;

/// The results of a job.
#[derive(Default)]
pub struct Outcome {
    pub(crate) result: JobResult,
    pub(crate) written: Vec<PathBuf>,
    pub(crate) warnings: Vec<Warning>,
}

#[derive(Default)]
pub enum JobResult {
    /// The job only wrote files.
    #[default]
    Files,
    Inspection(Box<Inspection>),
    Table(Box<InspectedTable>),
    /// `run`, `fit`, `curve`, `simulate` and `price` each fill their part of it.
    Model(Box<ModelRun>),
    Pack(Box<Pack>),
    Curves(CurveTable),
    Smoothed(Box<SmoothedCurve>),
    Validated(Box<ValidatedFile>),
    FixedScenarios(Box<FixedScenarios>),
    Verification(Verification),
    Changes(Box<Changes>),
    Recalculated(Calculation),
    Solved(Solution, Calculation),
    Projected(Box<Projection>),
    /// A template was filled with a model's results or a pack's, and then recalculated.
    Filled(Box<JobResult>, Calculation),
    /// The built-in templates, each with its name and its description.
    Templates(Vec<(&'static str, &'static str)>),
    /// The script that completes commands in a shell.
    Script(String),
}

impl JobResult {
    /// Each claim that the job tested, and whether it held.
    pub fn checks(&self) -> Vec<(&str, bool)> {
        match self {
            Self::Pack(pack) => {
                let checks = pack.checks.iter();
                checks
                    .map(|(claim, passed)| (claim.as_str(), *passed))
                    .collect()
            }
            Self::Verification(verification) => {
                let claim = "The workbook is as its own inputs give it";
                let mut checks = vec![(claim, verification.differences.is_empty())];
                if verification.is_strict {
                    let claim = "Nothing is unchecked, corrected since or added beside the results";
                    checks.push((claim, verification.is_beyond_doubt()));
                }
                checks
            }
            Self::Validated(file) => {
                let checks = file.validation.checks();
                if checks.is_empty() {
                    vec![("Some test could be made", false)]
                } else {
                    checks
                }
            }
            Self::Filled(source, _) => source.checks(),
            _ => Vec::new(),
        }
    }
}

impl Outcome {
    pub(crate) fn new(result: JobResult, warnings: Vec<Warning>) -> Self {
        Self {
            result,
            written: Vec::new(),
            warnings,
        }
    }

    pub(crate) fn of(run: ModelRun) -> Self {
        let warnings = run.warnings.clone();
        Self::new(JobResult::Model(run.into()), warnings)
    }

    /// The last of a pack's checks is the verdict of the live formulas in its `book`.
    pub(crate) fn of_pack(mut pack: Pack, book: &Book) -> Self {
        let verdict = book.named(names::CHECKS);
        let is_ok = verdict.is_some_and(|(verdict, _)| verdict == ["OK".into()]);
        pack.checks
            .push(("Every line of the Checks sheet is OK".to_owned(), is_ok));

        let warnings = pack.warnings.clone();
        Self::new(JobResult::Pack(pack.into()), warnings)
    }

    pub(crate) fn written_to<'a>(self, files: impl IntoIterator<Item = &'a Destination>) -> Self {
        let written = files
            .into_iter()
            .map(|file| file.path().to_owned())
            .collect();
        Self { written, ..self }
    }

    /// False when `verify` found a difference, scenarios did not pass `validate`, or a pack's own
    /// check failed. The command line then exits with 1.
    pub fn passed(&self) -> bool {
        self.result.checks().iter().all(|(_, passed)| *passed)
    }

    /// What the person who signs the numbers should know.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
