//! Fitting to today's market: its curve, and the quotes of its options.

mod curve_fit;
mod curve_search;
mod factor_search;
mod options;
mod pair_fit;
mod quote;
mod quoted_curve;
mod smooth_curve;

pub use curve_fit::CurveFit;
pub use curve_search::SPEEDS;
pub use options::{Repriced, Repricing};
pub use quote::OptionQuote;
pub use quoted_curve::Market;
pub use smooth_curve::{SmoothCurve, SmoothForm};
