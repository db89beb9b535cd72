//! A run's results, together with the cells that drive its live formulas.

use super::parameter_cells::ParameterCells;
use crate::estimation::CalibratedModel;
use crate::models::{FactorParameters, Model, Parameters, Role};
use crate::report::common::curve::MarketCells;
use crate::report::common::settings::SettingCells;
use crate::results::ModelRun;
use crate::xlsx::functions::{equal, if_};
use crate::xlsx::{Cell, Expr};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    RiskNeutral,
    /// The measure of the paths, which follows the Settings sheet.
    Simulated,
}

pub struct Live<'a> {
    pub run: &'a ModelRun,
    pub settings: &'a SettingCells,
    pub parameters: &'a ParameterCells,
    pub market: Option<&'a MarketCells>,
}

impl<'a> Live<'a> {
    pub fn calibrated(&self) -> &'a CalibratedModel {
        &self.run.calibrated
    }

    pub fn model(&self) -> &'static dyn Model {
        self.calibrated().plan.model
    }

    /// Returns the cell of the first parameter with this role.
    pub fn parameter(&self, role: Role) -> Option<&'a Cell> {
        let index = self.model().index_of(role)?;
        Some(&self.parameters.values[index])
    }

    /// A model's own formulas know which parameters it has.
    pub(super) fn with_role(&self, role: Role) -> &'a Cell {
        self.parameter(role)
            .expect("the model has a parameter with this role")
    }

    /// This tells apart parameters that share a role.
    pub(super) fn named(&self, name: &str) -> &'a Cell {
        let mut parameters = self.model().parameters().iter();
        let index = parameters
            .position(|parameter| parameter.name == name)
            .expect("the model has a parameter of this name");
        &self.parameters.values[index]
    }

    /// Returns the cells of each factor of a model that is fitted to a panel.
    pub fn panel_factors(&self) -> Vec<FactorParameters<&'a Cell>> {
        match self.model().panel() {
            Some(panel) => panel.factors(&self.parameters.values),
            None => Vec::new(),
        }
    }

    /// Returns the volatility, or the least volatility for a model without that parameter.
    pub fn volatility(&self) -> &'a Cell {
        self.parameter(Role::Volatility)
            .unwrap_or(&self.parameters.least_volatility)
    }

    /// Returns the level that paths revert to, where there is a single one.
    pub fn level(&self) -> Option<&'a Cell> {
        let model = self.model();
        if model.reprices_curve() || model.has_own_start() {
            return None;
        }
        self.parameter(Role::Level)
    }

    /// Returns the market's curve, if the model reprices it.
    pub fn exact_curve(&self) -> Option<&'a MarketCells> {
        self.market.filter(|_| self.model().reprices_curve())
    }

    /// Returns the market price of risk as it enters the drift under a measure.
    pub fn risk_price(&self, measure: Measure) -> Expr {
        self.in_drift(&self.settings.risk_price, measure)
    }

    pub(super) fn in_drift(&self, risk_price: &Cell, measure: Measure) -> Expr {
        match measure {
            Measure::RiskNeutral => risk_price.into(),
            Measure::Simulated => &self.parameters.risk_neutral * risk_price,
        }
    }

    pub(super) fn engine_parameters(&self, measure: Measure) -> Parameters {
        let paths_are_risk_neutral = self.parameters.risk_neutral.number() == 1.0;
        Parameters {
            risk_neutral: measure == Measure::RiskNeutral || paths_are_risk_neutral,
            ..self.calibrated().parameters.clone()
        }
    }

    /// Returns a formula for the name of the paths' measure.
    pub fn measure_title(&self) -> Expr {
        let is_risk_neutral = equal(&self.parameters.risk_neutral, 1.0);
        if_(is_risk_neutral, "Risk-neutral", "Real-world")
    }
}
