//! Scenarios to CSV and Parquet. They are streamed, so memory does not grow with the file.

mod column;
mod csv;
mod parquet;
mod pieces;

pub use column::Column;
pub use pieces::Scenarios;

/// Why a scenario file was given up.
#[derive(Debug)]
pub enum Fault {
    NotFinite {
        scenario: u64,
        time: f64,
        column: String,
    },
    Io(std::io::Error),
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        Self::Io(error)
    }
}
