//! The mean deflated prices of cash and of some bonds, at dates along risk-neutral paths.

use crate::math::simd::LANES;
use crate::simulation::{Estimate, Simulation, TimeGrid, Yields};
use rayon::prelude::*;
use std::array::from_fn;

const DATES: usize = 10;
const BOND_TENORS: [f64; 3] = [1.0, 5.0, 10.0];
/// The assets are zero-coupon bonds of these tenors. The first is cash, whose deflated price is the
/// deflator.
pub const ASSET_TENORS: [f64; ASSETS] = [0.0, BOND_TENORS[0], BOND_TENORS[1], BOND_TENORS[2]];
const ASSETS: usize = BOND_TENORS.len() + 1;
const CASH: usize = 0;

/// The size of a task is fixed, so that sums do not depend on the number of threads.
const BLOCKS_PER_TASK: usize = 8;
/// Only this many tasks keep their results in memory at once.
const TASKS_AT_A_TIME: usize = 256;

/// What is measured at one date, first as a value for each path and then as an estimate.
#[derive(Clone, Default)]
pub struct Measures<T = Estimate> {
    pub deflated_prices: [T; ASSETS],
    pub log_deflated_prices: [T; ASSETS],
    /// This is 1 on a path whose rate is below 0, and 0 on the others.
    pub is_negative: T,
}

impl Measures {
    fn merge(&mut self, other: &Self) {
        for asset in 0..ASSETS {
            self.deflated_prices[asset].merge(other.deflated_prices[asset]);
            self.log_deflated_prices[asset].merge(other.log_deflated_prices[asset]);
        }
        self.is_negative.merge(other.is_negative);
    }
}

pub struct DeflatedPrices {
    pub times: Vec<f64>,
    pub by_date: Vec<Measures>,
    /// These estimate the deflator at the horizon from more and more of the paths.
    pub convergence: Vec<Estimate>,
}

impl DeflatedPrices {
    /// The result is `None` if the bonds cannot be priced along the paths.
    pub fn simulate(simulation: &Simulation) -> Option<Self> {
        let grid = &simulation.grid;
        let steps = tested_steps(grid);
        let times: Vec<f64> = steps.iter().map(|step| grid.times[*step]).collect();
        let yields: Vec<Yields> = BOND_TENORS
            .par_iter()
            .map(|tenor| Yields::new(&*grid.process, &times, *tenor))
            .collect::<Option<_>>()?;

        let first_blocks: Vec<u64> = simulation.draws.blocks().step_by(BLOCKS_PER_TASK).collect();
        let run_task = |first_block: &u64| measure(simulation, &steps, &yields, *first_block);
        let results = first_blocks
            .chunks(TASKS_AT_A_TIME)
            .flat_map(|batch| batch.par_iter().map(run_task).collect::<Vec<_>>());

        let mut by_date = vec![Measures::<Estimate>::default(); steps.len()];
        let mut convergence = Vec::new();
        for (tasks_done, parts) in (1usize..).zip(results) {
            for (total, part) in by_date.iter_mut().zip(&parts) {
                total.merge(part);
            }
            if tasks_done.is_power_of_two() || tasks_done == first_blocks.len() {
                convergence.push(by_date[steps.len() - 1].deflated_prices[CASH]);
            }
        }
        Some(Self {
            times,
            by_date,
            convergence,
        })
    }
}

/// Chooses steps that are evenly spread up to the horizon, and the one that ends the first year.
fn tested_steps(grid: &TimeGrid) -> Vec<usize> {
    let first_year = grid.times.partition_point(|time| *time < 1.0 - 1e-9);
    let mut steps: Vec<usize> = (1..=DATES)
        .map(|date| (grid.steps() * date).div_ceil(DATES))
        .collect();
    steps.push(first_year.min(grid.steps()));
    steps.sort_unstable();
    steps.dedup();
    steps
}

/// Measures one task's blocks of paths at each of `steps`.
fn measure(
    simulation: &Simulation,
    steps: &[usize],
    yields: &[Yields],
    first_block: u64,
) -> Vec<Measures> {
    let draws = simulation.draws;
    let column = || Vec::with_capacity(BLOCKS_PER_TASK * LANES);
    let empty = |_| Measures {
        deflated_prices: from_fn(|_| column()),
        log_deflated_prices: from_fn(|_| column()),
        is_negative: column(),
    };
    let mut by_date: Vec<Measures<Vec<f64>>> = steps.iter().map(empty).collect();

    for block in (first_block..draws.blocks().end).take(BLOCKS_PER_TASK) {
        let mut walker = simulation.start(block);
        for (date, columns) in by_date.iter_mut().enumerate() {
            walker.advance_to(steps[date]);
            for lane in draws.lanes(block) {
                let factors = walker.factors(lane);
                let mut logs = [-walker.integrals.0[lane]; ASSETS];
                for (log, bond) in logs[CASH + 1..].iter_mut().zip(yields) {
                    *log -= bond.tenor * bond.at(date, factors);
                }

                for (asset, log) in logs.into_iter().enumerate() {
                    columns.deflated_prices[asset].push(libm::exp(log));
                    columns.log_deflated_prices[asset].push(log);
                }
                columns
                    .is_negative
                    .push(f64::from(walker.rates.0[lane] < 0.0));
            }
        }
    }

    let estimate = |values: &Vec<f64>| Estimate::of(values, draws, first_block);
    let summarise = |columns: &Measures<Vec<f64>>| Measures {
        deflated_prices: columns.deflated_prices.each_ref().map(estimate),
        log_deflated_prices: columns.log_deflated_prices.each_ref().map(estimate),
        is_negative: estimate(&columns.is_negative),
    };
    by_date.iter().map(summarise).collect()
}
