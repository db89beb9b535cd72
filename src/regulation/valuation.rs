//! Present values of fixed cash flows, by segment, currency and shock.
//!
//! Nothing here is particular to one regulator. A regime supplies the shocked curves, and
//! aggregates the values on them by its own rule.

use super::shock::Shock;
use crate::rates::ZeroCurve;
use std::collections::BTreeMap;
use std::ops::Index;

/// The two sides of the balance sheet may be discounted on different curves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Assets,
    Liabilities,
}

impl Side {
    pub const ALL: [Self; 2] = [Self::Assets, Self::Liabilities];

    pub fn name(self) -> &'static str {
        match self {
            Self::Assets => "assets",
            Self::Liabilities => "liabilities",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Assets => "Assets",
            Self::Liabilities => "Liabilities",
        }
    }
}

/// This holds one value for each side of the balance sheet.
#[derive(Clone, Copy, Debug)]
pub struct BySide<T> {
    pub assets: T,
    pub liabilities: T,
}

impl<T> BySide<T> {
    /// Calls `value` in the order of `Side::ALL`, which a sheet's rows and columns rely on.
    pub fn from_fn(mut value: impl FnMut(Side) -> T) -> Self {
        Self {
            assets: value(Side::Assets),
            liabilities: value(Side::Liabilities),
        }
    }
}

impl<T> Index<Side> for BySide<T> {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        match side {
            Side::Assets => &self.assets,
            Side::Liabilities => &self.liabilities,
        }
    }
}

/// These amounts fall due `time` years from the valuation date. A negative liability is an inflow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CashFlow {
    pub time: f64,
    pub assets: f64,
    pub liabilities: f64,
}

impl CashFlow {
    pub fn amount(&self, side: Side) -> f64 {
        match side {
            Side::Assets => self.assets,
            Side::Liabilities => self.liabilities,
        }
    }
}

/// A currency is known by its position in the list of currencies, which lists of curves follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CurrencyId(pub usize);

/// A segment is a part of the business whose cash flows are all in one currency.
#[derive(Clone, Debug)]
pub struct Segment {
    pub currency: CurrencyId,
    pub flows: Vec<CashFlow>,
}

/// A regime supplies these for each currency.
pub trait ShockedCurves {
    fn discount_curves(&self, shock: Shock) -> BySide<ZeroCurve>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ValuationKey {
    /// This is the segment's position in the list that was valued.
    pub segment: usize,
    pub currency: CurrencyId,
    pub shock: Shock,
}

/// This is what one side's cash flows are worth on one curve.
#[derive(Clone, Copy, Debug, Default)]
pub struct Valuation {
    pub present_value: f64,
    /// Each payment's present value is weighted by its time, so that durations can be aggregated.
    time_weighted: f64,
}

impl Valuation {
    fn of(flows: &[CashFlow], side: Side, curve: &ZeroCurve) -> Self {
        let discounted = || flows.iter().map(|flow| (flow, curve.discount(flow.time)));
        Self {
            present_value: discounted()
                .map(|(flow, discount)| flow.amount(side) * discount)
                .sum(),
            time_weighted: discounted()
                .map(|(flow, discount)| flow.time * flow.amount(side) * discount)
                .sum(),
        }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            present_value: self.present_value + other.present_value,
            time_weighted: self.time_weighted + other.time_weighted,
        }
    }

    /// Returns Macaulay's duration, which is not finite where the cash flows are worth nothing.
    pub fn duration(self) -> f64 {
        self.time_weighted / self.present_value
    }
}

/// Every segment is valued under every shock, on the curves of its own currency.
#[derive(Clone, Debug)]
pub struct Valuations(BTreeMap<ValuationKey, BySide<Valuation>>);

impl Valuations {
    /// `curves` must have an entry for the currency of every segment.
    pub fn of(segments: &[Segment], curves: &[impl ShockedCurves]) -> Self {
        let mut valuations = BTreeMap::new();
        for shock in Shock::ALL {
            let by_currency: Vec<_> = curves
                .iter()
                .map(|curves| curves.discount_curves(shock))
                .collect();

            for (position, segment) in segments.iter().enumerate() {
                let key = ValuationKey {
                    segment: position,
                    currency: segment.currency,
                    shock,
                };
                let discounting = &by_currency[segment.currency.0];
                let value = |side| Valuation::of(&segment.flows, side, &discounting[side]);
                valuations.insert(key, BySide::from_fn(value));
            }
        }
        Self(valuations)
    }

    /// Adds up one side over the keys that are `selected`. No exchange rate is applied.
    pub fn total(&self, side: Side, selected: impl Fn(&ValuationKey) -> bool) -> Valuation {
        // A sum that started from 0.0 would turn a lone -0.0 into 0.0.
        self.0
            .iter()
            .filter(|(key, _)| selected(key))
            .map(|(_, valuation)| valuation[side])
            .reduce(Valuation::plus)
            .unwrap_or_default()
    }
}
