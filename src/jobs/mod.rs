//! One function for each job. Each loads its inputs, makes its request, computes and saves.

mod audit;
mod curve;
mod editing;
mod file_alone;
mod fit;
mod fixed_scenarios;
mod inspect;
mod pack;
mod price;
mod project;
mod run;
mod scenario_files;
mod simulate;
mod steps;
mod validate;

pub use audit::{diff, verify, verify_with};
pub use curve::curve;
pub(crate) use curve::export_curves;
pub use editing::{fill, new, recalc, solve};
pub(crate) use file_alone::run_file;
pub use fit::fit;
pub use inspect::inspect;
pub(crate) use inspect::inspect_as;
pub use pack::pack;
pub use price::price;
pub use project::project;
pub use run::run;
pub use simulate::simulate;
pub(crate) use steps::STACK_BYTES;
pub use validate::validate;
