//! The catalogue of short-rate models, and the abilities that a model may have.

mod abilities;
mod catalogue;
mod diffusion;
mod euler;
pub mod kalman;
mod lattice;
mod likelihood;
mod linear_gaussian;
mod lognormal;
mod model;
mod parameter;
mod process;
mod shims;
mod tree;

pub use catalogue::vasicek::{GaussianFactor, GaussianSum, LinearStep};
pub use diffusion::Diffusion;
pub use lattice::{Fineness, Lattice, Link};
pub use likelihood::{Likelihood, Moments, Scheme};
pub use linear_gaussian::{EqualSteps, StepLengths};
pub use lognormal::Lognormal;
pub use process::{Affine, Dynamics, Factors, MOST_FACTORS, Parameters, Process, Shape, Side};
pub use tree::{Branching, Node, Tree};

pub use abilities::{
    ExactFit, FactorParameters, HistoryEstimator, MarketCalibrator, PanelEstimator, WiderModel,
    YieldVolatilityFit,
};
pub use catalogue::{CATALOGUE, DEFAULT_FOR_HISTORY, DEFAULT_FOR_MARKET, find, names, names_where};
pub use model::Model;
pub use parameter::{Parameter, Reversion, ReversionLayout, Role};
#[allow(deprecated, unused_imports)]
pub use shims::{Ability, PER_FACTOR, able_to, short_rate_volatilities};
