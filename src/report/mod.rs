//! Lays results out as workbooks.
//!
//! `model`, `pack`, `changes`, `projection` and `templates` each make a kind of workbook. They draw
//! on the sheets of `pricing`, the models' live `formulas`, and the builder and shared sheets of
//! `common`.

pub mod changes;
mod common;
mod curve_table;
mod fixed_scenarios;
mod formulas;
mod model;
pub mod pack;
mod pricing;
mod projection;
mod templates;
mod vacant;
mod validation;

pub use common::about::NAME as ABOUT_SHEET;
pub use common::checks::NAME as CHECKS_SHEET;
pub use curve_table::curve_book;
pub use fixed_scenarios::fixed_scenarios_book;
pub use model::{COMPARISON_SHEET, SHEETS, workbook};
pub use projection::projection_book;
pub use templates::{TEMPLATES, examples, with_profit};
pub use vacant::vacant;
pub use validation::validation_book;
