//! Values from the term-structure equation.

use super::Claim;
use crate::models::{Fineness, Lattice, Process};

/// A lattice with every date of the claims. `None` for a model of several factors.
pub fn fitting(process: &dyn Process, claims: &[Claim]) -> Option<Lattice> {
    let dates = claims.iter().flat_map(|claim| {
        claim
            .payments
            .iter()
            .map(|payment| payment.time)
            .chain([claim.expiry])
    });
    let (mut dates, (state, link)): (Vec<f64>, _) = (dates.collect(), process.diffusion()?);
    dates.sort_by(f64::total_cmp);
    Some(Lattice::new(&state, link, &dates, Fineness::PRICES))
}

/// What the claim's payments are worth at its expiry, in each state.
pub fn underlying(lattice: &Lattice, claim: &Claim) -> Vec<f64> {
    let mut values = [vec![0.0; lattice.states.len()]];
    for (index, payment) in claim.payments.iter().enumerate().rev() {
        values[0]
            .iter_mut()
            .for_each(|value| *value += payment.amount);
        let before = index
            .checked_sub(1)
            .map_or(claim.expiry, |before| claim.payments[before].time);
        lattice.roll_back(
            &mut values,
            lattice.index(payment.time),
            lattice.index(before),
        );
    }
    std::mem::take(&mut values[0])
}

pub fn value(process: &dyn Process, claims: &[Claim]) -> Option<f64> {
    let lattice = fitting(process, claims)?;
    let mut total = [vec![0.0; lattice.states.len()]];
    for (index, claim) in claims.iter().enumerate().rev() {
        let payoffs = payoffs(&lattice, claim);
        total[0]
            .iter_mut()
            .zip(payoffs)
            .for_each(|(total, payoff)| *total += payoff);
        let before = index
            .checked_sub(1)
            .map_or(0.0, |before| claims[before].expiry);
        lattice.roll_back(
            &mut total,
            lattice.index(claim.expiry),
            lattice.index(before),
        );
    }
    let value = total[0][lattice.origin];
    // Rounding can leave a worthless option a hair below 0.
    Some(if claims[0].side.is_some() && value < 0.0 {
        0.0
    } else {
        value
    })
}

/// The kink is averaged over the cell that holds it. Otherwise the error would jump about with the strike.
fn payoffs(lattice: &Lattice, claim: &Claim) -> Vec<f64> {
    let values = underlying(lattice, claim);
    let Some(side) = claim.side else {
        return values;
    };
    let payoff = |state: usize| {
        let gain = side.sign() * (values[state] - claim.strike);
        let neighbours = values
            .get(state.wrapping_sub(1))
            .zip(values.get(state + 1))
            .filter(|_| claim.expiry > 0.0);
        let half_cell = neighbours.map_or(0.0, |(below, above)| (above - below).abs() / 4.0);
        if gain.abs() < half_cell {
            (gain + half_cell).powi(2) / (4.0 * half_cell)
        } else if gain < 0.0 {
            0.0
        } else {
            gain
        }
    };
    (0..values.len()).map(payoff).collect()
}
