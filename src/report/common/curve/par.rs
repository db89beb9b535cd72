//! The live formulas that find the forward rate at which a par quote is worth 1.

use crate::rates::{SAME_TIME, schedule};
use crate::xlsx::functions::{added, exp, sumproduct};
use crate::xlsx::{Cell, Expr, Kind, Range, Row};

/// Newton's method starts from ratebook's own answer, so a few steps follow any edit that keeps the
/// rates at a market's scale.
const NEWTON_STEPS: usize = 3;

pub const PAR_HEADERS: [&str; 2 + NEWTON_STEPS] = [
    "Earlier coupons, per unit",
    "Trial forward",
    "Newton 1",
    "Newton 2",
    "Newton 3",
];

/// The cells of the period from one quoted maturity to the next.
pub struct Period {
    pub start: Cell,
    pub maturity: Cell,
    pub forward: Cell,
    pub intercept: Cell,
    pub zero: Cell,
    pub discount: Cell,
}

/// A par quote, whose last period runs from `start` to `maturity`.
pub struct ParQuote<'a> {
    pub rate: &'a Cell,
    pub start: &'a Cell,
    pub maturity: &'a Cell,
    pub coupons_a_year: u32,
    /// The whole numbers from 0, which count coupons back from the maturity.
    pub counts: &'a Range,
}

/// What is known of the curve up to the start of a quote's last period.
pub struct CurveSoFar<'a> {
    pub periods: &'a [Period],
    /// The integral of the forward rate over those periods.
    pub integral: &'a Expr,
    /// The value of the previous quote's coupons, for each unit of its rate.
    pub annuity: Option<Expr>,
}

pub struct Solution {
    pub forward: Cell,
    /// The value of this quote's coupons, for each unit of its rate.
    pub annuity: Expr,
}

/// Writes the cells of `PAR_HEADERS`, starting the search from the forward rate `trial`.
pub fn solve(row: &mut Row, quote: &ParQuote, curve: CurveSoFar, trial: f64) -> Solution {
    let coupons = Coupons::of(quote);
    let earlier = match curve.annuity {
        Some(annuity) if coupons.fill_last_period() => annuity,
        _ => coupons.value_in(curve.periods),
    };
    let earlier = row.formula(earlier, Kind::Factor);

    // The payments of the last period must be worth this much at its start.
    let target = (1.0 - quote.rate * &earlier) * exp(curve.integral);
    let discount = |forward: &Cell, times: &Expr| exp(-forward * (times - quote.start));
    let payments = |weight: &dyn Fn(&Expr) -> Expr| {
        quote.rate * coupons.sum_over_last_period(weight) + weight(&quote.maturity.into())
    };

    let mut forward = row.engine(trial, Kind::Rate);
    for _ in 0..NEWTON_STEPS {
        let value = payments(&|times| discount(&forward, times));
        // The value falls this fast as the forward rate rises.
        let slope = payments(&|times| (times - quote.start) * discount(&forward, times));
        forward = row.formula(&forward + (value - &target) / slope, Kind::Rate);
    }

    let last_coupons = coupons.sum_over_last_period(&|times| discount(&forward, times));
    Solution {
        annuity: earlier + exp(-curve.integral) * last_coupons,
        forward,
    }
}

/// The coupons of a quote. The first may be short, and all the others are whole.
struct Coupons<'a> {
    quote: &'a ParQuote<'a>,
    per_year: f64,
    times: Vec<f64>,
    /// The formula of the first coupon's time, which is also its length in years.
    first_time: Expr,
}

impl<'a> Coupons<'a> {
    fn of(quote: &'a ParQuote<'a>) -> Self {
        let per_year = f64::from(quote.coupons_a_year);
        let payments = schedule(0.0, quote.maturity.number(), quote.coupons_a_year);
        let times: Vec<f64> = payments.iter().map(|(time, _)| *time).collect();
        let first_time = quote.maturity - (times.len() - 1) as f64 / Expr::from(per_year);
        Self {
            quote,
            per_year,
            times,
            first_time,
        }
    }

    /// If whole coupons fill the last period, the earlier ones fall on the previous quote's dates.
    fn fill_last_period(&self) -> bool {
        let count = (self.quote.maturity.number() - self.quote.start.number()) * self.per_year;
        (count - count.round()).abs() < SAME_TIME
    }

    /// Returns the value, for each unit of the rate, of the coupons that fall in these periods.
    fn value_in(&self, periods: &[Period]) -> Expr {
        let mut terms = Vec::new();
        for period in periods {
            let discount = |times: &Expr| exp(-&period.intercept - &period.forward * times);
            let from = period.start.number();
            let to = period.maturity.number();
            terms.extend(self.sum_of_whole(from, to, &discount));
            if from < self.times[0] && self.times[0] <= to {
                terms.push(&self.first_time * discount(&self.first_time));
            }
        }
        added(terms)
    }

    /// Returns the sum of each coupon's length times a weight that depends on its time.
    fn sum_over_last_period(&self, weight: &dyn Fn(&Expr) -> Expr) -> Expr {
        let from = self.quote.start.number();
        let whole = self.sum_of_whole(from, self.quote.maturity.number(), weight);
        let first = (self.times[0] > from).then(|| &self.first_time * weight(&self.first_time));
        added(whole.into_iter().chain(first))
    }

    /// Returns that sum over the whole coupons after `from` and up to `to`, if there are any.
    fn sum_of_whole(&self, from: f64, to: f64, weight: &dyn Fn(&Expr) -> Expr) -> Option<Expr> {
        let count_after = |time: f64| self.times[1..].iter().filter(|paid| **paid > time).count();
        let counted_back = count_after(to)..count_after(from);
        if counted_back.is_empty() {
            return None;
        }
        let times = self.quote.maturity - &self.quote.counts.part(counted_back) / self.per_year;
        Some(sumproduct(weight(&times)) / self.per_year)
    }
}
