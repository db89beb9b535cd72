//! Checking and comparing workbooks that ratebook wrote.

mod bridge;
mod comparison;
mod computed;
pub mod diff;
pub mod edits;
mod input_cells;
mod rebuild;
#[cfg(test)]
mod tests;
pub mod verify;

pub use computed::{ComputedJob, Job};
pub use input_cells::sign_off;
