//! The ability to be fitted to a history of the short rate.

use crate::models::dynamics::Scheme;
use crate::models::likelihood::Likelihood;
use crate::models::parameter::ReversionLayout;
use crate::rates::History;

/// A model that contains another as a special case.
#[derive(Clone, Copy, Debug)]
pub struct WiderModel {
    pub name: &'static str,
    /// The special case lies on the edge of the wider model's parameters, which changes the
    /// likelihood-ratio test between them.
    pub on_boundary: bool,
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

    /// Lists the models that a ranking tests this one against.
    fn nested_in(&self) -> &'static [WiderModel] {
        &[]
    }
}
