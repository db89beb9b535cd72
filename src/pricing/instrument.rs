//! Instruments, and the payments and options that they come down to.

use crate::models::Side;
use crate::rates::{SHORTEST_PERIOD, schedule};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InstrumentType {
    Zero,
    Bond,
    ZeroCall,
    ZeroPut,
    BondCall,
    BondPut,
    Cap,
    Floor,
    PayerSwaption,
    ReceiverSwaption,
}

use InstrumentType::*;

impl InstrumentType {
    pub const ALL: [(Self, &str); 10] = [
        (Zero, "zero"),
        (Bond, "bond"),
        (ZeroCall, "zero-call"),
        (ZeroPut, "zero-put"),
        (BondCall, "bond-call"),
        (BondPut, "bond-put"),
        (Cap, "cap"),
        (Floor, "floor"),
        (PayerSwaption, "payer-swaption"),
        (ReceiverSwaption, "receiver-swaption"),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn is_option(self) -> bool {
        !matches!(self, Zero | Bond)
    }

    pub fn has_coupon(self) -> bool {
        matches!(self, Bond | BondCall | BondPut)
    }

    /// Its strike is a rate, and not a price.
    pub fn is_on_a_rate(self) -> bool {
        matches!(self, Cap | Floor | PayerSwaption | ReceiverSwaption)
    }

    /// As an option on a bond: paying a fixed rate is selling one.
    pub fn side(self) -> Side {
        if matches!(self, ZeroPut | BondPut | Cap | PayerSwaption) {
            Side::Put
        } else {
            Side::Call
        }
    }
}

/// Times are years from today. A field that its type does not use is 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Instrument {
    pub id: String,
    pub kind: InstrumentType,
    pub maturity: f64,
    /// For a cap or a floor, the first fixing.
    pub expiry: f64,
    pub coupon: f64,
    pub frequency: u32,
    pub strike: f64,
    pub notional: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Payment {
    pub time: f64,
    /// The years of interest that it pays.
    pub accrual: f64,
    pub principal: f64,
    /// For a notional of 1.
    pub amount: f64,
}

/// Payments that are certain, or the right to buy or sell them for `strike` at `expiry`.
#[derive(Clone, Debug, PartialEq)]
pub struct Claim {
    pub side: Option<Side>,
    pub expiry: f64,
    pub strike: f64,
    pub payments: Vec<Payment>,
}

impl Instrument {
    /// By rising expiry. A cap or a floor has one for each period, and the rest have one.
    pub fn claims(&self) -> Vec<Claim> {
        let on_a_rate = self.kind.is_on_a_rate();
        let claim = |expiry: f64, periods: &[(f64, f64)]| {
            let payment = |&(time, accrual): &(f64, f64)| {
                let principal = f64::from(time == periods[periods.len() - 1].0);
                let rate = if on_a_rate { self.strike } else { self.coupon };
                Payment {
                    time,
                    accrual,
                    principal,
                    amount: principal + rate * accrual,
                }
            };
            Claim {
                side: self.kind.is_option().then_some(self.kind.side()),
                expiry,
                strike: if on_a_rate { 1.0 } else { self.strike },
                payments: periods.iter().map(payment).collect(),
            }
        };
        let periods = || schedule(self.expiry, self.maturity, self.frequency);
        match self.kind {
            Zero | ZeroCall | ZeroPut => vec![claim(self.expiry, &[(self.maturity, 0.0)])],
            // A bond pays whole coupons, so its price includes accrued interest.
            Bond | BondCall | BondPut => {
                let whole = |(time, _): (f64, f64)| (time, 1.0 / f64::from(self.frequency));
                vec![claim(
                    self.expiry,
                    &periods().into_iter().map(whole).collect::<Vec<_>>(),
                )]
            }
            PayerSwaption | ReceiverSwaption => vec![claim(self.expiry, &periods())],
            Cap | Floor => {
                let periods = periods();
                let fixings = [self.expiry]
                    .into_iter()
                    .chain(periods.iter().map(|(end, _)| *end));
                fixings
                    .zip(&periods)
                    .map(|(fixing, period)| claim(fixing, &[*period]))
                    .collect()
            }
        }
    }

    /// Where a cap starts when its expiry is left out: its first period is already fixed, so markets leave it out.
    pub fn usual_first_fixing(maturity: f64, frequency: u32) -> Option<f64> {
        Some(schedule(0.0, maturity, frequency)[0].0)
            .filter(|fixing| *fixing < maturity - SHORTEST_PERIOD)
    }
}
