//! Where a search ended, and whether it had converged.

/// The simplex and least-squares searches give up after this many iterations for each argument.
pub const ITERATIONS_PER_AXIS: usize = 2000;

#[derive(Clone, Debug)]
pub struct Search {
    pub point: Vec<f64>,
    pub iterations: usize,
    /// This is false when the search ran out of iterations or broke down.
    pub settled: bool,
}

impl Search {
    /// Stands for a search that has nothing to move.
    pub fn at_rest() -> Self {
        Self {
            point: Vec::new(),
            iterations: 0,
            settled: true,
        }
    }
}
