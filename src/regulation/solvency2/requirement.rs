//! The standard formula's aggregation of the values on each curve into a capital requirement.

use crate::regulation::shock::Shock;
use crate::regulation::valuation::{Side, Valuation, Valuations};

/// Every figure is a total over all segments. Currencies are netted as they stand, so their
/// amounts must be in one unit.
#[derive(Clone, Debug)]
pub struct Requirement {
    pub valuations: Valuations,
}

impl Requirement {
    fn total(&self, side: Side, shock: Shock) -> Valuation {
        self.valuations.total(side, |key| key.shock == shock)
    }

    pub fn value(&self, side: Side, shock: Shock) -> f64 {
        self.total(side, shock).present_value
    }

    /// Returns Macaulay's duration on the base curve. It is not finite for a value of 0.
    pub fn duration(&self, side: Side) -> f64 {
        self.total(side, Shock::Base).duration()
    }

    pub fn net_value(&self, shock: Shock) -> f64 {
        self.value(Side::Assets, shock) - self.value(Side::Liabilities, shock)
    }

    pub fn loss(&self, shock: Shock) -> f64 {
        self.net_value(Shock::Base) - self.net_value(shock)
    }

    /// The solvency capital requirement is the larger loss, and at least 0.
    pub fn scr(&self) -> f64 {
        self.loss(Shock::Up).max(self.loss(Shock::Down)).max(0.0)
    }

    /// Names the shock that sets the requirement, or "none" if neither causes a loss.
    pub fn binding(&self) -> &'static str {
        if self.scr() == 0.0 {
            "none"
        } else if self.loss(Shock::Up) >= self.loss(Shock::Down) {
            Shock::Up.name()
        } else {
            Shock::Down.name()
        }
    }
}
