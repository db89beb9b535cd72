//! What is learnt from a history or from today's market: estimates, and how far to trust them.

mod bootstrap;
mod calibrated_model;
mod calibration;
mod curve_fit;
pub mod diagnostics;
mod fit;
mod grid;
mod panel_fit;
mod peak;
mod ranking;
mod rate_forecast;
mod refit;
mod research;
mod space;
mod uncertainty;

pub use bootstrap::{Bootstrap, Distribution};
pub use calibrated_model::{CalibratedModel, Compared, Market, ParameterSource, Sample};
pub use calibration::{OptionQuote, Repricing};
pub use curve_fit::{CurveFit, SPEEDS};
pub use diagnostics::Diagnostics;
pub use fit::{
    FEWEST_RATES, Fit, FitPlan, LEAST_VOLATILITY, Method, NoFit, Optimizer, Suspect, fit,
};
pub use grid::SpeedInterval;
pub use panel_fit::PanelFit;
pub use ranking::{Exclusion, Ranked, Ranking};
pub use rate_forecast::RateForecast;
pub use uncertainty::{BootstrapPlan, Uncertainty};
