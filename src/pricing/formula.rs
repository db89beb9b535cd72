//! Closed forms.

use super::Claim;
use crate::math::roots;
use crate::models::Process;

/// `None` where the process has no closed form for the claim.
pub fn value(process: &dyn Process, claim: &Claim) -> Option<f64> {
    let Some(side) = claim.side else {
        return claim
            .payments
            .iter()
            .map(|payment| Some(payment.amount * process.discount(payment.time)?))
            .sum();
    };
    let strikes = match claim.payments[..] {
        [only] => vec![claim.strike / only.amount],
        _ => jamshidian(process, claim)?.1,
    };
    let option = |(payment, strike): (&super::Payment, f64)| {
        Some(payment.amount * process.zero_option(side, claim.expiry, payment.time, strike)?)
    };
    Some(
        claim
            .payments
            .iter()
            .zip(strikes)
            .map(option)
            .sum::<Option<f64>>()?
            .max(0.0),
    )
}

/// With one factor every bond falls as the state rises, so an option on several payments is one on each
/// (Jamshidian, 1989). Returns the state in which the payments are worth the strike, and each one's price there.
pub fn jamshidian(process: &dyn Process, claim: &Claim) -> Option<(f64, Vec<f64>)> {
    process.diffusion()?;
    let terms = || {
        claim
            .payments
            .iter()
            .map(|payment| payment.time - claim.expiry)
    };
    let yields = terms()
        .map(|term| process.future_yield(claim.expiry, term))
        .collect::<Option<Vec<_>>>()?;
    let prices = |state: f64| {
        terms()
            .zip(&yields)
            .map(move |(term, line)| libm::exp(-term * line.at([state, 0.0, 0.0])))
    };
    let worth = |state: f64| {
        prices(state)
            .zip(&claim.payments)
            .map(|(price, payment)| price * payment.amount)
            .sum::<f64>()
    };
    let state = roots::crossing(
        |state| worth(state) - claim.strike,
        process.start()[0],
        0.01,
    )?;
    Some((state, prices(state).collect()))
}
