//! The formulas that a model may offer to the sheets.

use super::bond::ClosedCurve;
use super::gaussian::{self, Factor};
use super::live::{Live, Measure};
use super::step::{LiveStep, LocalDynamics, Transition};
use crate::models::{Model, Role};
use crate::report::common::curve::LiveRates;
use crate::xlsx::functions::added;
use crate::xlsx::{Cell, Expr, Row};

/// The labelled paragraphs that describe a model on the About sheet.
pub type Description = &'static [(&'static str, &'static str)];

/// A model implements those formulas that a spreadsheet can hold, and leaves out the rest.
pub trait Formulas: Sync {
    fn description(&self) -> Description;

    /// Returns the drift and the volatility at a rate, for Euler's likelihood and paths.
    ///
    /// Without `risk_price` the drift is that of a history. A model without a volatility parameter
    /// is given the least volatility in its place.
    fn local_dynamics(
        &self,
        _live: &Live,
        _rate: &Cell,
        _volatility: &Cell,
        _risk_price: Option<&Cell>,
    ) -> Option<LocalDynamics> {
        None
    }

    /// Returns a step's distribution under Euler's likelihood, which is normal by default.
    fn euler_transition(&self, live: &Live, step: &LiveStep) -> Option<Transition> {
        let dynamics = self.local_dynamics(live, step.rate, step.volatility, None)?;
        Some(Transition::euler(step, dynamics))
    }

    /// Returns today's rate from the parameters, in a model whose factors are among them.
    fn rate_today(&self, model: &dyn Model, values: &[Cell]) -> Expr {
        let parameters = model.parameters().iter().zip(values);
        let factors = parameters.filter(|(parameter, _)| parameter.role == Role::Factor);
        added(factors.map(|(_, cell)| cell.into()))
    }

    /// Returns the headers of the working cells that `exact_transition` writes.
    fn exact_headers(&self) -> &'static [&'static str] {
        &[]
    }

    /// Returns a step's distribution under the exact likelihood, and writes its working cells.
    fn exact_transition(
        &self,
        _live: &Live,
        _row: &mut Row,
        _step: &LiveStep,
    ) -> Option<Transition> {
        None
    }

    /// Returns how many whole numbers from 0 the formulas sum a series over.
    fn series_terms(&self) -> usize {
        0
    }

    /// Returns the factors of a Gaussian model. Any other model has none.
    fn factors<'a>(&self, _live: &Live<'a>, _measure: Measure) -> Vec<Factor<'a>> {
        Vec::new()
    }

    fn closed_curve(&self) -> Option<&dyn ClosedCurve> {
        None
    }

    /// Returns the headers of the working cells that `rates` writes.
    fn rates_headers(&self, live: &Live) -> Vec<String> {
        match live.exact_curve() {
            Some(_) => Vec::new(),
            None => gaussian::rates_headers(&self.factors(live, Measure::RiskNeutral)),
        }
    }

    /// Returns today's rates for one maturity, and writes their working cells.
    fn rates(
        &self,
        live: &Live,
        row: &mut Row,
        years: &Cell,
        measure: Measure,
    ) -> Option<LiveRates> {
        match live.exact_curve() {
            Some(market) => Some(market.rates(years)),
            None => gaussian::rates(live, &self.factors(live, measure), row, years),
        }
    }
}
