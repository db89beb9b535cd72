//! Simulated Vasicek histories, reduced as they are made to the sums that a refit needs. No history is ever stored.

use super::{CHUNK, for_each_row};
use crate::math::random::{Purpose, Streams};
use crate::math::simd::{Isa, LANES, Lanes};
use crate::models::{EqualSteps, GaussianFactor, LinearStep, Scheme, StepLengths};

#[derive(Clone, Copy)]
pub enum Noise<'a> {
    Normal,
    /// Draws with replacement from these standardised residuals.
    Resampled(&'a [f64]),
}

#[derive(Clone, Copy)]
pub struct Samples<'a> {
    pub first_rate: f64,
    pub lengths: &'a StepLengths,
    pub scheme: Scheme,
    pub noise: Noise<'a>,
    pub seed: u64,
    pub purpose: Purpose,
    pub isa: Isa,
}

/// Over the steps of one length, with x the rate less the first rate and z the draw: Σx, Σx² and Σxz.
///
/// Sums with the draws, and not with the next rate, keep their digits when the rate barely moves or runs away.
type RateSums = [Lanes; 3];
/// Σz and Σz².
type DrawSums = [Lanes; 2];

/// One model's histories in a block.
struct Histories {
    steps: Vec<LinearStep>,
    x: Lanes,
    sums: Vec<RateSums>,
}

impl Samples<'_> {
    /// Simulates one block under each of `models` from the same draws, and visits each model's sample in each lane.
    pub fn visit_block(
        &self,
        block: u64,
        models: &[GaussianFactor],
        mut visit: impl FnMut(usize, &[EqualSteps]),
    ) {
        let (years, zero) = (&self.lengths.years, Lanes::splat(0.0));
        let begin = |model: &GaussianFactor| {
            let from_first = |step: LinearStep| LinearStep {
                shift: step.shift + (step.keep - 1.0) * self.first_rate,
                ..step
            };
            let steps = years
                .iter()
                .map(|years| from_first(model.linear_step(*years, self.scheme)))
                .collect();
            Histories {
                steps,
                x: zero,
                sums: vec![[zero; 3]; years.len()],
            }
        };
        let mut histories: Vec<Histories> = models.iter().map(begin).collect();
        let mut draw_sums = vec![[zero; 2]; years.len()];
        let mut streams = Streams::new(self.seed, self.purpose, block, false, self.isa);
        let mut draws = [zero; CHUNK];
        for kinds in self.lengths.kinds.chunks(CHUNK) {
            let rows = &mut draws[..kinds.len().next_multiple_of(2)];
            match self.noise {
                Noise::Normal => streams.normals(rows),
                Noise::Resampled(residuals) => streams.resample(residuals, rows),
            }
            let mut rest = &rows[..];
            for run in kinds.chunk_by(|a, b| a == b) {
                let (kind, (rows, later)) = (run[0] as usize, rest.split_at(run.len()));
                self.isa.run(
                    #[inline(always)]
                    || add_draws(&mut draw_sums[kind], rows),
                );
                for Histories { steps, x, sums } in &mut histories {
                    self.isa.run(
                        #[inline(always)]
                        || add_steps(steps[kind], x, &mut sums[kind], rows),
                    );
                }
                rest = later;
            }
        }
        let mut groups = Vec::with_capacity(years.len());
        for (model, histories) in histories.iter().enumerate() {
            for lane in 0..LANES {
                groups.clear();
                groups.extend(
                    (0..years.len())
                        .map(|kind| self.regression(kind, histories, &draw_sums[kind], lane)),
                );
                visit(model, &groups);
            }
        }
    }

    fn regression(
        &self,
        kind: usize,
        histories: &Histories,
        draws: &DrawSums,
        lane: usize,
    ) -> EqualSteps {
        let ([x, xx, xz], [z, zz]) = (
            histories.sums[kind].each_ref().map(|sum| sum.0[lane]),
            draws.each_ref().map(|sum| sum.0[lane]),
        );
        let (step, count) = (histories.steps[kind], self.lengths.counts[kind]);
        let errors = EqualSteps::from_sums(
            self.lengths.years[kind],
            count,
            [x, xx, step.sd * z, step.sd * xz, step.sd * step.sd * zz],
        );
        EqualSteps {
            mean_rate: errors.mean_rate + self.first_rate,
            mean_change: errors.mean_change + step.shift + (step.keep - 1.0) * errors.mean_rate,
            slope: errors.slope + (step.keep - 1.0),
            ..errors
        }
    }
}

#[inline(always)]
fn add_draws(sums: &mut DrawSums, rows: &[Lanes]) {
    let [mut z, mut zz] = *sums;
    for_each_row(
        rows,
        #[inline(always)]
        |lane, row| {
            z.0[lane] += row.0[lane];
            zz.0[lane] = row.0[lane].mul_add(row.0[lane], zz.0[lane]);
        },
    );
    *sums = [z, zz];
}

#[inline(always)]
fn add_steps(step: LinearStep, now: &mut Lanes, sums: &mut RateSums, rows: &[Lanes]) {
    // Copies, which the compiler can see that nothing else points at.
    let (mut rates, [mut x, mut xx, mut xz]) = (*now, *sums);
    for_each_row(
        rows,
        #[inline(always)]
        |lane, row| {
            let (rate, draw) = (rates.0[lane], row.0[lane]);
            x.0[lane] += rate;
            xx.0[lane] = rate.mul_add(rate, xx.0[lane]);
            xz.0[lane] = rate.mul_add(draw, xz.0[lane]);
            rates.0[lane] = step.keep.mul_add(rate, step.sd.mul_add(draw, step.shift));
        },
    );
    (*now, *sums) = (rates, [x, xx, xz]);
}
