//! What a user has changed in one of our workbooks, and what becomes of it in a later job.

mod detect;
mod warnings;

pub use detect::find;
pub use warnings::{CANNOT_BE_LISTED, described, left_behind, unused, used};
