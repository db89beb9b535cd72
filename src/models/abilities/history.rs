//! The ability to be fitted to a history of the short rate.

use crate::models::dynamics::Scheme;
use crate::models::likelihood::Likelihood;
use crate::models::parameter::{DriftLayout, ReversionLayout};
use crate::rates::History;

/// A model that contains another as a special case.
#[derive(Clone, Copy, Debug)]
pub struct WiderModel {
    pub name: &'static str,
    /// The special case lies on the edge of the wider model's parameters, which changes the
    /// likelihood-ratio test between them.
    pub on_boundary: bool,
}

/// The form of a model's drift, which decides how the error in its estimate is allowed for.
#[derive(Clone, Copy, Debug)]
pub enum DriftShape {
    /// The drift is speed·(level − r). The estimate of the speed is biased, and far from normal.
    Reverting(DriftLayout),
    /// The drift has one parameter, whose estimate is close to normal and unbiased.
    Steady,
    /// Nothing is known of the estimates, so there is no prediction range.
    Other,
}

pub trait HistoryEstimator: Sync {
    /// Gives the likelihood of a history. `scheme` is `Exact` only if `has_exact_likelihood`.
    fn likelihood<'a>(&self, history: History<'a>, scheme: Scheme) -> Box<dyn Likelihood + 'a>;

    /// Says whether the density of a step is known. Every model has Euler's approximation to it.
    fn has_exact_likelihood(&self) -> bool {
        false
    }

    /// Locates the three parameters of a model whose drift is linear and whose volatility is
    /// constant. Its likelihood is a regression's, which allows least squares, refits from a few
    /// sums, and the residual and grid bootstraps.
    fn regression(&self) -> Option<ReversionLayout> {
        None
    }

    fn drift_shape(&self) -> DriftShape {
        match self.regression() {
            Some(layout) => DriftShape::Reverting(layout.drift()),
            None => DriftShape::Other,
        }
    }

    /// Lists the parameters whose intervals `benches/intervals.py` has shown to cover what they
    /// claim. No other gets an interval on a summary.
    fn measured_intervals(&self) -> &'static [usize] {
        match self.regression() {
            Some(_) => &[0, 1, 2],
            None => &[],
        }
    }

    /// Says whether the drift is linear and the volatility a power of the rate, as the moments of
    /// Chan, Karolyi, Longstaff and Sanders assume.
    fn suits_gmm(&self) -> bool {
        false
    }

    /// Says whether the variance of a step is linear in the rate, and known exactly.
    fn suits_martingale_functions(&self) -> bool {
        false
    }

    /// Lists the models that a ranking tests this one against.
    fn nested_in(&self) -> &'static [WiderModel] {
        &[]
    }
}
