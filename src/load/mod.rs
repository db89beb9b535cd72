//! Opening a job's files.

pub mod history;
pub mod inherited;
