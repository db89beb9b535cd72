//! The results of a regulatory pack.

use super::model_run::ModelRun;
use crate::error::Warning;
use crate::input::{CurveReading, Tables};
use crate::models::Model;
use crate::regulation::solvency2::{Assessment, Assumptions, Construction, Regime, Unavailable};
use crate::regulation::{CashFlow, Segment};
use crate::request::Settings;
use crate::risk::{Validation, ValueAtRisk};
use chrono::NaiveDate;

/// Each currency has its own curve, and its own assumptions for building on it.
pub struct Currency {
    pub reading: CurveReading,
    pub assumptions: Assumptions,
    /// This is the credit risk adjustment that the pack states. It is unknown for a finished
    /// curve, unless EIOPA published it or the user gave it.
    pub stated_cra: Option<f64>,
    /// This is the volatility adjustment as a rate, whether it was given or published.
    pub va: f64,
}

/// A risk-neutral model's scenarios are tested against today's prices.
pub struct ValidatedScenarios {
    pub run: ModelRun,
    pub validation: Validation,
}

/// This is all that a pack shows.
pub struct Pack {
    pub given: Settings,
    pub used: Settings,
    /// The Settings sheet lists the parameters of this model, which is the one that was named.
    pub model: &'static dyn Model,
    pub tables: Tables,
    pub warnings: Vec<Warning>,
    pub date: Option<NaiveDate>,
    pub currencies: Vec<Currency>,
    /// The list is empty if no cash flows were given.
    pub segments: Vec<Segment>,
    /// The regime in force comes first, and is always available. The rest are for comparison.
    pub regimes: Vec<Result<Assessment, Unavailable>>,
    /// The real-world model comes with the value at risk under it.
    pub risk: Option<(ModelRun, ValueAtRisk)>,
    pub scenarios: Option<ValidatedScenarios>,
    /// Each check has its claim, and whether it passed.
    pub checks: Vec<(String, bool)>,
}

impl Pack {
    /// Lists the regimes that could be assessed, starting with the one in force.
    pub fn assessments(&self) -> impl Iterator<Item = &Assessment> {
        self.regimes.iter().flatten()
    }

    pub fn in_force(&self) -> &Assessment {
        let assessment = self.regimes[0].as_ref();
        assessment.expect("the regime in force is available")
    }

    pub fn unavailable(&self) -> impl Iterator<Item = &Unavailable> {
        self.regimes
            .iter()
            .filter_map(|regime| regime.as_ref().err())
    }

    pub fn has_regime(&self, regime: Regime) -> bool {
        self.assessments()
            .any(|assessment| assessment.regime == regime)
    }

    /// Lists how the curves were made, for every regime and currency.
    pub fn constructions(&self) -> impl Iterator<Item = &Construction> {
        self.assessments()
            .flat_map(|assessment| &assessment.curves)
            .map(|curves| &curves.construction)
    }

    /// Output that has room for only one currency takes it from here.
    pub fn sole_currency(&self) -> &Currency {
        assert_eq!(self.currencies.len(), 1, "this output shows one currency");
        &self.currencies[0]
    }

    /// Lists the cash flows of every segment in turn.
    pub fn flows(&self) -> impl Iterator<Item = &CashFlow> {
        self.segments.iter().flat_map(|segment| &segment.flows)
    }

    pub fn has_flows(&self) -> bool {
        !self.segments.is_empty()
    }

    /// Lists the real-world run and then the risk-neutral one, as far as the pack has them.
    pub fn model_runs(&self) -> impl Iterator<Item = &ModelRun> {
        let real_world = self.risk.iter().map(|(run, _)| run);
        real_world.chain(self.scenarios.iter().map(|scenarios| &scenarios.run))
    }

    /// Returns the run that read the history, if there is one.
    pub fn history(&self) -> Option<&ModelRun> {
        let (run, _) = self.risk.as_ref()?;
        run.calibrated.fit().is_some().then_some(run)
    }
}
