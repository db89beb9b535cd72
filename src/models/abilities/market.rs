//! The ability to be fitted to today's market.

use crate::models::dynamics::{GaussianFactor, GaussianPair};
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
    /// The model's parameters include today's factors, and a search over them all brings it close
    /// to a curve.
    Factors(&'a dyn FactorFit),
}

/// What a search needs of a model whose factors are fitted to a curve.
pub trait FactorFit: Sync {
    /// Gives the lowest and the highest value that a search may try, for each parameter. One
    /// without a range cannot be told from a curve, and must be given.
    fn ranges(&self) -> &'static [Option<[f64; 2]>];

    /// Lists values to start from, for a curve with these yields at its two ends.
    fn starting_values(&self, short_yield: f64, long_yield: f64) -> Vec<Vec<f64>>;

    /// Raises today's rate in the way that comes closest to shifting the whole curve.
    fn raise(&self, values: &mut [f64], by: f64);

    /// Names what `raise` moves.
    fn what_moves(&self) -> &'static str;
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

    /// Gives the places of its parameters, if the model is two correlated Gaussian factors.
    fn pair_layout(&self) -> Option<PairLayout> {
        None
    }
}

/// The places of the five parameters of two correlated factors, in a model's list.
#[derive(Clone, Copy, Debug)]
pub struct PairLayout {
    pub speeds: [usize; 2],
    pub volatilities: [usize; 2],
    pub correlation: usize,
}

impl PairLayout {
    pub fn read(self, values: &[f64]) -> GaussianPair {
        let factor = |k: usize| {
            GaussianFactor::reverting_to_zero(values[self.speeds[k]], values[self.volatilities[k]])
        };
        GaussianPair {
            factors: [factor(0), factor(1)],
            correlation: values[self.correlation],
        }
    }

    pub fn arrange(self, speeds: [f64; 2], volatilities: [f64; 2], correlation: f64) -> [f64; 5] {
        let mut values = [correlation; 5];
        for factor in 0..2 {
            values[self.speeds[factor]] = speeds[factor];
            values[self.volatilities[factor]] = volatilities[factor];
        }
        values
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
