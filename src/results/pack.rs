//! The results of a regulatory pack.

use super::ModelRun;
use crate::error::Warning;
use crate::input::{CurveReading, Tables};
use crate::regulation::solvency2::{Assumptions, CashFlow, Curves, Obstacle, Requirement};
use crate::request::Settings;
use crate::risk::{Validation, ValueAtRisk};
use chrono::NaiveDate;

/// One regime's curves, and the requirement on them if there are cash flows.
pub struct Assessment {
    pub curves: Curves,
    pub requirement: Option<Requirement>,
}

/// All that a pack shows.
pub struct Pack {
    pub given: Settings,
    pub used: Settings,
    pub tables: Tables,
    pub warnings: Vec<Warning>,
    pub date: Option<NaiveDate>,
    pub assumptions: Assumptions,
    pub flows: Vec<CashFlow>,
    pub chosen: Assessment,
    /// Under the regime that does not apply, or why the input does not allow that.
    pub other: Result<Assessment, Obstacle>,
    pub risk: Option<(ModelRun, ValueAtRisk)>,
    pub scenarios: Option<(ModelRun, Validation)>,
    pub checks: Vec<(String, bool)>,
}

impl Pack {
    /// The chosen regime first.
    pub fn assessments(&self) -> impl Iterator<Item = &Assessment> {
        [&self.chosen].into_iter().chain(self.other.as_ref().ok())
    }

    pub fn curve(&self) -> &CurveReading {
        self.tables.curve.as_ref().expect("a pack has a curve")
    }

    /// The run that read the history, if there is one.
    pub fn history(&self) -> Option<&ModelRun> {
        self.risk
            .as_ref()
            .map(|(run, _)| run)
            .filter(|run| run.calibrated.fit().is_some())
    }
}
