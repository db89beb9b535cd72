//! Values as mean deflated payoffs, with their standard errors. One set of paths serves every
//! instrument.

use super::instrument::{Claim, Payment};
use super::lattice;
use crate::math::generator::interpolate;
use crate::math::simd::LANES;
use crate::models::{Factors, Process, Resolution, YieldRule};
use crate::progress::Progress;
use crate::rates::SAME_TIME;
use crate::simulation::{Draws, Estimate, Simulation, TimeGrid};
use rayon::prelude::*;
use std::cell::LazyCell;
use std::sync::Arc;

/// The size of a task is fixed, so that sums do not depend on the number of threads.
const BLOCKS_PER_TASK: usize = 8;
/// Only this many tasks keep their results in memory at once.
const TASKS_AT_A_TIME: usize = 64;

/// A payment that is still to come, as a zero-coupon bond.
struct FutureBond {
    amount: f64,
    term: f64,
    zero_yield: YieldRule,
}

/// What a claim's payments are worth on the day of an event, as a function of the state.
enum Underlying {
    Cash(f64),
    ByFormula(Vec<FutureBond>),
    ByState {
        states: Arc<[f64]>,
        values: Vec<f64>,
    },
}

impl Underlying {
    fn at(&self, factors: Factors) -> f64 {
        match self {
            Self::Cash(amount) => *amount,
            Self::ByFormula(bonds) => bonds
                .iter()
                .map(|bond| bond.amount * libm::exp(-bond.term * bond.zero_yield.at(factors)))
                .sum(),
            Self::ByState { states, values } => interpolate(states, values, factors[0]),
        }
    }
}

/// A certain payment, or the expiry of an option.
struct Event<'a> {
    time: f64,
    instrument: usize,
    claim: &'a Claim,
    underlying: Underlying,
}

impl Event<'_> {
    fn payoff(&self, factors: Factors) -> f64 {
        let value = self.underlying.at(factors);
        match self.claim.side {
            Some(side) => (side.sign() * (value - self.claim.strike)).max(0.0),
            None => value,
        }
    }
}

/// Gives an estimate for each instrument, which comes as its list of claims.
pub fn values(
    process: &Arc<dyn Process>,
    instruments: &[Vec<Claim>],
    draws: Draws,
) -> Vec<Estimate> {
    let mut events: Vec<Event> = instruments
        .par_iter()
        .enumerate()
        .flat_map_iter(|(index, claims)| events_of(&**process, index, claims))
        .collect();
    events.sort_by(|a, b| a.time.total_cmp(&b.time));
    let grid = TimeGrid::through(process.clone(), &dates_of(&events));
    let simulation = Simulation::new(grid, draws);

    let blocks = draws.blocks();
    let progress = Progress::new("Pricing", blocks.end - blocks.start);
    let run_task = |&first_block: &u64| -> Vec<Estimate> {
        let mut payoffs = vec![Vec::with_capacity(BLOCKS_PER_TASK * LANES); instruments.len()];
        for block in (first_block..blocks.end).take(BLOCKS_PER_TASK) {
            let totals = deflated_payoffs(&simulation, block, &events, instruments.len());
            for (payoffs, totals) in payoffs.iter_mut().zip(totals) {
                payoffs.extend(&totals[draws.lanes(block)]);
            }
            progress.advance(1);
        }
        payoffs
            .iter()
            .map(|payoffs| Estimate::of(payoffs, draws, first_block))
            .collect()
    };

    let mut estimates = vec![Estimate::default(); instruments.len()];
    let first_blocks: Vec<u64> = blocks.clone().step_by(BLOCKS_PER_TASK).collect();
    for batch in first_blocks.chunks(TASKS_AT_A_TIME) {
        let results: Vec<Vec<Estimate>> = batch.par_iter().map(run_task).collect();
        for parts in results {
            for (estimate, part) in estimates.iter_mut().zip(parts) {
                estimate.merge(part);
            }
        }
    }
    estimates
}

fn events_of<'a>(process: &dyn Process, instrument: usize, claims: &'a [Claim]) -> Vec<Event<'a>> {
    let lattice = LazyCell::new(|| {
        lattice::for_claims(process, claims, Resolution::PRICES)
            .expect("a model without closed forms has one factor")
    });
    let states = LazyCell::new(|| Arc::<[f64]>::from(&lattice.states[..]));

    let mut events = Vec::new();
    for claim in claims {
        let event = |time: f64, underlying: Underlying| Event {
            time,
            instrument,
            claim,
            underlying,
        };
        if claim.side.is_none() {
            for payment in &claim.payments {
                events.push(event(payment.time, Underlying::Cash(payment.amount)));
            }
            continue;
        }

        let underlying = match future_bonds(process, claim) {
            Some(bonds) => Underlying::ByFormula(bonds),
            None => Underlying::ByState {
                states: Arc::clone(&states),
                values: lattice::underlying(&lattice, claim),
            },
        };
        events.push(event(claim.expiry, underlying));
    }
    events
}

/// Describes the payments as they stand at the expiry, if their yields have a closed form.
fn future_bonds(process: &dyn Process, claim: &Claim) -> Option<Vec<FutureBond>> {
    let bond = |payment: &Payment| {
        let term = payment.time - claim.expiry;
        let zero_yield = process.yield_rule(claim.expiry, term)?;
        Some(FutureBond {
            amount: payment.amount,
            term,
            zero_yield,
        })
    };
    claim.payments.iter().map(bond).collect()
}

/// Lists the distinct future times of the sorted events. A grid needs one even if they have none.
fn dates_of(events: &[Event]) -> Vec<f64> {
    let times = events.iter().map(|event| event.time);
    let mut dates: Vec<f64> = times.filter(|time| *time > SAME_TIME).collect();
    dates.dedup_by(|a, b| *a - *b < SAME_TIME);
    if dates.is_empty() {
        dates.push(1.0);
    }
    dates
}

/// Adds up each instrument's deflated payoffs along each path of a block.
fn deflated_payoffs(
    simulation: &Simulation,
    block: u64,
    events: &[Event],
    instrument_count: usize,
) -> Vec<[f64; LANES]> {
    let times = &simulation.grid.times;
    let mut walker = simulation.start(block);
    let mut totals = vec![[0.0; LANES]; instrument_count];

    for simultaneous in events.chunk_by(|a, b| a.time == b.time) {
        let step = times.partition_point(|time| *time < simultaneous[0].time - SAME_TIME);
        walker.advance_to(step);
        let deflators = walker.integrals.0.map(|integral| libm::exp(-integral));
        for event in simultaneous {
            for (lane, total) in totals[event.instrument].iter_mut().enumerate() {
                *total += deflators[lane] * event.payoff(walker.factors(lane));
            }
        }
    }
    totals
}
