//! One regime applied to every currency and every segment.

use super::curves::Curves;
use super::inputs::{Assumptions, Source};
use super::obstacle::Obstacle;
use super::regime::Regime;
use super::requirement::Requirement;
use crate::regulation::valuation::{CurrencyId, Segment, Valuations};

pub struct Assessment {
    pub regime: Regime,
    /// The list has an entry for each currency, in the order of the currencies.
    pub curves: Vec<Curves>,
    /// There is no requirement without a segment.
    pub requirement: Option<Requirement>,
}

/// A regime cannot be assessed if the curves of any one currency cannot be built.
#[derive(Clone, Debug, PartialEq)]
pub struct Unavailable {
    pub regime: Regime,
    pub currency: CurrencyId,
    pub obstacle: Obstacle,
}

impl Assessment {
    /// Builds each currency's curves, and values each segment on those of its currency.
    pub fn of<'a>(
        regime: Regime,
        currencies: impl IntoIterator<Item = (Source<'a>, Assumptions)>,
        segments: &[Segment],
    ) -> Result<Self, Unavailable> {
        let mut curves = Vec::new();
        for (position, (source, assumptions)) in currencies.into_iter().enumerate() {
            let unavailable = |obstacle| Unavailable {
                regime,
                currency: CurrencyId(position),
                obstacle,
            };
            curves.push(Curves::build(source, &assumptions, regime).map_err(unavailable)?);
        }

        let requirement = (!segments.is_empty()).then(|| Requirement {
            valuations: Valuations::of(segments, &curves),
        });
        Ok(Self {
            regime,
            curves,
            requirement,
        })
    }

    /// Output that has room for only one currency takes its curves from here.
    pub fn sole_currency_curves(&self) -> &Curves {
        assert_eq!(self.curves.len(), 1, "this output shows one currency");
        &self.curves[0]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rates::{Compounding, Quote, Quoting};
    use crate::regulation::shock::Shock;
    use crate::regulation::solvency2::inputs::Adjustment;
    use crate::regulation::valuation::{CashFlow, Side};

    fn flat(rate: f64, last_maturity: f64) -> [Quote; 2] {
        [1.0, last_maturity].map(|maturity| Quote {
            maturity,
            rate,
            ..Quote::default()
        })
    }

    fn currency(quotes: &[Quote]) -> (Source<'_>, Assumptions) {
        let source = Source {
            quoting: Quoting::Zero(Compounding::Annual),
            quotes,
            published: None,
        };
        let assumptions = Assumptions {
            ufr: None,
            cra: 0.0,
            va: Adjustment::Of(0.0),
            last_liquid_point: 20.0,
            first_smoothing_point: 20.0,
            speed: 0.11,
        };
        (source, assumptions)
    }

    fn segment(currency: usize, time: f64, assets: f64, liabilities: f64) -> Segment {
        Segment {
            currency: CurrencyId(currency),
            flows: vec![CashFlow {
                time,
                assets,
                liabilities,
            }],
        }
    }

    fn assert_near(actual: f64, expected: f64) {
        assert!((actual - expected).abs() < 1e-10, "{actual} != {expected}");
    }

    #[test]
    fn each_segment_is_valued_on_the_curves_of_its_currency() {
        let low = flat(0.02, 150.0);
        let high = flat(0.04, 150.0);
        let segments = [segment(1, 1.0, 100.0, 0.0), segment(0, 10.0, 30.0, 80.0)];

        let currencies = [currency(&low), currency(&high)];
        let assessment = Assessment::of(Regime::Of2015, currencies, &segments).unwrap();
        let requirement = assessment.requirement.unwrap();

        // Articles 166 and 167 move the rate at 1 year by +70% and -75%, and at 10 years by +42%
        // and -31%. A rise is at least one percentage point.
        let short = |rate: f64| 100.0 / (1.0 + rate);
        let long = |rate: f64| (1.0 + rate).powi(-10);
        let base = short(0.04) - 50.0 * long(0.02);
        let up = short(0.068) - 50.0 * long(0.03);
        let down = short(0.01) - 50.0 * long(0.0138);
        assert_near(requirement.loss(Shock::Up), base - up);
        assert_near(requirement.loss(Shock::Down), base - down);

        let assets = short(0.04) + 30.0 * long(0.02);
        let duration = (short(0.04) + 300.0 * long(0.02)) / assets;
        assert_near(requirement.value(Side::Assets, Shock::Base), assets);
        assert_near(requirement.duration(Side::Assets), duration);

        let first_segment = requirement.valuations.total(Side::Assets, |key| {
            key.segment == 0 && key.currency == CurrencyId(1) && key.shock == Shock::Up
        });
        assert_near(first_segment.present_value, short(0.068));
    }

    #[test]
    fn an_obstacle_names_its_currency() {
        let finished = flat(0.02, 150.0);
        let unfinished = flat(0.04, 20.0);

        let currencies = [currency(&finished), currency(&unfinished)];
        let expected = Unavailable {
            regime: Regime::Of2015,
            currency: CurrencyId(1),
            obstacle: Obstacle::NoUfr,
        };
        let assessment = Assessment::of(Regime::Of2015, currencies, &[]);
        assert_eq!(assessment.err(), Some(expected));
    }

    #[test]
    fn the_total_of_one_segment_keeps_the_sign_of_zero() {
        let quotes = flat(0.02, 150.0);
        let segments = [segment(0, 1.0, -0.0, 1.0)];

        let assessment = Assessment::of(Regime::Of2015, [currency(&quotes)], &segments).unwrap();
        let requirement = assessment.requirement.unwrap();
        let assets = requirement.value(Side::Assets, Shock::Base);
        assert_eq!(assets.to_bits(), (-0.0_f64).to_bits());
    }
}
