//! One currency's base, up and down curves under one regime.

use super::construction::{ConstructedRates, Construction};
use super::inputs::{Adjustment, Assumptions, Published, Source};
use super::obstacle::Obstacle;
use super::regime::Regime;
use super::spot_rates::{maturities, round_as_published};
use super::{rules_2015, rules_2027};
use crate::rates::ZeroCurve;
use crate::regulation::shock::{ByShock, Shock};
use crate::regulation::valuation::{BySide, ShockedCurves};
use std::ops::Range;

/// A spot rate outside this range comes from bad quotes or a wrong unit.
const PLAUSIBLE_RATES: Range<f64> = -0.5..10.0;

#[derive(Clone, Debug)]
pub struct Curves {
    pub construction: Construction,
    /// These rates are for the years 1 to 150, without the volatility adjustment.
    pub spots: ByShock<Vec<f64>>,
    /// The volatility adjustment adds this to each year's rate, under every shock. The list is
    /// empty without an adjustment.
    pub va_spread: Vec<f64>,
}

impl Curves {
    pub fn build(
        source: Source,
        assumptions: &Assumptions,
        regime: Regime,
    ) -> Result<Self, Obstacle> {
        let va = match assumptions.va {
            Adjustment::Published => source
                .published
                .and_then(Published::va_with_curve)
                .ok_or(Obstacle::NoPublishedVa)?,
            Adjustment::Of(va) => va,
        };

        let is_finished = source.is_finished(assumptions);
        let rates = match regime {
            Regime::Of2015 if is_finished => rules_2015::from_finished_curve(source, va)?,
            Regime::Of2015 => rules_2015::from_quotes(source, assumptions, va)?,
            Regime::Of2027 if is_finished => return Err(Obstacle::Finished),
            Regime::Of2027 => rules_2027::from_quotes(source, assumptions, va)?,
        };
        Self::if_plausible(rates)
    }

    fn if_plausible(rates: ConstructedRates) -> Result<Self, Obstacle> {
        let spots = rates.spots.each_ref().into_iter().flatten();
        let is_plausible = spots
            .chain(&rates.base_with_va)
            .all(|rate| PLAUSIBLE_RATES.contains(rate));
        if !is_plausible {
            return Err(Obstacle::NoCurve);
        }

        let va_spread = std::iter::zip(&rates.base_with_va, &rates.spots.base)
            .map(|(with, without)| round_as_published(with - without))
            .collect();
        Ok(Self {
            construction: rates.construction,
            spots: rates.spots,
            va_spread,
        })
    }

    pub fn has_va(&self) -> bool {
        !self.va_spread.is_empty()
    }

    /// Returns the spot rates that discount the liabilities.
    pub fn with_va(&self, shock: Shock) -> Vec<f64> {
        let spreads = self.va_spread.iter().chain(std::iter::repeat(&0.0));
        self.spots[shock]
            .iter()
            .zip(spreads)
            .map(|(rate, spread)| round_as_published(rate + spread))
            .collect()
    }

    /// The volatility adjustment discounts the liabilities only.
    pub fn discount_curves(&self, shock: Shock) -> BySide<ZeroCurve> {
        let through = |spots: &[f64]| {
            let continuous = spots.iter().map(|rate| libm::log1p(*rate));
            ZeroCurve::through(maturities().zip(continuous))
        };
        BySide {
            assets: through(&self.spots[shock]),
            liabilities: through(&self.with_va(shock)),
        }
    }
}

impl ShockedCurves for Curves {
    fn discount_curves(&self, shock: Shock) -> BySide<ZeroCurve> {
        Curves::discount_curves(self, shock)
    }
}
