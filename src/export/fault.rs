//! Why a scenario file was given up.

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
