//! The rules of regulators, one folder for each.

pub mod solvency2;
