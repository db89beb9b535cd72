//! One-factor models on discrete states: a fine grid to price with, and a small tree to read.

mod grid;
mod jumps;
mod states;
mod tree;

pub use grid::{Lattice, Resolution};
pub use tree::{Branching, Tree};
