//! Everything that one run computes, ready to be printed or laid out in sheets.

use super::{CurveFit, Fit, FitPlan, PanelFit, Ranking, Repricing};
use crate::error::Error;
use crate::models::{Ability, Parameters, Process, Role};
use crate::rates::{Clock, History, Quote, Quoting, Series, ZeroCurve};
use chrono::NaiveDate;
use std::sync::Arc;

/// A series with its time steps.
#[derive(Clone, Debug)]
pub struct Sample {
    pub series: Series,
    pub clock: Clock,
}

impl Sample {
    pub fn history(&self) -> History<'_> {
        History {
            rates: self.series.rates(),
            years: &self.clock.years,
        }
    }
}

/// Today's curve, as quoted and as discount factors.
#[derive(Clone, Debug)]
pub struct Market {
    pub quoting: Quoting,
    pub quotes: Vec<Quote>,
    pub curve: Arc<ZeroCurve>,
    pub date: Option<NaiveDate>,
    /// Its quotes are Solvency II's spot rates, made from those of the file.
    pub is_prescribed: bool,
    pub has_volatility_adjustment: bool,
}

impl Market {
    pub fn description(&self) -> String {
        match (self.is_prescribed, self.has_volatility_adjustment) {
            (true, true) => {
                "Solvency II's rates with the volatility adjustment, for liabilities".to_owned()
            }
            (true, false) => "Solvency II's risk-free rates".to_owned(),
            (false, _) => self.quoting.description(),
        }
    }
}

/// Where the parameters come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParameterSource {
    Given,
    History,
    Panel,
    Curve,
    Options,
    YieldVolatilities,
}

pub struct CalibratedModel {
    pub plan: FitPlan,
    pub basis: ParameterSource,
    /// Risk-neutral.
    pub parameters: Parameters,
    /// Present when there is a history of one series.
    pub fitted: Option<(Sample, Fit)>,
    pub panel: Option<PanelFit>,
    pub market: Option<Market>,
    /// The model against the market, where it does not reprice it exactly.
    pub curve_fit: Option<CurveFit>,
    pub repricing: Option<Repricing>,
    pub ranking: Option<Ranking>,
}

impl CalibratedModel {
    pub fn new(plan: FitPlan, basis: ParameterSource, parameters: Parameters) -> Self {
        Self {
            plan,
            basis,
            parameters,
            fitted: None,
            panel: None,
            market: None,
            curve_fit: None,
            repricing: None,
            ranking: None,
        }
    }

    pub fn sample(&self) -> Option<&Sample> {
        self.fitted.as_ref().map(|(sample, _)| sample)
    }

    /// The likelihood's, of a history or a panel.
    pub fn fit(&self) -> Option<&Fit> {
        self.fitted
            .as_ref()
            .map(|(_, fit)| fit)
            .or(self.panel.as_ref().map(|found| &found.fit))
    }

    /// Risk-neutral.
    pub fn process(&self) -> Arc<dyn Process> {
        self.plan.model.process(&self.parameters)
    }

    pub fn has_risk_price(&self) -> bool {
        let mut own = self
            .plan
            .model
            .parameters()
            .iter()
            .zip(&self.parameters.values);
        self.parameters.risk_price != 0.0
            || own.any(|(parameter, value)| parameter.role == Role::RiskPrice && *value != 0.0)
    }

    /// Its drift comes from prices, so it has no real-world paths.
    pub fn is_risk_neutral_only(&self) -> bool {
        self.basis == ParameterSource::Curve || self.plan.model.can(Ability::ExactCurve)
    }

    /// The measure of its parameters and what they rest on, as a sentence.
    pub fn standing(&self) -> &'static str {
        let exact = self.plan.model.can(Ability::ExactCurve);
        match self.basis {
            ParameterSource::Options => {
                "Risk-neutral: it reprices today's curve, and its volatility is calibrated to option quotes."
            }
            ParameterSource::YieldVolatilities => {
                "Risk-neutral: it reprices today's curve and takes its volatilities from the yields'."
            }
            ParameterSource::History if exact => {
                "Risk-neutral: it reprices today's curve, but its speed and volatility come from history and are not market-consistent."
            }
            ParameterSource::Given if exact => {
                "Risk-neutral: it reprices today's curve, with the parameters as given."
            }
            ParameterSource::Curve => {
                "Risk-neutral: it is fitted to today's curve, which it does not reprice exactly."
            }
            ParameterSource::Panel => {
                "Real-world, with prices of risk from the same history. It does not reprice today's curve, so it is not for valuation."
            }
            _ if self
                .curve_fit
                .as_ref()
                .is_some_and(|found| found.risk_price_fitted) =>
            {
                "Real-world, with a price of risk fitted to today's curve, which it does not reprice exactly."
            }
            ParameterSource::History => {
                "Real-world: it is fitted to history and not to market prices, so it is not for valuation."
            }
            ParameterSource::Given => {
                "Real-world: its parameters are given and not fitted to market prices, so it is not for valuation."
            }
        }
    }

    /// Why a parameter has the value that it has, in a word or two.
    pub fn source_of(&self, index: usize) -> &'static str {
        match self.basis {
            _ if self.plan.fixed[index].is_some() => "held fixed",
            _ if self.fit().is_some_and(|fit| fit.on_boundary == Some(index)) => "at its bound",
            _ if self.plan.model.parameters()[index].role == Role::Factor => "filtered",
            ParameterSource::Curve => "fitted to the curve",
            ParameterSource::Options => "calibrated",
            ParameterSource::YieldVolatilities => "of year 1",
            _ => "fitted",
        }
    }

    pub fn parameter(&self, role: Role) -> Option<f64> {
        self.plan
            .model
            .index_of(role)
            .map(|index| self.parameters.values[index])
    }

    /// The years in which the expected distance to the level halves.
    pub fn half_life(&self) -> Option<f64> {
        self.half_life_at(&self.parameters.values)
    }

    pub fn half_life_at(&self, params: &[f64]) -> Option<f64> {
        let speed = params[self.plan.model.index_of(Role::Speed)?];
        (speed > 0.0).then(|| std::f64::consts::LN_2 / speed)
    }
}

/// One of several series that are fitted side by side.
pub struct Compared {
    pub name: String,
    pub result: Result<(Sample, Fit), Error>,
}
