//! Short-rate models.
//!
//! Each model is one file in `catalogue` that implements [`Model`]. The other folders hold what the
//! models share. Code outside asks a model what it can do, and never which model it is.

mod abilities;
mod catalogue;
mod dynamics;
mod lattice;
mod likelihood;
mod model;
mod parameter;
mod process;

pub use abilities::{
    DriftShape, ExactFit, FactorFit, FactorParameters, HistoryEstimator, MarketCalibrator,
    PairLayout, PanelEstimator, WiderModel, YieldVolatilityFit,
};
pub use catalogue::{
    CATALOGUE, DEFAULT_FOR_HISTORY, DEFAULT_FOR_MARKET, DEFAULT_NAME, USUAL, find, names,
    names_where,
};
pub use dynamics::{
    Affine, Bend, Diffusion, Dynamics, Factors, GaussianFactor, GaussianPair, Jumps, LinearStep,
    Link, Lognormal, MOST_FACTORS, Moments, Scheme, YieldRule, variance_of_sum,
};
pub use lattice::{Branching, Lattice, Resolution, Tree};
pub use likelihood::kalman::ObservedYields;
pub use likelihood::{EqualSteps, Likelihood, RegressionSums, StepLengths};
pub use model::Model;
pub use parameter::{DriftLayout, Parameter, Reversion, ReversionLayout, Role};
pub use process::{
    GaussianSquares, GaussianSum, Parameters, Process, Shape, Shift, Side, SquareRoot,
};
