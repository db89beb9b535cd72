//! What the runs of a user's workbook have given.
//!
//! Statistics are taken over units. With scenarios a unit is a scenario, and its value is the
//! weighted sum of its cases. With cases alone a unit is a case.

use super::model_run::ModelRun;
use crate::error::Warning;
use crate::request::Measure;

pub const PROJECTION_QUANTILES: [f64; 9] =
    [0.005, 0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975, 0.995];
/// CTE 70 is the mean of the worst 30%.
pub const TAIL_LEVELS: [f64; 3] = [0.7, 0.9, 0.995];

pub struct Projection {
    /// The workbook comes first.
    pub files: Vec<FileDigest>,
    /// Each input with its cells, as in `rb_in_deflator` and `Model!C5:C45`.
    pub inputs: Vec<(String, String)>,
    /// It is empty if the runs are scenarios alone.
    pub cases: Vec<Case>,
    pub scenarios: Option<ScenarioSet>,
    /// Each cell that was set for all the runs, with its assignment.
    pub set: Vec<(String, String)>,
    /// The model that made the scenarios, or that gave today's forward rates.
    pub model: Option<Box<ModelRun>>,
    /// Of that model's run, only the market's curve was used.
    pub is_curve_alone: bool,
    pub seed: u64,
    pub runs: u64,
    /// So many runs have a result that is an error or a text where a number should be.
    pub failed: u64,
    /// So many runs were finished by a tape, and the others by the evaluator.
    pub compiled: u64,
    /// So many runs were repeated by the evaluator, which gave the same bits.
    pub checked: u64,
    /// Every result of the workbook as it came was Excel's stored value.
    pub is_reproduced: bool,
    /// The first few failed runs.
    pub failures: Vec<FailedRun>,
    pub outputs: Vec<ProjectedOutput>,
    pub warnings: Vec<Warning>,
}

pub struct FileDigest {
    /// What the file is for, such as "Workbook" or "Cases".
    pub role: &'static str,
    pub name: String,
    /// The SHA-256 of its bytes, in hexadecimal.
    pub digest: String,
}

#[derive(Clone)]
pub struct Case {
    pub id: String,
    pub weight: f64,
}

pub struct ScenarioSet {
    /// The title of the model, or the name of the file.
    pub source: String,
    /// A file does not say what its scenarios are, and the user may not have either.
    pub measure: Option<Measure>,
    /// The label of each scenario.
    pub ids: Vec<u64>,
    /// Scenarios 1 and 2 are mirror images, and so are 3 and 4. The error counts a pair as one,
    /// and leaves out a scenario without its partner.
    pub is_antithetic: bool,
    /// A rule prescribes each scenario, so they are no sample of anything.
    pub is_prescribed: bool,
}

/// A run as the user can find it again.
#[derive(Clone, Debug)]
pub struct RunLabel {
    /// This is the number that `--show-run` takes.
    pub number: u64,
    pub case: Option<String>,
    pub scenario: Option<u64>,
}

pub struct FailedRun {
    pub run: RunLabel,
    pub output: String,
    /// The cell, as in `Model!F12`, and what it holds, as in `#DIV/0!`.
    pub cell: String,
    pub value: String,
}

/// The end of a result's range that is the worse for the user.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum WorstEnd {
    #[default]
    High,
    Low,
}

impl WorstEnd {
    pub fn name(self) -> &'static str {
        match self {
            Self::High => "high",
            Self::Low => "low",
        }
    }
}

/// The results under one `rb_out_` name, unless they are text.
pub struct ProjectedOutput {
    /// The name without its `rb_out_`.
    pub name: String,
    pub cells: String,
    pub worst: WorstEnd,
    pub detail: OutputDetail,
}

pub enum OutputDetail {
    Cell(Box<CellResults>),
    Range(RangeResults),
}

pub struct CellResults {
    pub statistics: Statistics,
    /// The value of each unit, in order. It is NaN where a run of the unit failed.
    pub values: Vec<f64>,
    /// The worst single runs, from the very worst.
    pub worst_runs: Vec<(RunLabel, f64)>,
    /// With cases and scenarios together, each case over all the scenarios, without its weight.
    pub by_case: Vec<CaseResults>,
}

pub struct CaseResults {
    pub mean: Option<f64>,
    pub std_error: Option<f64>,
    pub sd: Option<f64>,
    pub failed: u64,
    pub certainty_equivalent: Option<f64>,
}

pub struct RangeResults {
    /// The time of each cell, if the range is as long as `rb_in_time`.
    pub times: Option<Vec<f64>>,
    pub points: Vec<Statistics>,
    /// To bound the memory, the quantiles and tail means come from the first so many units.
    pub units_kept: usize,
}

/// A figure that does not exist is `None`. Failed units are left out of all.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    pub units: u64,
    pub failed: u64,
    pub mean: Option<f64>,
    /// Cases alone have no Monte Carlo error.
    pub std_error: Option<f64>,
    pub sd: Option<f64>,
    /// At `PROJECTION_QUANTILES`, interpolated as by `PERCENTILE.INC`.
    pub quantiles: Option<[f64; PROJECTION_QUANTILES.len()]>,
    /// At `TAIL_LEVELS`, with the unit at the boundary weighted by the part of it that is inside.
    pub tail_means: Option<[f64; TAIL_LEVELS.len()]>,
    /// With cases alone, their weighted sum.
    pub total: Option<f64>,
    /// Under risk-neutral scenarios, the result on today's forward rates.
    pub certainty_equivalent: Option<f64>,
}

impl Statistics {
    pub fn time_value(&self) -> Option<f64> {
        Some(self.mean? - self.certainty_equivalent?)
    }
}

impl CaseResults {
    pub fn time_value(&self) -> Option<f64> {
        Some(self.mean? - self.certainty_equivalent?)
    }
}
