//! The request of a job that calibrates one model, and simulates or prices with it.

use super::rules::RulesRequest;
use super::settings::{Settings, with_default};
use super::source::{Sourced, blame};
use super::table::Key;
use crate::error::{Error, Result};
use crate::estimation::{Method, Optimizer};
use crate::input::{ColumnChoice, Statement};
use crate::models::{self, MOST_FACTORS, Model, Scheme};
use crate::pricing::Engine;
use crate::rates::{Clock, Frequency};
use crate::simulation::Draws;
use crate::words::{quoted, suggestion};

/// The names of a `model` that ask for a ranking, each with the models that it considers.
fn rankings() -> [(&'static str, &'static [&'static dyn Model]); 2] {
    [("all", models::USUAL), ("every", models::CATALOGUE)]
}

/// The settings of a job as types. A `None` is left for the data to decide.
#[derive(Clone)]
pub struct ModelRequest {
    /// The same settings as text, for the record of the run. Nothing is computed from them.
    pub given: Settings,
    pub column_choices: Vec<ColumnChoice>,
    pub fit: FitRequest,
    pub time_step: Sourced<Option<TimeStep>>,
    pub r0: Sourced<Option<f64>>,
    pub risk_price: Sourced<Option<f64>>,
    pub has_curve: Sourced<bool>,
    pub has_option_quotes: Sourced<bool>,
    pub quoting: Statement,
    pub rules: RulesRequest,
    pub engine: Sourced<Option<Engine>>,
    pub tree_step: f64,
    pub maturities: Vec<f64>,
    pub simulation: SimulationRequest,
    pub bootstrap: BootstrapRequest,
}

#[derive(Clone)]
pub struct FitRequest {
    /// A ranking starts from the default model.
    pub model: &'static dyn Model,
    pub candidates: Sourced<Option<&'static [&'static dyn Model]>>,
    pub method: Sourced<Option<Method>>,
    pub optimizer: Sourced<Optimizer>,
    pub start: Sourced<Vec<(String, f64)>>,
    pub fixed: Sourced<Vec<(String, f64)>>,
    /// These are given among the parameters of a model that reprices the curve, but are none.
    pub factor_risk_prices: [Option<f64>; MOST_FACTORS],
}

/// The time between the observations of a history.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimeStep {
    Years(f64),
    /// Each step is its days over 365.
    Actual,
    /// The steps are those of this frequency. Only a workbook's record asks for that.
    Counted(Frequency),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    RealWorld,
    RiskNeutral,
}

#[derive(Clone)]
pub struct SimulationRequest {
    pub horizon: f64,
    pub steps: usize,
    pub scheme: Scheme,
    pub measure: Sourced<Option<Measure>>,
    /// Its source is that of the number of paths.
    pub draws: Sourced<Draws>,
    pub parameter_uncertainty: Sourced<bool>,
}

#[derive(Clone, Debug)]
pub struct BootstrapRequest {
    pub replications: Option<usize>,
    pub length: Sourced<Option<usize>>,
}

impl ModelRequest {
    pub fn new(settings: &Settings) -> Result<Self> {
        Ok(Self {
            given: settings.clone(),
            column_choices: settings.column_choices()?,
            fit: FitRequest::new(settings)?,
            time_step: settings.sourced(Key::Dt, |settings, _| settings.time_step()),
            r0: settings.sourced(Key::R0, Settings::number),
            risk_price: settings.sourced(Key::RiskPrice, Settings::number),
            has_curve: settings.sourced(Key::Curve, Settings::has),
            has_option_quotes: settings.sourced(Key::OptionQuotes, Settings::has),
            quoting: settings.quoting(),
            rules: RulesRequest::new(settings),
            engine: settings.sourced(Key::Engine, |settings, key| {
                settings.choice(key, Engine::ALL, Engine::name)
            }),
            tree_step: with_default(settings.number(Key::TreeStep)),
            maturities: settings.numbers(Key::Maturities),
            simulation: SimulationRequest::new(settings),
            bootstrap: BootstrapRequest {
                replications: size(settings, Key::Bootstrap),
                length: settings.sourced(Key::BootstrapLength, size),
            },
        })
    }
}

