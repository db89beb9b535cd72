//! Values as mean deflated payoffs, with their standard errors. One set of paths serves every instrument.

use super::{Claim, lattice};
use crate::math::generator::interpolate;
use crate::math::simd::LANES;
use crate::models::{Affine, Factors, Process};
use crate::progress::Progress;
use crate::rates::SAME_TIME;
use crate::simulation::{Draws, Estimate, Simulation, TimeGrid};
use rayon::prelude::*;
use std::sync::Arc;

/// Fixed, so that sums do not depend on the number of threads.
const BLOCKS_PER_TASK: usize = 8;
const TASKS_AT_A_TIME: usize = 64;

/// What payments are worth on the day of an event, given the state.
enum Worth {
    Cash(f64),
    /// The amount, the term and the yield of each.
    Affine(Vec<(f64, f64, Affine)>),
    ByState {
        states: Arc<[f64]>,
        values: Vec<f64>,
    },
}

impl Worth {
    fn at(&self, factors: Factors) -> f64 {
        match self {
            Self::Cash(amount) => *amount,
            Self::Affine(bonds) => bonds
                .iter()
                .map(|(amount, term, line)| amount * libm::exp(-term * line.at(factors)))
                .sum(),
            Self::ByState { states, values } => interpolate(states, values, factors[0]),
        }
    }
}

struct Event<'a> {
    time: f64,
    instrument: usize,
    claim: &'a Claim,
    worth: Worth,
}

fn events<'a>(process: &dyn Process, instrument: usize, claims: &'a [Claim]) -> Vec<Event<'a>> {
    let grid = std::cell::LazyCell::new(|| {
        let lattice =
            lattice::fitting(process, claims).expect("a model without closed forms has one factor");
        (Arc::<[f64]>::from(&lattice.states[..]), lattice)
    });
    let of_claim = |claim: &'a Claim| -> Vec<Event<'a>> {
        let event = |time: f64, worth: Worth| Event {
            time,
            instrument,
            claim,
            worth,
        };
        if claim.side.is_none() {
            return claim
                .payments
                .iter()
                .map(|payment| event(payment.time, Worth::Cash(payment.amount)))
                .collect();
        }
        let bond = |payment: &super::Payment| {
            let term = payment.time - claim.expiry;
            Some((
                payment.amount,
                term,
                process.future_yield(claim.expiry, term)?,
            ))
        };
        let by_state = || Worth::ByState {
            states: grid.0.clone(),
            values: lattice::underlying(&grid.1, claim),
        };
        vec![event(
            claim.expiry,
            claim
                .payments
                .iter()
                .map(bond)
                .collect::<Option<_>>()
                .map_or_else(by_state, Worth::Affine),
        )]
    };
    claims.iter().flat_map(of_claim).collect()
}

/// An estimate for each instrument, which is given as its claims.
pub fn values(
    process: &Arc<dyn Process>,
    instruments: &[Vec<Claim>],
    draws: Draws,
) -> Vec<Estimate> {
    let all = instruments
        .par_iter()
        .enumerate()
        .flat_map_iter(|(index, claims)| events(&**process, index, claims));
    let mut events: Vec<Event> = all.collect();
    events.sort_by(|a, b| a.time.total_cmp(&b.time));
    let mut dates: Vec<f64> = events
        .iter()
        .map(|event| event.time)
        .filter(|time| *time > SAME_TIME)
        .collect();
    dates.dedup_by(|a, b| *a - *b < SAME_TIME);
    let simulation = Simulation::new(
        TimeGrid::through(
            process.clone(),
            if dates.is_empty() { &[1.0] } else { &dates },
        ),
        draws,
    );
    let (blocks, times) = (draws.blocks(), &simulation.grid.times);
    let progress = Progress::new("Pricing", blocks.end - blocks.start);
    let task = |first: &u64| {
        let mut payoffs = vec![Vec::with_capacity(BLOCKS_PER_TASK * LANES); instruments.len()];
        for block in (*first..blocks.end).take(BLOCKS_PER_TASK) {
            let (mut walker, mut totals) = (
                simulation.start(block),
                vec![[0.0; LANES]; instruments.len()],
            );
            for together in events.chunk_by(|a, b| a.time == b.time) {
                walker
                    .advance_to(times.partition_point(|time| *time < together[0].time - SAME_TIME));
                let deflators = walker.integrals.0.map(|integral| libm::exp(-integral));
                for Event {
                    instrument,
                    claim,
                    worth,
                    ..
                } in together
                {
                    for (lane, total) in totals[*instrument].iter_mut().enumerate() {
                        let worth = worth.at(walker.factors(lane));
                        *total += deflators[lane]
                            * claim.side.map_or(worth, |side| {
                                (side.sign() * (worth - claim.strike)).max(0.0)
                            });
                    }
                }
            }
            payoffs
                .iter_mut()
                .zip(totals)
                .for_each(|(payoffs, totals)| payoffs.extend(&totals[draws.lanes(block)]));
            progress.advance(1);
        }
        let starts_mid_pair = draws.lanes(*first).start % 2 == 1;
        payoffs
            .iter()
            .map(|payoffs| Estimate::of(payoffs, draws.antithetic, starts_mid_pair))
            .collect::<Vec<_>>()
    };
    let mut estimates = vec![Estimate::default(); instruments.len()];
    for firsts in blocks
        .clone()
        .step_by(BLOCKS_PER_TASK)
        .collect::<Vec<_>>()
        .chunks(TASKS_AT_A_TIME)
    {
        for part in firsts.par_iter().map(task).collect::<Vec<_>>() {
            estimates
                .iter_mut()
                .zip(part)
                .for_each(|(total, part)| *total = total.merged(part));
        }
    }
    estimates
}
