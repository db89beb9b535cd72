//! Market quotes by maturity, and the zero curve that they imply.

use super::zero_curve::{SAME_TIME, ZeroCurve};
use crate::math::roots;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compounding {
    Annual,
    SemiAnnual,
    Quarterly,
    Monthly,
    Continuous,
}

impl Compounding {
    pub const ALL: [Self; 5] = [
        Self::Annual,
        Self::SemiAnnual,
        Self::Quarterly,
        Self::Monthly,
        Self::Continuous,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Annual => "annual",
            Self::SemiAnnual => "semi-annual",
            Self::Quarterly => "quarterly",
            Self::Monthly => "monthly",
            Self::Continuous => "continuous",
        }
    }

    pub fn per_year(self) -> Option<f64> {
        match self {
            Self::Annual => Some(1.0),
            Self::SemiAnnual => Some(2.0),
            Self::Quarterly => Some(4.0),
            Self::Monthly => Some(12.0),
            Self::Continuous => None,
        }
    }

    pub fn to_continuous(self, rate: f64) -> f64 {
        self.per_year()
            .map_or(rate, |times| times * libm::log1p(rate / times))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quoting {
    Zero(Compounding),
    /// Bonds or swaps worth par, with this many coupons a year.
    Par(u32),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Quote {
    pub maturity: f64,
    pub rate: f64,
    /// The quote's share in the last liquid forward rate of Solvency II.
    pub weight: Option<f64>,
    /// The volatility of the yield, which Black-Derman-Toy is fitted to.
    pub volatility: Option<f64>,
}

/// A maturity typed as 0.167 is meant as whole months, so no period is shorter than this, about
/// nine hours.
pub const SHORTEST_PERIOD: f64 = 0.001;

/// Lists the payment times from `start` to `end`, counted back from the end, each with the years
/// that it covers.
pub fn schedule(start: f64, end: f64, per_year: u32) -> Vec<(f64, f64)> {
    let period = 1.0 / f64::from(per_year);
    let count = ((end - start - SHORTEST_PERIOD) / period).ceil().max(1.0) as u32;
    let payment = |left: u32| {
        let time = end - f64::from(left) / f64::from(per_year);
        let is_stub = left + 1 == count && (time - start - period).abs() > SAME_TIME;
        (time, if is_stub { time - start } else { period })
    };
    (0..count).rev().map(payment).collect()
}

impl Quoting {
    pub fn description(self) -> String {
        match self {
            Self::Zero(compounding) => format!("zero rates, {} compounding", compounding.name()),
            Self::Par(1) => "par rates, 1 coupon a year".to_owned(),
            Self::Par(coupons) => format!("par rates, {coupons} coupons a year"),
        }
    }

    /// Returns the curve on which every quote is exact, or the index of the first quote that no
    /// forward rate explains. The maturities must ascend.
    pub fn curve(self, quotes: &[Quote]) -> Result<ZeroCurve, usize> {
        let mut curve = ZeroCurve::default();
        for (index, quote) in quotes.iter().enumerate() {
            match self.next_forward(&curve, quote) {
                Some(forward) if forward.is_finite() => {
                    curve = curve.extended(quote.maturity, forward)
                }
                _ => return Err(index),
            }
        }
        Ok(curve)
    }

    fn next_forward(self, curve: &ZeroCurve, quote: &Quote) -> Option<f64> {
        let start = curve.last_maturity();
        let per_year = match self {
            Self::Par(per_year) => per_year,
            Self::Zero(compounding) => {
                let integral = quote.maturity * compounding.to_continuous(quote.rate);
                return Some((integral - curve.integral(start)) / (quote.maturity - start));
            }
        };

        // The curve so far values the early coupons. The rest of par is owed by the later payments.
        let payments = schedule(0.0, quote.maturity, per_year);
        let (early, later) =
            payments.split_at(payments.partition_point(|(time, _)| *time <= start));
        let paid: f64 = early
            .iter()
            .map(|(time, years)| quote.rate * years * curve.discount(*time))
            .sum();
        let owed = (1.0 - paid) / curve.discount(start);

        let excess = |forward: f64| {
            let discount = |time: f64| libm::exp(-forward * (time - start));
            let coupons: f64 = later
                .iter()
                .map(|(time, years)| quote.rate * years * discount(*time))
                .sum();
            coupons + discount(quote.maturity) - owed
        };
        if owed > 0.0 {
            roots::crossing(excess, quote.rate, 0.002)
        } else {
            None
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn a_schedule_has_its_short_period_first() {
        assert_eq!(
            schedule(0.0, 1.25, 2),
            [(0.25, 0.25), (0.75, 0.5), (1.25, 0.5)]
        );
        assert_eq!(schedule(1.0, 3.0, 1), [(2.0, 1.0), (3.0, 1.0)]);
        assert_eq!(schedule(0.0, 0.25, 1), [(0.25, 0.25)]);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::with_cases(64)
        })]

        #[test]
        fn every_par_quote_is_worth_par(
            first in -0.01..0.1,
            slope in -0.0005..0.0005,
            per_year in 1..5u32,
        ) {
            let quote = |maturity: f64| Quote {
                maturity,
                rate: first + slope * maturity,
                ..Quote::default()
            };
            let quotes = [1.0 / 12.0, 0.5, 1.0, 1.5, 2.0, 7.0, 20.0].map(quote);
            let curve = Quoting::Par(per_year).curve(&quotes).unwrap();
            for Quote { maturity, rate, .. } in quotes {
                let coupons: f64 = schedule(0.0, maturity, per_year)
                    .iter()
                    .map(|(t, years)| rate * years * curve.discount(*t))
                    .sum();
                prop_assert!((coupons + curve.discount(maturity) - 1.0).abs() < 1e-13);
            }
        }
    }
}
