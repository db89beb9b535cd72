//! The workbook of a calibrated model.
//!
//! Each sheet is a file or a folder with an `add` function. `workbook.rs` lists them.

mod comparison;
mod curve;
mod curve_fit;
mod diagnostics;
mod factors;
mod filter;
mod forecast;
mod method;
mod parameters;
mod paths;
mod ranking;
mod residuals;
mod smoothing;
mod summary;
mod term_structure;
mod tree;
mod uncertainty;
mod workbook;

pub use comparison::NAME as COMPARISON_SHEET;
pub use workbook::{SHEETS, workbook};
