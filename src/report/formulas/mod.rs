//! The live formulas of each model. Where a model has none, its sheets show the engine's values.

mod cir;
mod decay;
pub mod gaussian;
mod local;
mod lognormal;
mod vasicek;

pub use decay::Decay;

use super::common::Bounds;
use super::common::settings::SettingCells;
use super::model::market::MarketCells;
use super::model::parameters::ParameterCells;
use crate::models::{Ability, Model, Parameters, Role};
use crate::results::ModelRun;
use crate::xlsx::functions::{equal, if_};
use crate::xlsx::{Cell, Expr, Row, Sheet};

static FORMULAS: &[(&str, &dyn Formulas)] = &[
    ("vasicek", &vasicek::Vasicek),
    ("vasicek2", &gaussian::MultiFactor),
    ("vasicek3", &gaussian::MultiFactor),
    ("cir", &cir::Cir),
    ("ckls", &local::Ckls),
    ("courtadon", &local::Ckls),
    ("duffie-kan", &local::DuffieKan),
    ("dothan", &local::Dothan),
    ("hull-white", &gaussian::HullWhite),
    ("black-karasinski", &lognormal::BlackKarasinski),
    ("bdt", &lognormal::BlackDermanToy),
];

struct EngineOnly;

impl Formulas for EngineOnly {
    fn description(&self) -> &'static [(&'static str, &'static str)] {
        &[]
    }
}

pub fn of(model: &dyn Model) -> &'static dyn Formulas {
    FORMULAS
        .iter()
        .find(|(name, _)| *name == model.name())
        .map_or(&EngineOnly, |(_, formulas)| *formulas)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    RiskNeutral,
    /// Whichever the setting says.
    Simulated,
}

/// What most sheets need: the results, and the cells that drive every formula.
pub struct Live<'a> {
    pub run: &'a ModelRun,
    pub model: &'static dyn Formulas,
    pub inputs: &'a SettingCells,
    pub parameters: &'a ParameterCells,
    pub market: Option<&'a MarketCells>,
}

impl<'a> Live<'a> {
    pub fn parameter(&self, role: Role) -> Option<&'a Cell> {
        Some(&self.parameters.values[self.run.calibrated.plan.model.index_of(role)?])
    }

    /// The level that paths revert to, where there is one.
    pub fn level(&self) -> Option<&'a Cell> {
        let model = self.run.calibrated.plan.model;
        self.parameter(Role::Level)
            .filter(|_| !model.can(Ability::ExactCurve) && !model.can(Ability::Panel))
    }

    /// The curve, for a model that reprices it.
    pub fn exact_curve(&self) -> Option<&'a MarketCells> {
        self.market
            .filter(|_| self.run.calibrated.plan.model.can(Ability::ExactCurve))
    }

    pub fn risk_price(&self, measure: Measure) -> Expr {
        let price = &self.inputs.risk_price;
        if measure == Measure::Simulated {
            &self.parameters.risk_neutral * price
        } else {
            price.into()
        }
    }

    /// What the engine has under that measure.
    pub fn parameters(&self, measure: Measure) -> Parameters {
        Parameters {
            risk_neutral: measure == Measure::RiskNeutral
                || self.parameters.risk_neutral.number() == 1.0,
            ..self.run.calibrated.parameters.clone()
        }
    }

    pub fn measure_title(&self) -> Expr {
        if_(
            equal(&self.parameters.risk_neutral, 1.0),
            "Risk-neutral",
            "Real-world",
        )
    }
}

/// The mean and standard deviation of the rate some time on.
pub struct LiveMoments {
    pub mean: Expr,
    pub sd: Expr,
}

/// One step of a history, as cells.
pub struct LiveStep<'a> {
    pub rate: &'a Cell,
    pub next: &'a Cell,
    pub years: &'a Cell,
    /// Kept above 0.
    pub volatility: &'a Cell,
}

/// A step under the exact likelihood.
pub struct ExactStep {
    /// Of `observed`, which is the next rate or its logarithm.
    pub moments: LiveMoments,
    pub observed: Expr,
    /// Without one, the next rate is normal.
    pub log_density: Option<Expr>,
}

/// How the rate moves from where it is.
pub struct Local {
    pub drift: Expr,
    pub volatility: Expr,
    pub floor: Option<Expr>,
}

/// Continuously compounded.
pub struct LiveRates {
    pub zero_yield: Expr,
    pub forward: Expr,
}

pub struct Bond {
    pub a: Cell,
    pub b: Cell,
    pub price: Cell,
    pub zero_yield: Cell,
    pub forward: Cell,
}

/// A curve that is a closed form in today's rate, and so suits a data table.
pub trait ClosedCurve {
    /// Writes the lines that price one zero-coupon bond.
    fn bond(
        &self,
        live: &Live,
        sheet: &mut Sheet,
        rate: &Cell,
        maturity: &Cell,
        measure: Measure,
    ) -> Bond;
    fn long_rate(&self, live: &Live, bounds: &Bounds) -> Expr;
    fn shape(&self, live: &Live) -> Expr;
}

pub trait Formulas: Sync {
    /// Labels and texts for the About sheet.
    fn description(&self) -> &'static [(&'static str, &'static str)];

    /// For Euler's likelihood and paths. Without `risk_price` the drift is a history's. A model without a
    /// volatility parameter is given the least volatility in its place.
    fn local(
        &self,
        _live: &Live,
        _rate: &Cell,
        _volatility: &Cell,
        _risk_price: Option<&Cell>,
    ) -> Option<Local> {
        None
    }

    fn exact_headers(&self) -> &'static [&'static str] {
        &[]
    }

    /// Writes the working cells of a step into `row`.
    fn exact_step(&self, _live: &Live, _row: &mut Row, _step: &LiveStep) -> Option<ExactStep> {
        None
    }

    /// How many whole numbers from 0 its formulas sum over.
    fn series_terms(&self) -> usize {
        0
    }

    /// The factors of a Gaussian model.
    fn factors<'a>(&self, _live: &Live<'a>, _measure: Measure) -> Vec<gaussian::Factor<'a>> {
        Vec::new()
    }

    fn closed_curve(&self) -> Option<&dyn ClosedCurve> {
        None
    }

    fn rates_headers(&self, live: &Live) -> Vec<String> {
        if live.exact_curve().is_some() {
            Vec::new()
        } else {
            gaussian::rates_headers(live)
        }
    }

    /// Today's rates for one maturity. Writes their working cells into `row`.
    fn rates(
        &self,
        live: &Live,
        row: &mut Row,
        years: &Cell,
        measure: Measure,
    ) -> Option<LiveRates> {
        live.exact_curve()
            .map(|market| market.rates(years))
            .or_else(|| gaussian::rates(live, row, years, measure))
    }
}
