//! Bachelier's formula, by which markets turn a normal volatility into the price of a cap or a swaption.

use super::Instrument;
use crate::math::roots;
use crate::math::special::{normal_cdf, normal_density};
use crate::rates::ZeroCurve;

pub struct Bachelier {
    /// The expiry, annuity and forward rate of each option. One volatility serves them all.
    options: Vec<[f64; 3]>,
    strike: f64,
    /// 1 where the holder pays the fixed rate.
    sign: f64,
    notional: f64,
}

impl Bachelier {
    pub fn of(instrument: &Instrument, curve: &ZeroCurve) -> Self {
        let option = |claim: super::Claim| {
            let annuity: f64 = claim
                .payments
                .iter()
                .map(|payment| payment.accrual * curve.discount(payment.time))
                .sum();
            let end = claim.payments[claim.payments.len() - 1].time;
            [
                claim.expiry,
                annuity,
                (curve.discount(claim.expiry) - curve.discount(end)) / annuity,
            ]
        };
        let (options, sign) = (
            instrument.claims().into_iter().map(option).collect(),
            -instrument.kind.side().sign(),
        );
        Self {
            options,
            strike: instrument.strike,
            sign,
            notional: instrument.notional,
        }
    }

    /// The forward swap rate over the whole term.
    pub fn at_the_money(&self) -> f64 {
        let total = |term: fn(f64, f64) -> f64| {
            self.options
                .iter()
                .map(|[_, annuity, rate]| term(*annuity, *rate))
                .sum::<f64>()
        };
        total(|annuity, rate| annuity * rate) / total(|annuity, _| annuity)
    }

    pub fn price(&self, volatility: f64) -> f64 {
        let option = |[expiry, annuity, forward]: &[f64; 3]| {
            let (gain, sd) = (
                self.sign * (forward - self.strike),
                volatility * expiry.sqrt(),
            );
            annuity
                * if sd > 0.0 {
                    gain * normal_cdf(gain / sd) + sd * normal_density(gain / sd)
                } else {
                    gain.max(0.0)
                }
        };
        self.notional * self.options.iter().map(option).sum::<f64>()
    }

    /// `None` for a price at or below the intrinsic value, or beyond a volatility of 100%.
    pub fn implied(&self, price: f64) -> Option<f64> {
        let excess = |volatility: f64| (self.price(volatility) - price) / self.notional;
        (excess(0.0) < 0.0 && excess(1.0) > 0.0).then(|| roots::between(excess, 0.0, 1.0))
    }
}
