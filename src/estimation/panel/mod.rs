//! Fitting a model of several factors to a panel of yields.

mod fit;
mod likelihood;

pub use fit::PanelFit;
pub use likelihood::PanelLikelihood;
