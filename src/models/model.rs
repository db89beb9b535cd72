//! What the rest of the program may ask of a model.

use super::abilities::{
    DriftShape, ExactFit, FactorFit, HistoryEstimator, MarketCalibrator, PairLayout,
    PanelEstimator, YieldVolatilityFit,
};
use super::dynamics::Scheme;
use super::lattice::Tree;
use super::likelihood::Likelihood;
use super::parameter::{DriftLayout, Parameter, ReversionLayout, Role};
use super::process::{Parameters, Process};
use crate::rates::History;
use std::sync::Arc;

/// A short-rate model, without values for its parameters.
///
/// Only the first four methods are required. By default a model has one factor, needs positive
/// rates, is priced on a lattice, and must be given all of its parameters.
pub trait Model: Send + Sync {
    /// Users choose the model by this name.
    fn name(&self) -> &'static str;

    /// Sheets and messages call the model by this title.
    fn title(&self) -> &'static str;

    /// Every list of values for the model follows the order of this list.
    fn parameters(&self) -> &'static [Parameter];

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process>;

    /// Users may also choose the model by this name.
    fn alias(&self) -> Option<&'static str> {
        None
    }

    fn history(&self) -> Option<&dyn HistoryEstimator> {
        None
    }

    fn panel(&self) -> Option<&dyn PanelEstimator> {
        None
    }

    fn market(&self) -> Option<MarketCalibrator<'_>> {
        None
    }

    /// Gives the form that the model takes when it is fitted to a history, if that form has more
    /// parameters.
    fn on_history(&self) -> Option<&'static dyn Model> {
        None
    }

    fn allows_negative_rates(&self) -> bool {
        false
    }

    /// Says whether bonds, and options on zero-coupon bonds, have closed forms.
    fn has_closed_forms(&self) -> bool {
        false
    }

    fn factor_count(&self) -> usize {
        let roles = self.parameters().iter().map(|parameter| parameter.role);
        roles.filter(|role| *role == Role::Factor).count().max(1)
    }

    /// Lists the parameters whose best value may be 0, at the edge of what is allowed.
    fn bounded(&self) -> Vec<usize> {
        let parameters = self.parameters();
        (0..parameters.len())
            .filter(|index| matches!(parameters[*index].role, Role::Exponent | Role::Variance))
            .collect()
    }

    /// Finds the parameter that takes the place of 0 as the bound of one that is `bounded`.
    fn bounded_by(&self, _index: usize) -> Option<usize> {
        None
    }

    /// Says why these values make no model, if they do not. A value that is still open is NaN.
    fn validate(&self, values: &[f64]) -> Option<String> {
        let mut bounded = self.bounded().into_iter();
        let negative = bounded.find(|index| values[*index] < 0.0)?;
        let name = self.parameters()[negative].name;
        Some(format!("{name} cannot be below 0"))
    }
}

/// These follow from what a model declares above, so no model can contradict them.
impl dyn Model + '_ {
    /// Finds the first parameter that has this role.
    pub fn index_of(&self, role: Role) -> Option<usize> {
        self.parameters()
            .iter()
            .position(|parameter| parameter.role == role)
    }

    /// Only a model of one factor can be priced on a lattice.
    pub fn has_one_factor(&self) -> bool {
        self.factor_count() == 1
    }

    /// Says whether today's rate follows from the parameters, and so is no setting.
    pub fn has_own_start(&self) -> bool {
        self.index_of(Role::Factor).is_some()
    }

    /// See [`DriftShape::Reverting`].
    pub fn reverting_drift(&self) -> Option<DriftLayout> {
        match self.history()?.drift_shape() {
            DriftShape::Reverting(layout) => Some(layout),
            DriftShape::Steady | DriftShape::Other => None,
        }
    }

    /// See [`HistoryEstimator::measured_intervals`].
    pub fn has_measured_interval(&self, index: usize) -> bool {
        self.history()
            .is_some_and(|estimator| estimator.measured_intervals().contains(&index))
    }

    pub fn has_exact_likelihood(&self) -> bool {
        self.history()
            .is_some_and(|estimator| estimator.has_exact_likelihood())
    }

    /// Gives the likelihood of a history, if the model has one under that scheme.
    pub fn likelihood<'a>(
        &self,
        history: History<'a>,
        scheme: Scheme,
    ) -> Option<Box<dyn Likelihood + 'a>> {
        let estimator = self.history()?;
        let is_known = scheme == Scheme::Euler || estimator.has_exact_likelihood();
        is_known.then(|| estimator.likelihood(history, scheme))
    }

    /// See [`HistoryEstimator::regression`].
    pub fn regression(&self) -> Option<ReversionLayout> {
        self.history()?.regression()
    }

    pub fn is_regression(&self) -> bool {
        self.regression().is_some()
    }

    /// Says whether the model takes its drift from today's curve, which it then needs.
    pub fn reprices_curve(&self) -> bool {
        self.exact_fit().is_some()
    }

    /// Says whether the model's own parameters can bring it close to a curve.
    pub fn approximates_curve(&self) -> bool {
        self.market().is_some() && !self.reprices_curve()
    }

    /// See [`MarketCalibrator::Approximate`].
    pub fn approximate_fit(&self) -> Option<ReversionLayout> {
        match self.market()? {
            MarketCalibrator::Approximate(layout) => Some(layout),
            _ => None,
        }
    }

    /// See [`MarketCalibrator::Factors`].
    pub fn factor_fit(&self) -> Option<&dyn FactorFit> {
        match self.market()? {
            MarketCalibrator::Factors(fit) => Some(fit),
            _ => None,
        }
    }

    /// See [`ExactFit::tree`].
    pub fn tree(&self, parameters: &Parameters, years: f64, steps: usize) -> Option<Tree> {
        self.exact_fit()?.tree(parameters, years, steps)
    }

    /// See [`ExactFit::pair_layout`].
    pub fn pair_layout(&self) -> Option<PairLayout> {
        self.exact_fit()?.pair_layout()
    }

    pub fn yield_volatility_fit(&self) -> Option<&dyn YieldVolatilityFit> {
        self.exact_fit()?.yield_volatility_fit()
    }

    /// Says whether a likelihood needs a parameter of this role to be above 0. A filter starts each
    /// factor in its stationary distribution, which exists only at a positive speed.
    pub fn likelihood_needs_positive(&self, role: Role) -> bool {
        matches!(role, Role::Volatility | Role::Intensity)
            || role == Role::Speed && self.panel().is_some()
    }

    /// Gives every value, if the fixed values and today's rate leave nothing to be fitted.
    pub fn complete(&self, fixed: &[Option<f64>], r0: Option<f64>) -> Option<Vec<f64>> {
        if let Some(panel) = self.panel() {
            return panel.complete(fixed, r0);
        }
        if r0.is_none() && !self.reprices_curve() && !self.has_own_start() {
            return None;
        }
        fixed.iter().copied().collect()
    }

    fn exact_fit(&self) -> Option<&dyn ExactFit> {
        match self.market()? {
            MarketCalibrator::Exact(fit) => Some(fit),
            _ => None,
        }
    }
}
