//! What is learnt from a history or from today's market: estimates, and how far to trust them.

mod bootstrap;
mod calibration;
mod curve_fit;
pub mod diagnostics;
mod doubts;
mod fit;
mod grid;
mod outlook;
mod panel_fit;
mod peak;
mod ranking;
mod refit;
mod research;
mod space;
mod study;
mod uncertainty;
mod validation;
mod value_at_risk;

pub use bootstrap::{Bootstrap, Distribution};
pub use calibration::{OptionQuote, Repricing};
pub use curve_fit::{CurveFit, SPEEDS};
pub use diagnostics::Diagnostics;
pub use doubts::extrapolated;
pub use fit::{Fit, FitPlan, LEAST_VOLATILITY, Method, NoFit, Optimizer, fit};
pub use grid::SpeedInterval;
pub use outlook::Outlook;
pub use panel_fit::PanelFit;
pub use ranking::{Ranked, Ranking};
pub use study::{Basis, Compared, Market, Sample, Study};
pub use uncertainty::{BootstrapPlan, Uncertainty};
pub use validation::{FAMILY_LEVEL, Subject, Validation};
pub use value_at_risk::{Loss, ValueAtRisk};
