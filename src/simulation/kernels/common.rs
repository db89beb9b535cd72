//! What a kernel must do, and the tools that the kernels share.

use crate::math::random::Streams;
use crate::math::simd::{LANES, Lanes};

/// This many rows of draws are made at a time. They take 16 KB, which stays in the fastest cache.
pub const CHUNK: usize = 64;
const BUFFERED_ROWS: usize = 24;

/// One factor of a block of paths.
#[derive(Clone, Copy, Default)]
pub struct FactorPaths {
    pub state: Lanes,
    /// This is the factor's part of the rate.
    pub rate: Lanes,
    /// This is the integral of that part since time 0.
    pub integral: Lanes,
}

pub trait Kernel {
    /// Prepares for steps of this length.
    fn set_length(&mut self, years: f64);

    /// Takes steps. The paths must not depend on how a walk is cut into calls.
    fn advance(&mut self, paths: &mut FactorPaths, steps: usize);
}

/// A kernel for factors that share their draws.
pub trait JointKernel {
    fn set_length(&mut self, years: f64);

    fn advance(&mut self, factors: &mut [FactorPaths], steps: usize);
}

/// Draws that are made many rows at a time and handed out a few at a time.
pub struct DrawBuffer {
    rows: [Lanes; BUFFERED_ROWS],
    used: usize,
    refill: fn(&mut Streams, &mut [Lanes]),
}

impl DrawBuffer {
    pub fn of(refill: fn(&mut Streams, &mut [Lanes])) -> Self {
        Self {
            rows: [Lanes::default(); BUFFERED_ROWS],
            used: BUFFERED_ROWS,
            refill,
        }
    }

    pub fn take<const N: usize>(&mut self, streams: &mut Streams) -> &[Lanes; N] {
        if self.used + N > self.rows.len() {
            (self.refill)(streams, &mut self.rows);
            self.used = 0;
        }
        self.used += N;
        &self.rows[self.used - N..].as_chunks().0[0]
    }
}

/// Counts the equal substeps that a step needs for there to be at least `per_year` in a year.
pub fn substeps(years: f64, per_year: f64) -> usize {
    (years * per_year - 1e-6).ceil().max(1.0) as usize
}

/// Calls `visit` with each lane and each of its rows, in order for that lane.
///
/// A lane takes four rows at a time. The state of a whole block does not fit in AVX2's registers,
/// and this way it is loaded and stored a quarter as often.
#[inline(always)]
pub fn for_each_row<Row>(rows: &[Row], mut visit: impl FnMut(usize, &Row)) {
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
