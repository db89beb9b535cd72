//! Which paths to draw, and how they fall into blocks.

use crate::math::random::{Purpose, Streams};
use crate::math::simd::{Isa, LANES};
use std::ops::Range;

/// A range of paths. Path k depends only on the seed and k, and not on the other paths or threads.
#[derive(Clone, Copy, Debug)]
pub struct Draws {
    /// Paths are counted from 1.
    pub first_path: u64,
    pub paths: u64,
    pub seed: u64,
    pub antithetic: bool,
    pub isa: Isa,
}

impl Draws {
    pub fn new(paths: u64, seed: u64) -> Self {
        Self {
            first_path: 1,
            paths,
            seed,
            antithetic: false,
            isa: Isa::chosen(),
        }
    }

    /// Gives the blocks that hold the paths. Block b has the paths from b × LANES + 1.
    pub fn blocks(&self) -> Range<u64> {
        let skipped = self.first_path - 1;
        skipped / LANES as u64..(skipped + self.paths).div_ceil(LANES as u64)
    }

    /// Gives the lanes of a block that are wanted. Only the first and last block can have others.
    pub fn lanes(&self, block: u64) -> Range<usize> {
        let lane_of = |path: u64| {
            let offset = (path - 1).saturating_sub(block * LANES as u64);
            offset.min(LANES as u64) as usize
        };
        lane_of(self.first_path)..lane_of(self.first_path + self.paths)
    }

    pub fn streams(&self, purpose: Purpose, block: u64) -> Streams {
        Streams::new(self.seed, purpose, block, self.antithetic, self.isa)
    }
}
