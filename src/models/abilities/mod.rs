//! The kinds of data that a model may be fitted to. Each is an object that the model hands out.

mod history;
mod market;
mod panel;

pub use history::{DriftShape, HistoryEstimator, WiderModel};
pub use market::{ExactFit, FactorFit, MarketCalibrator, PairLayout, YieldVolatilityFit};
pub use panel::{FactorParameters, PanelEstimator};
