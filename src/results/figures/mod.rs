//! The figures that results offer under the `rb_` names.
//!
//! Each equals what the workbook stores under the same name, to the last bit. A test in `audit`
//! holds the two together.

mod estimates;
mod list;
mod model_run;
mod pack;
mod record;
pub mod values;

pub use list::{Figure, Figures};
