//! The ways in which a curve is made, and the rates that each of them yields.

use super::extrapolation::Extrapolation;
use super::smith_wilson::SmithWilson;
use crate::regulation::shock::ByShock;

#[derive(Clone, Debug)]
pub enum Construction {
    /// The curve was read as it stands.
    Finished,
    /// The curve was fitted to quotes under the 2015 rules.
    SmithWilson(SmithWilson),
    /// The curve was bootstrapped and extrapolated under the 2027 rules.
    Extrapolated(Extrapolation),
}

impl Construction {
    pub fn is_finished(&self) -> bool {
        matches!(self, Self::Finished)
    }

    pub fn smith_wilson(&self) -> Option<&SmithWilson> {
        match self {
            Self::SmithWilson(curve) => Some(curve),
            _ => None,
        }
    }

    pub fn extrapolation(&self) -> Option<&Extrapolation> {
        match self {
            Self::Extrapolated(method) => Some(method),
            _ => None,
        }
    }
}

/// A regime's rules yield these rates, which are not yet checked for plausibility.
pub struct ConstructedRates {
    pub construction: Construction,
    pub spots: ByShock<Vec<f64>>,
    /// The list is empty without a volatility adjustment.
    pub base_with_va: Vec<f64>,
}
