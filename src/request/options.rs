//! What `project`, `solve` and `verify` are asked for, beyond the settings that all jobs share.

use std::path::PathBuf;

/// The options of [`project`](crate::project). Start from the default, and set those that you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ProjectOptions {
    /// A table with a row for each model point or what-if.
    pub cases: Option<PathBuf>,
    /// Only a job workbook has a sheet for its cases apart from that of its history.
    pub(crate) cases_sheet: Option<&'static str>,
    /// A scenario file, in place of a model's paths.
    pub scenarios: Option<PathBuf>,
    /// Each `NAME=RANGE` stands in for an `rb_in_` or `rb_out_` name that the workbook lacks.
    pub map: Vec<String>,
    /// Each `CELL=VALUE` is typed in before the first run.
    pub set: Vec<String>,
    /// Each `NAME=high` or `NAME=low` says which end of a result is the worst.
    pub worst: Vec<String>,
    /// Write the workbook itself with this run's inputs in it, and make no other run.
    pub show_run: Option<u64>,
}

/// The options of [`solve`](crate::solve). Start from the default, and set those that you need.
/// What they state replaces that part of a saved model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SolveOptions {
    /// The sheet whose saved model is run.
    pub sheet: Option<String>,
    /// The objective's cell.
    pub objective: Option<String>,
    /// The changing cells, separated by commas.
    pub changing: Option<String>,
    /// `max`, `min`, or the value to reach.
    pub goal: Option<String>,
    /// Each `CELL=VALUE` is typed in before the search.
    pub set: Vec<String>,
    /// So many more searches start from seeded points.
    pub restarts: usize,
}

/// The options of [`verify_with`](crate::verify_with). Start from the default, and set those that
/// you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// The workbook digest or the input digest, as the signer noted it.
    pub digest: Option<String>,
    /// Fail also if something went unchecked, was corrected since, or was added beside the results.
    pub strict: bool,
}
