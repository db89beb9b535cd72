//! The former tests of a model's abilities, derived from its objects.
#![allow(deprecated, dead_code)]

use super::catalogue::names_where;
use super::model::Model;

#[deprecated(note = "use model.factor_count(), or panel.factors(&list)")]
pub const PER_FACTOR: usize = 5;

#[deprecated(note = "use model.history(), panel(), reprices_curve() and so on")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ability {
    History,
    ExactLikelihood,
    Regression,
    Panel,
    NearCurve,
    ExactCurve,
    NegativeRates,
    Formula,
    Lattice,
}

#[deprecated(note = "use models::names_where(|model| ...)")]
pub fn able_to(ability: Ability) -> String {
    names_where(|model| model.can(ability))
}

#[deprecated(note = "use model.yield_volatility_fit()")]
pub fn short_rate_volatilities(
    curve: &crate::rates::ZeroCurve,
    of_yields: &[(f64, f64)],
) -> Result<Vec<f64>, f64> {
    super::catalogue::bdt::short_rate_volatilities(curve, of_yields)
}

impl dyn Model + '_ {
    #[deprecated(note = "use model.history(), panel(), reprices_curve() and so on")]
    pub fn can(&self, ability: Ability) -> bool {
        match ability {
            Ability::History => self.history().is_some(),
            Ability::ExactLikelihood => self.has_exact_likelihood(),
            Ability::Regression => self.is_regression(),
            Ability::Panel => self.panel().is_some(),
            Ability::NearCurve => self.approximates_curve(),
            Ability::ExactCurve => self.reprices_curve(),
            Ability::NegativeRates => self.allows_negative_rates(),
            Ability::Formula => self.has_closed_forms(),
            Ability::Lattice => self.has_one_factor(),
        }
    }

    #[deprecated(note = "use model.yield_volatility_fit()")]
    pub fn takes_yield_volatilities(&self) -> bool {
        self.yield_volatility_fit().is_some()
    }
}
