//! Writes files so that nothing is lost: all of a file appears at once, or none of it does.

mod checks;
mod destination;
mod draft;

pub use destination::{Destination, finish_together};
pub use draft::{Draft, discard_drafts};
