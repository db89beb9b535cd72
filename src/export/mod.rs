//! Scenarios to CSV and Parquet. They are streamed, so memory does not grow with the file.

mod column;
mod csv;
mod fault;
mod parquet;
mod scenarios;
mod stream;

pub use column::Column;
pub use fault::Fault;
pub use scenarios::Scenarios;
