//! What is learnt from a history or from today's market: estimates, and how far to trust them.

mod bootstrap;
mod calibrated_model;
pub mod diagnostics;
mod history;
mod intervals;
mod likelihood;
mod market;
mod panel;
mod plan;
mod rate_forecast;
mod volatility_check;

pub use bootstrap::{Bootstrap, BootstrapPlan, Distribution, SpeedInterval, Uncertainty};
pub use calibrated_model::{CalibratedModel, Compared, ParameterSource};
pub use diagnostics::Diagnostics;
pub use history::{Exclusion, FEWEST_RATES, NoFit, Ranked, Ranking, Sample, Suspect, fit};
pub use intervals::{Interval, ParameterDraws, Prediction, UNIT_ROOT_ERRORS};
pub use likelihood::{Fit, JTest, MomentFit};
pub use market::{
    CurveFit, Market, OptionQuote, Repriced, Repricing, SPEEDS, SmoothCurve, SmoothForm,
};
pub use panel::PanelFit;
pub use plan::{FitPlan, LEAST_VOLATILITY, Method, Optimizer};
pub use rate_forecast::RateForecast;
pub use volatility_check::VolatilityCheck;
