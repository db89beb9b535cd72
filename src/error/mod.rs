//! What a job reports besides its results: one error, or any number of warnings.

mod place;
mod refusal;
mod warning;

pub use place::Place;
pub use refusal::{Error, ErrorKind};
pub(crate) use refusal::{Result, SavedSetting};
pub use warning::Warning;
