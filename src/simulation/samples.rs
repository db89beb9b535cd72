//! Simulated Gaussian histories for a bootstrap. They are reduced, as they are made, to the sums
//! that a refit needs, so no history is ever stored.

use super::kernels::{CHUNK, for_each_row};
use crate::math::random::{Purpose, Streams};
use crate::math::simd::{Isa, LANES, Lanes};
use crate::models::{EqualSteps, GaussianFactor, LinearStep, RegressionSums, Scheme, StepLengths};

#[derive(Clone, Copy)]
pub enum Noise<'a> {
    Normal,
    /// The draws are taken with replacement from these standardised residuals.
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

/// Σx, Σx² and Σxz over the steps of one length, where x is the rate less the first rate and z is
/// the draw.
///
/// Sums with the draws, and not with the next rate, keep their digits when the rate barely moves or
/// runs away.
#[derive(Clone, Copy, Default)]
struct RateSums {
    x: Lanes,
    xx: Lanes,
    xz: Lanes,
}

/// Σz and Σz² over the steps of one length.
#[derive(Clone, Copy, Default)]
struct DrawSums {
    z: Lanes,
    zz: Lanes,
}

/// One model's histories in a block. Its lists have an entry for each length of step.
struct Histories {
    steps: Vec<LinearStep>,
    /// These are the latest rates, less the first rate.
    rates: Lanes,
    sums: Vec<RateSums>,
}

impl Samples<'_> {
    /// Simulates one block under each of `models` from the same draws. It then calls `visit` for
    /// each model and lane, with the index of the model and that sample's regressions.
    pub fn visit_block(
        &self,
        block: u64,
        models: &[GaussianFactor],
        mut visit: impl FnMut(usize, &[EqualSteps]),
    ) {
        let mut by_model: Vec<Histories> = models.iter().map(|model| self.begin(model)).collect();
        let draw_sums = self.simulate(block, &mut by_model);

        let mut groups = Vec::with_capacity(draw_sums.len());
        for (model, histories) in by_model.iter().enumerate() {
            for lane in 0..LANES {
                groups.clear();
                for (kind, draws) in draw_sums.iter().enumerate() {
                    groups.push(self.regression(kind, histories, draws, lane));
                }
                visit(model, &groups);
            }
        }
    }

    fn begin(&self, model: &GaussianFactor) -> Histories {
        let step_from_first_rate = |years: &f64| {
            let step = model.linear_step(*years, self.scheme);
            LinearStep {
                shift: step.shift + (step.keep - 1.0) * self.first_rate,
                ..step
            }
        };
        Histories {
            steps: self
                .lengths
                .years
                .iter()
                .map(step_from_first_rate)
                .collect(),
            rates: Lanes::default(),
            sums: vec![RateSums::default(); self.lengths.years.len()],
        }
    }

    /// Takes every step under every model, and returns the sums of the draws by length of step.
    fn simulate(&self, block: u64, by_model: &mut [Histories]) -> Vec<DrawSums> {
        let mut draw_sums = vec![DrawSums::default(); self.lengths.years.len()];
        let mut streams = Streams::new(self.seed, self.purpose, block, false, self.isa);
        let mut draws = [Lanes::default(); CHUNK];

        for kinds in self.lengths.kinds.chunks(CHUNK) {
            let rows = &mut draws[..kinds.len().next_multiple_of(2)];
            match self.noise {
                Noise::Normal => streams.normals(rows),
                Noise::Resampled(residuals) => streams.resample(residuals, rows),
            }

            let mut unused = &rows[..];
            for run in kinds.chunk_by(|a, b| a == b) {
                let kind = run[0] as usize;
                let (rows, later) = unused.split_at(run.len());
                self.isa.run(
                    #[inline(always)]
                    || add_draws(&mut draw_sums[kind], rows),
                );
                for Histories { steps, rates, sums } in by_model.iter_mut() {
                    self.isa.run(
                        #[inline(always)]
                        || add_steps(steps[kind], rates, &mut sums[kind], rows),
                    );
                }
                unused = later;
            }
        }
        draw_sums
    }

    /// Regresses the shocks on the rates, and then adds the model's own line to that regression.
    fn regression(
        &self,
        kind: usize,
        histories: &Histories,
        draws: &DrawSums,
        lane: usize,
    ) -> EqualSteps {
        let step = histories.steps[kind];
        let rates = &histories.sums[kind];
        let sums = RegressionSums {
            count: self.lengths.counts[kind],
            rates: rates.x.0[lane],
            squared_rates: rates.xx.0[lane],
            changes: step.sd * draws.z.0[lane],
            products: step.sd * rates.xz.0[lane],
            squared_changes: step.sd * step.sd * draws.zz.0[lane],
        };
        let shocks = EqualSteps::from_sums(self.lengths.years[kind], sums);

        EqualSteps {
            mean_rate: shocks.mean_rate + self.first_rate,
            mean_change: shocks.mean_change + step.shift + (step.keep - 1.0) * shocks.mean_rate,
            slope: shocks.slope + (step.keep - 1.0),
            ..shocks
        }
    }
}

#[inline(always)]
fn add_draws(sums: &mut DrawSums, rows: &[Lanes]) {
    let DrawSums { mut z, mut zz } = *sums;
    for_each_row(
        rows,
        #[inline(always)]
        |lane, row| {
            z.0[lane] += row.0[lane];
            zz.0[lane] = row.0[lane].mul_add(row.0[lane], zz.0[lane]);
        },
    );
    *sums = DrawSums { z, zz };
}

#[inline(always)]
fn add_steps(step: LinearStep, latest: &mut Lanes, sums: &mut RateSums, rows: &[Lanes]) {
    // The loop works on copies, because the compiler can see that nothing else points at those.
    let mut rates = *latest;
    let RateSums {
        mut x,
        mut xx,
        mut xz,
    } = *sums;
    for_each_row(
        rows,
        #[inline(always)]
        |lane, row| {
            let rate = rates.0[lane];
            let draw = row.0[lane];
            x.0[lane] += rate;
            xx.0[lane] = rate.mul_add(rate, xx.0[lane]);
            xz.0[lane] = rate.mul_add(draw, xz.0[lane]);
            rates.0[lane] = step.keep.mul_add(rate, step.sd.mul_add(draw, step.shift));
        },
    );
    *latest = rates;
    *sums = RateSums { x, xx, xz };
}
