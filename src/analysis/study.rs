//! Everything that one run computes, ready to be printed or laid out in sheets.

use super::{CurveFit, Diagnostics, Fit, FitPlan, Outlook, PanelFit, Ranking, Repricing, Uncertainty};
use crate::error::Error;
use crate::math::special::normal_quantile;
use crate::models::{Ability, Process, Role, Setup, Tree};
use crate::pricing::{Curve, Instrument, Price};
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
        History { rates: self.series.rates(), years: &self.clock.years }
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
            (true, true) => "Solvency II's rates with the volatility adjustment, for liabilities".to_owned(),
            (true, false) => "Solvency II's risk-free rates".to_owned(),
            (false, _) => self.quoting.description(),
        }
    }
}

/// Where the parameters come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    Given,
    History,
    Panel,
    Curve,
    Options,
    YieldVolatilities,
}

pub struct Study {
    pub plan: FitPlan,
    pub basis: Basis,
    /// Risk-neutral.
    pub setup: Setup,
    /// Present when there is a history of one series.
    pub fitted: Option<(Sample, Fit)>,
    pub panel: Option<PanelFit>,
    pub market: Option<Market>,
    /// The model against the market, where it does not reprice it exactly.
    pub curve_fit: Option<CurveFit>,
    pub repricing: Option<Repricing>,
    pub ranking: Option<Ranking>,
    pub tree: Option<Tree>,
    pub curve: Option<Curve>,
    pub uncertainty: Option<Uncertainty>,
    pub diagnostics: Option<Diagnostics>,
    pub outlook: Option<Outlook>,
    pub prices: Vec<(Instrument, Price)>,
}

impl Study {
    pub fn new(plan: FitPlan, basis: Basis, setup: Setup) -> Self {
        Self {
            plan,
            basis,
            setup,
            fitted: None,
            panel: None,
            market: None,
            curve_fit: None,
            repricing: None,
            ranking: None,
            tree: None,
            curve: None,
            uncertainty: None,
            diagnostics: None,
            outlook: None,
            prices: Vec::new(),
        }
    }

    pub fn sample(&self) -> Option<&Sample> {
        self.fitted.as_ref().map(|(sample, _)| sample)
    }

    /// The likelihood's, of a history or a panel.
    pub fn fit(&self) -> Option<&Fit> {
        self.fitted.as_ref().map(|(_, fit)| fit).or(self.panel.as_ref().map(|found| &found.fit))
    }

    /// Risk-neutral.
    pub fn process(&self) -> Arc<dyn Process> {
        self.plan.model.process(&self.setup)
    }

    pub fn has_risk_price(&self) -> bool {
        let mut own = self.plan.model.parameters().iter().zip(&self.setup.params);
        self.setup.risk_price != 0.0 || own.any(|(parameter, value)| parameter.role == Role::RiskPrice && *value != 0.0)
    }

    /// Its drift comes from prices, so it has no real-world paths.
    pub fn is_risk_neutral_only(&self) -> bool {
        self.basis == Basis::Curve || self.plan.model.can(Ability::ExactCurve)
    }

    /// The measure of its parameters and what they rest on, as a sentence.
    pub fn standing(&self) -> &'static str {
        let exact = self.plan.model.can(Ability::ExactCurve);
        match self.basis {
            Basis::Options => {
                "Risk-neutral: it reprices today's curve, and its volatility is calibrated to option quotes."
            }
            Basis::YieldVolatilities => {
                "Risk-neutral: it reprices today's curve and takes its volatilities from the yields'."
            }
            Basis::History if exact => {
                "Risk-neutral: it reprices today's curve, but its speed and volatility come from history and are not market-consistent."
            }
            Basis::Given if exact => "Risk-neutral: it reprices today's curve, with the parameters as given.",
            Basis::Curve => "Risk-neutral: it is fitted to today's curve, which it does not reprice exactly.",
            Basis::Panel => {
                "Real-world, with prices of risk from the same history. It does not reprice today's curve, so it is not for valuation."
            }
            _ if self.curve_fit.as_ref().is_some_and(|found| found.risk_price_fitted) => {
                "Real-world, with a price of risk fitted to today's curve, which it does not reprice exactly."
            }
            Basis::History => {
                "Real-world: it is fitted to history and not to market prices, so it is not for valuation."
            }
            Basis::Given => {
                "Real-world: its parameters are given and not fitted to market prices, so it is not for valuation."
            }
        }
    }

    /// The 95% interval to quote for a fitted parameter: a bootstrap's where one suits, else ± 1.96 sandwich errors.
    pub fn interval(&self, index: usize) -> Option<[Option<f64>; 2]> {
        let (fit, role) = (self.fit()?, self.plan.model.parameters()[index].role);
        let reach = normal_quantile(0.975) * fit.robust_std_errors[index]?;
        match &self.uncertainty {
            Some(found) if role != Role::Speed || self.plan.model.can(Ability::Regression) => found.quoted(index, role),
            _ => Some([Some(fit.params[index] - reach), Some(fit.params[index] + reach)]),
        }
    }

    /// Why a parameter has the value that it has, in a word or two.
    pub fn source_of(&self, index: usize) -> &'static str {
        match self.basis {
            _ if self.plan.fixed[index].is_some() => "held fixed",
            _ if self.fit().is_some_and(|fit| fit.on_boundary == Some(index)) => "at its bound",
            _ if self.plan.model.parameters()[index].role == Role::Factor => "filtered",
            Basis::Curve => "fitted to the curve",
            Basis::Options => "calibrated",
            Basis::YieldVolatilities => "of year 1",
            _ => "fitted",
        }
    }

    pub fn parameter(&self, role: Role) -> Option<f64> {
        self.plan.model.index_of(role).map(|index| self.setup.params[index])
    }

    /// The years in which the expected distance to the level halves.
    pub fn half_life(&self) -> Option<f64> {
        self.half_life_at(&self.setup.params)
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
