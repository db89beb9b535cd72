//! Fitting to a history of the short rate: once with every safeguard, or quickly and many times.

mod moments;
mod no_fit;
mod ranking;
mod regression_refit;
mod sample;
mod search;
mod warm_start;

pub use no_fit::{FEWEST_RATES, NoFit, Suspect};
pub use ranking::{Exclusion, Ranked, Ranking};
pub use regression_refit::{Persistence, RegressionRefit, mean_step};
pub use sample::Sample;
pub use search::fit;
pub use warm_start::WarmStartRefit;
