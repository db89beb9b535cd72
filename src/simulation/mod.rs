//! Paths of the short rate. A kernel steps a block of paths at a time, and blocks are shared among threads.

mod forecast;
mod gaussian;
mod lognormal;
mod paths;
mod power;
mod sample_paths;
mod samples;
mod square_root;
mod time_grid;
mod yields;

pub use forecast::{Estimate, FanPoint, Forecast, QUANTILES};
pub use paths::{Draws, ParameterUncertainty, Simulation};
pub use sample_paths::SamplePath;
pub use samples::{Noise, Samples};
pub use time_grid::TimeGrid;
pub use yields::Yields;

use crate::math::random::Streams;
use crate::math::simd::{LANES, Lanes};

/// The draws that are made at a time: 16 KB, which stays in the fastest cache.
const CHUNK: usize = 64;

type Chunk = [Lanes; CHUNK];

/// One factor of a block of paths.
#[derive(Clone, Copy, Default)]
struct Moving {
    state: Lanes,
    /// Its part of the rate, and the integral of that since time 0.
    rate: Lanes,
    integral: Lanes,
}

trait Kernel {
    /// Prepares for steps of this length.
    fn set_length(&mut self, years: f64);
    /// How a walk is cut into calls does not change it.
    fn advance(&mut self, moving: &mut Moving, steps: usize);
}

/// Draws that are made many rows at a time and handed out a few at a time.
struct Supply {
    rows: [Lanes; 24],
    used: usize,
    make: fn(&mut Streams, &mut [Lanes]),
}

impl Supply {
    fn of(make: fn(&mut Streams, &mut [Lanes])) -> Self {
        Self {
            rows: [Lanes::default(); 24],
            used: 24,
            make,
        }
    }

    fn take<const N: usize>(&mut self, streams: &mut Streams) -> &[Lanes; N] {
        if self.used + N > self.rows.len() {
            (self.make)(streams, &mut self.rows);
            self.used = 0;
        }
        self.used += N;
        &self.rows[self.used - N..].as_chunks().0[0]
    }
}

/// How many equal parts a step needs, for there to be at least so many in a year.
fn parts(years: f64, per_year: f64) -> usize {
    (years * per_year - 1e-6).ceil().max(1.0) as usize
}

/// Calls `visit` with each lane and each of its rows, in order for that lane.
///
/// A lane takes four rows at a time. The state of a whole block does not fit in AVX2's registers, and this way
/// it is loaded and stored a quarter as often.
#[inline(always)]
fn for_each_row<Row>(rows: &[Row], mut visit: impl FnMut(usize, &Row)) {
    let (fours, rest) = rows.as_chunks::<4>();
    for four in fours {
        for lane in 0..LANES {
            for row in four {
                visit(lane, row);
            }
        }
    }
    for row in rest {
        for lane in 0..LANES {
            visit(lane, row);
        }
    }
}
