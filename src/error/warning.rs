//! A doubt that does not stop a job.

/// Something that the person who signs the numbers should know.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// A stable name, such as `no-mean-reversion`.
    pub code: String,
    /// The warning in words that can be passed on.
    pub message: String,
}

impl Warning {
    pub(crate) fn new(code: &str, message: impl Into<String>) -> Self {
        Self {
            code: code.to_owned(),
            message: message.into(),
        }
    }
}
