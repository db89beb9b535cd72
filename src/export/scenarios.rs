//! The table of scenarios, and how its rows are computed.

use super::column::{Column, Rows};
use super::fault::Fault;
use crate::math::simd::LANES;
use crate::models::Factors;
use crate::simulation::Simulation;
use std::ops::Range;

/// The scenario and the time come before the quantities.
pub(super) const LABEL_COLUMNS: [&str; 2] = ["scenario", "time"];

/// The table has a row for each scenario and time, from time 0.
pub struct Scenarios<'a> {
    pub simulation: &'a Simulation,
    pub columns: Vec<Column>,
}

/// The wanted paths of one block, one after another.
pub(super) struct Block {
    first_scenario: u64,
    rates: Vec<f64>,
    integrals: Vec<f64>,
    factors: Vec<Factors>,
}

impl Block {
    pub fn row_count(&self) -> usize {
        self.rates.len()
    }
}

/// Consecutive rows, which may start and end within a scenario. Every value is finite.
pub(super) struct RowBatch {
    first_scenario: u64,
    first_step: usize,
    last_step_of_path: usize,
    pub columns: Vec<Vec<f64>>,
}

impl RowBatch {
    pub fn row_count(&self) -> usize {
        self.columns[0].len()
    }

    pub fn cell_count(&self) -> usize {
        self.row_count() * (LABEL_COLUMNS.len() + self.columns.len())
    }

    /// Lists the scenario and the step of each row.
    pub fn labels(&self) -> impl Iterator<Item = (u64, usize)> {
        let next = |&(scenario, step): &(u64, usize)| {
            Some(if step == self.last_step_of_path {
                (scenario + 1, 0)
            } else {
                (scenario, step + 1)
            })
        };
        let first = (self.first_scenario, self.first_step);
        std::iter::successors(Some(first), next).take(self.row_count())
    }
}

impl Scenarios<'_> {
    pub fn header(&self) -> Vec<String> {
        let labels = LABEL_COLUMNS.into_iter().map(str::to_owned);
        labels
            .chain(self.columns.iter().map(Column::name))
            .collect()
    }

    pub(super) fn rows_per_path(&self) -> usize {
        self.simulation.grid.steps() + 1
    }

    pub(super) fn time(&self, step: usize) -> f64 {
        self.simulation.grid.times[step]
    }

    pub(super) fn simulate(&self, block: u64) -> Block {
        let lanes = self.simulation.draws.lanes(block);
        let times = self.rows_per_path();
        let row_count = lanes.len() * times;
        let with_factors = self.columns.iter().any(Column::needs_factors);

        let mut rates = vec![0.0; row_count];
        let mut integrals = vec![0.0; row_count];
        let mut factors = vec![Factors::default(); if with_factors { row_count } else { 0 }];
        let mut walker = self.simulation.start(block);
        for step in 0..times {
            for (path, lane) in lanes.clone().enumerate() {
                let row = path * times + step;
                rates[row] = walker.rates.0[lane];
                integrals[row] = walker.integrals.0[lane];
                if with_factors {
                    factors[row] = walker.factors(lane);
                }
            }
            walker.advance(1);
        }

        Block {
            first_scenario: block * LANES as u64 + lanes.start as u64 + 1,
            rates,
            integrals,
            factors,
        }
    }

    pub(super) fn batch(&self, block: &Block, range: Range<usize>) -> Result<RowBatch, Fault> {
        let times = self.rows_per_path();
        let rows = Rows {
            rates: &block.rates[range.clone()],
            integrals: &block.integrals[range.clone()],
            factors: block.factors.get(range.clone()).unwrap_or_default(),
            first_step: range.start % times,
            times,
        };
        let batch = RowBatch {
            first_scenario: block.first_scenario + (range.start / times) as u64,
            first_step: rows.first_step,
            last_step_of_path: times - 1,
            columns: self
                .columns
                .iter()
                .map(|column| column.values(&rows))
                .collect(),
        };

        for (values, column) in batch.columns.iter().zip(&self.columns) {
            if let Some(row) = values.iter().position(|value| !value.is_finite())
                && let Some((scenario, step)) = batch.labels().nth(row)
            {
                return Err(Fault::NotFinite {
                    scenario,
                    time: self.time(step),
                    column: column.name(),
                });
            }
        }
        Ok(batch)
    }
}
