//! Changing a user's own workbook.

pub mod built_in;
pub mod editing;
pub mod fill;
pub mod solve;
