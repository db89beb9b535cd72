//! Checking and comparing workbooks that ratebook wrote.

pub mod bridge;
pub mod diff;
pub mod edits;
pub mod rebuild;
pub mod verify;
