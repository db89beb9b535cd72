//! Bachelier's formula, by which markets turn a normal volatility into the price of a cap or a
//! swaption.

use super::instrument::{Claim, Instrument};
use crate::math::roots;
use crate::math::special::{normal_cdf, normal_density};
use crate::rates::ZeroCurve;

/// A swaption, or one caplet of a cap.
struct RateOption {
    expiry: f64,
    annuity: f64,
    forward: f64,
}

impl RateOption {
    fn of(claim: &Claim, curve: &ZeroCurve) -> Self {
        let payments = claim.payments.iter();
        let annuity: f64 = payments
            .map(|payment| payment.accrual * curve.discount(payment.time))
            .sum();
        let end = claim.payments[claim.payments.len() - 1].time;
        let forward = (curve.discount(claim.expiry) - curve.discount(end)) / annuity;
        Self {
            expiry: claim.expiry,
            annuity,
            forward,
        }
    }
}

pub struct Bachelier {
    /// One volatility serves all of these.
    options: Vec<RateOption>,
    strike: f64,
    /// The sign is 1 where the holder pays the fixed rate, and −1 otherwise.
    sign: f64,
    notional: f64,
}

impl Bachelier {
    pub fn of(instrument: &Instrument, curve: &ZeroCurve) -> Self {
        let claims = instrument.claims();
        Self {
            options: claims
                .iter()
                .map(|claim| RateOption::of(claim, curve))
                .collect(),
            strike: instrument.strike,
            sign: -instrument.kind.side().sign(),
            notional: instrument.notional,
        }
    }

    /// Gives the forward swap rate over the whole term.
    pub fn at_the_money(&self) -> f64 {
        self.total(|option| option.annuity * option.forward) / self.total(|option| option.annuity)
    }

    pub fn price(&self, volatility: f64) -> f64 {
        let value = |option: &RateOption| {
            let gain = self.sign * (option.forward - self.strike);
            let sd = volatility * option.expiry.sqrt();
            let expected_payoff = if sd > 0.0 {
                gain * normal_cdf(gain / sd) + sd * normal_density(gain / sd)
            } else {
                gain.max(0.0)
            };
            option.annuity * expected_payoff
        };
        self.notional * self.total(value)
    }

    /// Finds the volatility of a price. There is none at or below the intrinsic value, or beyond a
    /// volatility of 100%.
    pub fn implied(&self, price: f64) -> Option<f64> {
        let excess = |volatility: f64| (self.price(volatility) - price) / self.notional;
        (excess(0.0) < 0.0 && excess(1.0) > 0.0).then(|| roots::between(excess, 0.0, 1.0))
    }

    fn total(&self, term: impl Fn(&RateOption) -> f64) -> f64 {
        self.options.iter().map(term).sum()
    }
}
