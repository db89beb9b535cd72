//! Cutting the table of scenarios into pieces, which are prepared in parallel and written in order.
//!
//! Every size here is fixed, so the cuts do not depend on the number of threads.

use super::column::Rows;
use super::{Column, Fault};
use crate::math::simd::LANES;
use crate::models::Factors;
use crate::progress::Progress;
use crate::simulation::Simulation;
use rayon::prelude::*;

/// Rows simulated at a time, unless one block of paths has more.
const BATCH_ROWS: usize = 1 << 19;
const PIECE_CELLS: usize = 1 << 14;
/// Pieces prepared while the previous ones are written.
const WAVE: usize = 64;

/// A row for each scenario and time, from time 0.
pub struct Scenarios<'a> {
    pub simulation: &'a Simulation,
    pub columns: Vec<Column>,
}

/// Consecutive rows, which may start and end within a scenario. Every value is finite.
pub(super) struct RowBatch {
    scenario: u64,
    step: usize,
    steps: usize,
    pub columns: Vec<Vec<f64>>,
}

impl RowBatch {
    /// The scenario and step of each row.
    pub fn places(&self) -> impl Iterator<Item = (u64, usize)> {
        let next = |&(scenario, step): &(u64, usize)| {
            Some(if step == self.steps {
                (scenario + 1, 0)
            } else {
                (scenario, step + 1)
            })
        };
        std::iter::successors(Some((self.scenario, self.step)), next).take(self.columns[0].len())
    }
}

/// The wanted paths of one block, one after another.
struct Block {
    first_scenario: u64,
    rates: Vec<f64>,
    integrals: Vec<f64>,
    factors: Vec<Factors>,
}

impl Scenarios<'_> {
    pub fn header(&self) -> Vec<String> {
        ["scenario", "time"]
            .map(str::to_owned)
            .into_iter()
            .chain(self.columns.iter().map(Column::name))
            .collect()
    }

    /// Hands over each row in order, with the columns of `header`.
    pub fn each_row(
        &self,
        mut write: impl FnMut(&[f64]) -> std::io::Result<()> + Send,
    ) -> Result<(), Fault> {
        let by_row = |piece: RowBatch| {
            let mut cells = Vec::new();
            for (row, (scenario, step)) in piece.places().enumerate() {
                cells.extend([scenario as f64, self.simulation.grid.times[step]]);
                cells.extend(piece.columns.iter().map(|column| column[row]));
            }
            cells
        };
        self.stream(by_row, |cells| {
            cells
                .chunks(self.columns.len() + 2)
                .try_for_each(&mut write)
        })
    }

    pub(super) fn stream<T: Send>(
        &self,
        prepare: impl Fn(RowBatch) -> T + Sync,
        mut write: impl FnMut(T) -> std::io::Result<()> + Send,
    ) -> Result<(), Fault> {
        let (blocks, times) = (
            self.simulation.draws.blocks(),
            self.simulation.grid.steps() + 1,
        );
        let progress = Progress::new(
            "Writing scenarios",
            self.simulation.draws.paths * times as u64,
        );
        let (batch_blocks, piece_rows) = (
            (BATCH_ROWS / (LANES * times)).max(1),
            PIECE_CELLS.div_ceil(self.columns.len()),
        );
        let mut ready = Vec::new();
        for first in blocks.clone().step_by(batch_blocks) {
            let batch = first..blocks.end.min(first + batch_blocks as u64);
            let batch: Vec<Block> = batch
                .into_par_iter()
                .map(|block| self.simulate(block))
                .collect();
            let cuts: Vec<(&Block, usize, usize)> = batch
                .iter()
                .flat_map(|block| {
                    let rows = block.rates.len();
                    (0..rows)
                        .step_by(piece_rows)
                        .map(move |start| (block, start, rows.min(start + piece_rows)))
                })
                .collect();
            for wave in cuts.chunks(WAVE) {
                let one = |&(block, start, end): &(&Block, usize, usize)| {
                    self.piece(block, start, end).map(&prepare)
                };
                let (written, prepared) = rayon::join(
                    || ready.drain(..).try_for_each(&mut write),
                    || wave.par_iter().with_max_len(1).map(one).collect::<Vec<_>>(),
                );
                written?;
                ready = prepared.into_iter().collect::<Result<_, _>>()?;
                progress.advance(
                    wave.iter()
                        .map(|(_, start, end)| (end - start) as u64)
                        .sum(),
                );
            }
        }
        Ok(ready.into_iter().try_for_each(write)?)
    }

    fn simulate(&self, block: u64) -> Block {
        let (lanes, times) = (
            self.simulation.draws.lanes(block),
            self.simulation.grid.steps() + 1,
        );
        let (mut rates, mut integrals) = (
            vec![0.0; lanes.len() * times],
            vec![0.0; lanes.len() * times],
        );
        let with_factors = self.columns.iter().any(Column::needs_factors);
        let mut factors = vec![Factors::default(); if with_factors { rates.len() } else { 0 }];
        let mut walker = self.simulation.start(block);
        for step in 0..times {
            for (path, lane) in lanes.clone().enumerate() {
                rates[path * times + step] = walker.rates.0[lane];
                integrals[path * times + step] = walker.integrals.0[lane];
                if with_factors {
                    factors[path * times + step] = walker.factors(lane);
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

    fn piece(&self, block: &Block, start: usize, end: usize) -> Result<RowBatch, Fault> {
        let (steps, rates, integrals) = (
            self.simulation.grid.steps(),
            &block.rates[start..end],
            &block.integrals[start..end],
        );
        let factors = block.factors.get(start..end).unwrap_or_default();
        let rows = Rows {
            rates,
            integrals,
            factors,
            first_step: start % (steps + 1),
            times: steps + 1,
        };
        let piece = RowBatch {
            scenario: block.first_scenario + (start / (steps + 1)) as u64,
            step: rows.first_step,
            steps,
            columns: self
                .columns
                .iter()
                .map(|column| column.values(&rows))
                .collect(),
        };
        let overflow = piece
            .columns
            .iter()
            .zip(&self.columns)
            .find_map(|(values, column)| {
                let (scenario, step) = piece
                    .places()
                    .nth(values.iter().position(|value| !value.is_finite())?)?;
                Some(Fault::NotFinite {
                    scenario,
                    time: self.simulation.grid.times[step],
                    column: column.name(),
                })
            });
        overflow.map_or(Ok(piece), Err)
    }
}
