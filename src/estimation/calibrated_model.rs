//! A model with values for its parameters, and the evidence that they rest on.

use super::history::{Ranking, Sample};
use super::intervals::{self, DriftRegression, Interval, ParameterDraws};
use super::likelihood::Fit;
use super::market::{CurveFit, Market, Repricing};
use super::panel::PanelFit;
use super::plan::FitPlan;
use super::volatility_check::VolatilityCheck;
use crate::error::Error;
use crate::models::{Parameters, Process, Role};
use std::f64::consts::LN_2;
use std::sync::Arc;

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

/// The options here are largely independent of `basis`. Given parameters may still be set beside a
/// history, and a model from any source may be set beside a curve.
pub struct CalibratedModel {
    pub plan: FitPlan,
    pub source: ParameterSource,
    /// These are risk-neutral.
    pub parameters: Parameters,
    /// This is present when there is a history of one series.
    pub fitted: Option<(Sample, Fit)>,
    pub panel: Option<PanelFit>,
    pub market: Option<Market>,
    /// This compares the model with a curve that it does not reprice exactly.
    pub curve_fit: Option<CurveFit>,
    /// This compares the model with the quotes of options.
    pub repricing: Option<Repricing>,
    /// This is present when the model was chosen as the best of all.
    pub ranking: Option<Ranking>,
    /// The model reprices the curve, and its paths are to have a real-world drift added.
    pub has_added_drift: bool,
}

impl CalibratedModel {
    pub fn new(plan: FitPlan, basis: ParameterSource, parameters: Parameters) -> Self {
        Self {
            plan,
            source: basis,
            parameters,
            fitted: None,
            panel: None,
            market: None,
            curve_fit: None,
            repricing: None,
            ranking: None,
            has_added_drift: false,
        }
    }

    pub fn sample(&self) -> Option<&Sample> {
        self.fitted.as_ref().map(|(sample, _)| sample)
    }

    /// Gives the fit by likelihood, whether to a history or to a panel.
    pub fn fit(&self) -> Option<&Fit> {
        match &self.fitted {
            Some((_, fit)) => Some(fit),
            None => self.panel.as_ref().map(|panel| &panel.fit),
        }
    }

    /// Gives the regression behind a linear drift that was fitted to a history with its speed free.
    pub fn drift_regression(&self) -> Option<DriftRegression> {
        let layout = self.plan.model.reverting_drift()?;
        let (sample, fit) = self.fitted.as_ref()?;
        DriftRegression::of_fit(sample.history(), fit)
            .filter(|_| self.plan.fixed[layout.speed].is_none())
    }

    /// See [`intervals::of_parameter`].
    pub fn interval_by_formula(&self, index: usize) -> Option<Interval> {
        let (sample, fit) = self.fitted.as_ref()?;
        intervals::of_parameter(&self.plan, sample.history(), fit, index)
    }

    /// See [`ParameterDraws::for_prediction`].
    pub fn prediction_draws(&self) -> Option<ParameterDraws> {
        let (sample, fit) = self.fitted.as_ref()?;
        ParameterDraws::for_prediction(&self.plan, sample.history(), fit)
    }

    /// Sets the model's volatility beside that of its history, or of each tenor of its panel.
    pub fn volatility_checks(&self) -> Vec<VolatilityCheck> {
        match (&self.fitted, &self.panel) {
            (Some((sample, fit)), _) => {
                VolatilityCheck::of_history(&self.plan, sample.history(), fit)
                    .into_iter()
                    .collect()
            }
            (_, Some(fit)) => VolatilityCheck::of_panel(&*self.process(), &fit.panel),
            _ => Vec::new(),
        }
    }

    /// Gives the risk-neutral process.
    pub fn process(&self) -> Arc<dyn Process> {
        self.plan.model.process(&self.parameters)
    }

    pub fn has_risk_price(&self) -> bool {
        let roles = self
            .plan
            .model
            .parameters()
            .iter()
            .map(|parameter| parameter.role);
        let has_one_for_a_factor = roles
            .zip(&self.parameters.values)
            .any(|(role, value)| role == Role::RiskPrice && *value != 0.0);
        let mut of_exact_fit = self.parameters.factor_risk_prices.iter().flatten();
        self.parameters.risk_price != 0.0
            || has_one_for_a_factor
            || of_exact_fit.any(|price| *price != 0.0)
    }