impl FitRequest {
    pub(super) fn new(settings: &Settings) -> Result<Self> {
        let candidates = settings.sourced(Key::Model, |settings, _| settings.candidates());
        let model = settings
            .model()
            .map_err(|error| blame(error, &[&candidates.from]))?;
        let method = |settings: &Settings, key| settings.choice(key, Method::ALL, Method::name);
        let optimizer = |settings: &Settings, key| {
            let optimizers = [Optimizer::NelderMead, Optimizer::LevenbergMarquardt];
            with_default(settings.choice(key, optimizers, Optimizer::name))
        };

        let mut fixed = settings.sourced(Key::Params, Settings::parameters);
        let mut factor_risk_prices = [None; MOST_FACTORS];
        if model.reprices_curve() {
            for (number, price) in (1..=model.factor_count()).zip(&mut factor_risk_prices) {
                let is_its_own =
                    |(name, _): &mut (String, f64)| *name == format!("risk_price{number}");
                *price = fixed
                    .value
                    .extract_if(.., is_its_own)
                    .last()
                    .map(|(_, value)| value);
            }
        }

        Ok(Self {
            model,
            candidates,
            method: settings.sourced(Key::Method, method),
            optimizer: settings.sourced(Key::Optimizer, optimizer),
            start: settings.sourced(Key::Start, Settings::parameters),
            fixed,
            factor_risk_prices,
        })
    }
}

impl SimulationRequest {
    pub(super) fn new(settings: &Settings) -> Self {
        let measure = |settings: &Settings, key| {
            settings.choice(
                key,
                [Measure::RealWorld, Measure::RiskNeutral],
                Measure::name,
            )
        };
        let draws = |settings: &Settings, paths| Draws {
            first_path: with_default(settings.count(Key::FirstPath)),
            antithetic: settings.is_on(Key::Antithetic),
            ..Draws::new(with_default(settings.count(paths)), settings.seed())
        };
        let is_euler = settings.is(Key::Scheme, "euler");

        Self {
            horizon: with_default(settings.number(Key::Horizon)),
            steps: with_default(size(settings, Key::Steps)),
            scheme: if is_euler {
                Scheme::Euler
            } else {
                Scheme::Exact
            },
            measure: settings.sourced(Key::Measure, measure),
            draws: settings.sourced(Key::Paths, draws),
            parameter_uncertainty: settings.sourced(Key::ParameterUncertainty, Settings::is_on),
        }
    }
}

impl TimeStep {
    pub fn of(clock: &Clock) -> Self {
        clock.dt().map_or(Self::Actual, Self::Years)
    }

    pub fn years(self) -> Option<f64> {
        match self {
            Self::Years(years) => Some(years),
            Self::Actual | Self::Counted(_) => None,
        }
    }
}

impl Measure {
    pub fn name(self) -> &'static str {
        match self {
            Self::RealWorld => "real-world",
            Self::RiskNeutral => "risk-neutral",
        }
    }
}

impl Settings {
    /// The model that is named, or the default one for a ranking of all.
    pub(crate) fn model(&self) -> Result<&'static dyn Model> {
        let name = with_default(self.text(Key::Model));
        if self.candidates().is_some() {
            return Ok(models::DEFAULT_FOR_HISTORY);
        }
        models::find(&name).ok_or_else(|| {
            Error::usage(format!(
                "--model: there is no model {}.{} The models are {}.",
                quoted(&name),
                suggestion(&name, models::names()),
                models::names().join(", ")
            ))
        })
    }

    /// The models to rank, if a ranking is asked for.
    pub(super) fn candidates(&self) -> Option<&'static [&'static dyn Model]> {
        let asked = rankings()
            .into_iter()
            .find(|(name, _)| self.is(Key::Model, name));
        asked.map(|(_, models)| models)
    }

    pub(super) fn names_an_exact_fit(&self) -> Result<bool> {
        Ok(self.model()?.reprices_curve())
    }

    pub(crate) fn asks_for_smoothing(&self) -> bool {
        self.has(Key::Smooth)
    }

    /// The maturities, if they were given.
    pub(crate) fn asked_maturities(&self) -> Option<Vec<f64>> {
        self.has(Key::Maturities)
            .then(|| self.numbers(Key::Maturities))
    }

    pub(crate) fn time_step(&self) -> Option<TimeStep> {
        if self.is(Key::Dt, "actual") {
            return Some(TimeStep::Actual);
        }
        let counted = self.choice(Key::Dt, Frequency::ALL, Frequency::name);
        (counted.map(TimeStep::Counted)).or(self.number(Key::Dt).map(TimeStep::Years))
    }
}

fn size(settings: &Settings, key: Key) -> Option<usize> {
    settings.count(key).map(|count| count as usize)
}
