//! The ability to be fitted to today's market.

use crate::models::lattice::Tree;
use crate::models::parameter::ReversionLayout;
use crate::models::process::Parameters;
use crate::rates::ZeroCurve;

#[derive(Clone, Copy)]
pub enum MarketCalibrator<'a> {
    /// The model's three parameters can bring it close to a curve. Its yields must have a closed
    /// form that is linear in the level and in today's rate.
    Approximate(ReversionLayout),
    /// The model takes its drift from a curve, which it reprices exactly and cannot do without.
    /// Its parameters can be calibrated to option quotes.
    Exact(&'a dyn ExactFit),
}

/// What a model that reprices the curve may offer besides.
pub trait ExactFit: Sync {
    /// Builds the textbook tree of `steps` steps, each of `years` at most.
    fn tree(&self, _parameters: &Parameters, _years: f64, _steps: usize) -> Option<Tree> {
        None
    }

    fn yield_volatility_fit(&self) -> Option<&dyn YieldVolatilityFit> {
        None
    }
}

/// The ability to take the short rate's volatility from the volatilities of yields.
pub trait YieldVolatilityFit: Sync {
    /// Sets the values and the volatility shape of `parameters`.
    ///
    /// `volatilities` has at least one pair of a maturity and its yield's volatility. The error is
    /// the first maturity that no positive volatility of the short rate explains.
    fn calibrate(
        &self,
        parameters: &mut Parameters,
        curve: &ZeroCurve,
        volatilities: &[(f64, f64)],
    ) -> Result<(), f64>;
}
