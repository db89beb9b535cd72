//! The catalogue of short-rate models, and the abilities that a model may have.

mod bdt;
mod black_karasinski;
mod cir;
mod ckls;
mod diffusion;
mod dothan;
mod duffie_kan;
mod euler;
mod hull_white;
pub mod kalman;
mod lattice;
mod likelihood;
mod linear_gaussian;
mod lognormal;
mod multi_factor;
mod process;
mod tree;
mod vasicek;

pub use bdt::short_rate_volatilities;
pub use diffusion::Diffusion;
pub use lattice::{Fineness, Lattice, Link};
pub use likelihood::{Likelihood, Moments, Scheme};
pub use linear_gaussian::{EqualSteps, StepLengths};
pub use lognormal::Lognormal;
pub use multi_factor::PER_FACTOR;
pub use process::{Affine, Dynamics, Factors, MOST_FACTORS, Parameters, Process, Shape, Side};
pub use tree::{Branching, Node, Tree};
pub use vasicek::{LinearStep, Vasicek};

use crate::rates::History;
use std::sync::Arc;

/// Every model. Commands and sheets learn names and parameters from here.
pub static CATALOGUE: &[&dyn Model] = &[
    &vasicek::Family,
    &multi_factor::Family::<2>,
    &multi_factor::Family::<3>,
    &cir::Family,
    &ckls::Family,
    &ckls::Courtadon,
    &duffie_kan::Family,
    &dothan::Family,
    &hull_white::Family,
    &black_karasinski::Family,
    &bdt::Family,
];

pub fn find(name: &str) -> Option<&'static dyn Model> {
    CATALOGUE
        .iter()
        .copied()
        .find(|model| model.name() == name || model.alias() == Some(name))
}

pub fn names() -> Vec<&'static str> {
    CATALOGUE.iter().map(|model| model.name()).collect()
}

/// The names of the models with an ability, for a refusal to offer.
pub fn able_to(ability: Ability) -> String {
    let is_able = |model: &&&dyn Model| {
        model.can(ability) || model.on_history().is_some_and(|twin| twin.can(ability))
    };
    CATALOGUE
        .iter()
        .filter(is_able)
        .map(|model| model.name())
        .collect::<Vec<_>>()
        .join(", ")
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ability {
    /// It has an Euler likelihood of one series.
    History,
    ExactLikelihood,
    /// Its likelihood is a regression's, which allows least squares and the fast bootstraps.
    Regression,
    /// It is fitted to the yields of several tenors.
    Panel,
    /// Its parameters can bring it close to a curve.
    NearCurve,
    /// It reprices a curve exactly, and needs one.
    ExactCurve,
    NegativeRates,
    /// Closed forms for bonds and for options on zero-coupon bonds.
    Formula,
    /// It has one factor, so a lattice can price with it.
    Lattice,
}

/// What a parameter does, which tells a search how to move it and a sheet how to show it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Speed,
    Level,
    /// Scales the noise, and is above 0.
    Volatility,
    /// A rate of growth, of either sign.
    Growth,
    /// The power of the rate in its volatility: 0 or above.
    Exponent,
    /// A term of the variance: 0 or above.
    Variance,
    RiskPrice,
    /// Today's value of a factor. It is filtered, not estimated.
    Factor,
}

impl Role {
    /// Whether it reads best as a percentage.
    pub fn is_rate(self) -> bool {
        matches!(
            self,
            Self::Level | Self::Volatility | Self::Growth | Self::Factor
        )
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub name: &'static str,
    /// The label on a sheet, with Herrala's letter.
    pub label: &'static str,
    pub role: Role,
}

const SPEED: Parameter = Parameter {
    name: "speed",
    label: "Speed α (per year)",
    role: Role::Speed,
};
const LEVEL: Parameter = Parameter {
    name: "level",
    label: "Level γ",
    role: Role::Level,
};
const VOLATILITY: Parameter = Parameter {
    name: "volatility",
    label: "Volatility σ (per √year)",
    role: Role::Volatility,
};

/// A model that contains another as a special case.
#[derive(Clone, Copy, Debug)]
pub struct Wider {
    pub model: &'static str,
    /// The special case lies on the edge of the wider model's parameters, which changes the test between them.
    pub on_boundary: bool,
}

/// A model without values for its parameters.
pub trait Model: Send + Sync {
    /// As `--model` takes it.
    fn name(&self) -> &'static str;
    fn title(&self) -> &'static str;
    fn parameters(&self) -> &'static [Parameter];
    fn abilities(&self) -> &'static [Ability];
    fn process(&self, parameters: &Parameters) -> Arc<dyn Process>;

    fn alias(&self) -> Option<&'static str> {
        None
    }

    fn likelihood<'a>(
        &self,
        _history: History<'a>,
        _scheme: Scheme,
    ) -> Option<Box<dyn Likelihood + 'a>> {
        None
    }

    /// The form that the model takes when a history gives its parameters, where that has more of them.
    fn on_history(&self) -> Option<&'static dyn Model> {
        None
    }

    /// The textbook tree of `steps` steps, each of `years` at most.
    fn tree(&self, _parameters: &Parameters, _years: f64, _steps: usize) -> Option<Tree> {
        None
    }

    fn takes_yield_volatilities(&self) -> bool {
        false
    }

    fn nested_in(&self) -> &'static [Wider] {
        &[]
    }

    /// The parameters whose best value may be 0, at the edge of what is allowed.
    fn bounded(&self) -> Vec<usize> {
        let is_bounded = |index: &usize| {
            matches!(
                self.parameters()[*index].role,
                Role::Exponent | Role::Variance
            )
        };
        (0..self.parameters().len()).filter(is_bounded).collect()
    }

    /// Why these values make no model, if they do not. A parameter that is still open is NaN.
    fn validate(&self, params: &[f64]) -> Option<String> {
        let negative = self
            .bounded()
            .into_iter()
            .find(|index| params[*index] < 0.0)?;
        Some(format!(
            "{} cannot be below 0",
            self.parameters()[negative].name
        ))
    }

    fn can(&self, ability: Ability) -> bool {
        self.abilities().contains(&ability)
    }

    fn index_of(&self, role: Role) -> Option<usize> {
        self.parameters()
            .iter()
            .position(|parameter| parameter.role == role)
    }
}
