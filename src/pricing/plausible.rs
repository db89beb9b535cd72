//! The range outside which a rate is absurd. Such a figure is shown in words and never drawn.

use crate::math::stats;

#[derive(Clone, Copy, Debug)]
pub struct Plausible {
    pub floor: f64,
    pub ceiling: f64,
}

impl Plausible {
    /// A rate may fall this far below zero, or below the lowest rate seen.
    pub const BELOW: f64 = 0.25;
    /// A rate may rise this far above twice the highest rate seen.
    pub const ABOVE: f64 = 1.0;

    pub fn around(r0: f64, history: &[f64]) -> Self {
        Self {
            floor: stats::min(history).min(r0).min(0.0) - Self::BELOW,
            ceiling: 2.0 * stats::max(history).max(r0).max(0.0) + Self::ABOVE,
        }
    }

    pub fn contains(&self, rate: f64) -> bool {
        (self.floor..=self.ceiling).contains(&rate)
    }
}