    /// Sets a model of several factors beside one of a single factor, on the same option quotes.
    pub fn compare_with_one_factor(&mut self) {
        if let Some(repricing) = self
            .repricing
            .as_mut()
            .filter(|_| !self.plan.model.has_one_factor())
        {
            repricing.add_simpler(&self.parameters);
        }
    }

    /// A model whose drift comes from prices has no real-world paths, unless a drift is added.
    pub fn is_risk_neutral_only(&self) -> bool {
        self.source == ParameterSource::Curve
            || self.plan.model.reprices_curve() && !self.has_added_drift
    }

    /// Says in a sentence which measure the parameters have, and what they rest on.
    pub fn measure_description(&self) -> &'static str {
        let reprices_curve = self.plan.model.reprices_curve();
        let has_fitted_risk_price = self
            .curve_fit
            .as_ref()
            .is_some_and(|fit| fit.risk_price_fitted);
        match self.source {
            _ if self.has_added_drift => {
                "Real-world: it starts from today's curve, with the stated price of risk added to \
                 its drift, so it is not for valuation."
            }
            ParameterSource::Options => {
                "Risk-neutral: it reprices today's curve, and its volatility is calibrated to \
                 option quotes."
            }
            ParameterSource::YieldVolatilities => {
                "Risk-neutral: it reprices today's curve and takes its volatilities from the \
                 yields'."
            }
            ParameterSource::History if reprices_curve => {
                "Risk-neutral: it reprices today's curve, but its speed and volatility come from \
                 history and are not market-consistent."
            }
            ParameterSource::Given if reprices_curve => {
                "Risk-neutral: it reprices today's curve, with the parameters as given."
            }
            ParameterSource::Curve => {
                "Risk-neutral: it is fitted to today's curve, which it does not reprice exactly."
            }
            ParameterSource::Panel => {
                "Real-world, with prices of risk from the same history. It does not reprice \
                 today's curve, so it is not for valuation."
            }
            ParameterSource::History | ParameterSource::Given if has_fitted_risk_price => {
                "Real-world, with a price of risk fitted to today's curve, which it does not \
                 reprice exactly."
            }
            ParameterSource::History => {
                "Real-world: it is fitted to history and not to market prices, so it is not for \
                 valuation."
            }
            ParameterSource::Given => {
                "Real-world: its parameters are given and not fitted to market prices, so it is \
                 not for valuation."
            }
        }
    }

    /// Says in a word or two why a parameter has the value that it has.
    pub fn source_of(&self, index: usize) -> &'static str {
        if self.plan.fixed[index].is_some() {
            return "held fixed";
        }
        // Several parameters may be at their bounds at once, and then none has a standard error.
        let is_at_bound = |fit: &Fit| fit.on_boundary.is_some() && fit.std_errors[index].is_none();
        if self.fit().is_some_and(is_at_bound) {
            return "at its bound";
        }
        if self.panel.is_some() && self.plan.model.parameters()[index].role == Role::Factor {
            return "filtered";
        }
        match self.source {
            ParameterSource::Curve => "fitted to the curve",
            ParameterSource::Options => "calibrated",
            ParameterSource::YieldVolatilities => "of year 1",
            ParameterSource::Given | ParameterSource::History | ParameterSource::Panel => "fitted",
        }
    }

    /// Gives the value of the first parameter that has this role.
    pub fn parameter(&self, role: Role) -> Option<f64> {
        let index = self.plan.model.index_of(role)?;
        Some(self.parameters.values[index])
    }

    /// Gives the years in which the expected distance to the level halves.
    pub fn half_life(&self) -> Option<f64> {
        self.half_life_at(&self.parameters.values)
    }

    pub fn half_life_at(&self, values: &[f64]) -> Option<f64> {
        let speed = values[self.plan.model.index_of(Role::Speed)?];
        (speed > 0.0).then(|| LN_2 / speed)
    }
}

/// One of several series that are fitted side by side.
pub struct Compared {
    pub name: String,
    pub result: Result<(Sample, Fit), Error>,
}
