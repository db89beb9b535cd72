//! What a job reports besides its results: one error, or any number of warnings.

/// Why a job stopped. Each kind has its own exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A flag or setting is wrong.
    Usage,
    /// The input cannot be read, is ambiguous or is past a limit.
    Input,
    /// No fit or solution exists, or the search did not converge.
    NoSolution,
    /// The output cannot be written.
    Output,
}

/// A refusal, with a stable code and a message that gives the place, the cause and the remedy.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    code: &'static str,
    message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, "usage", message)
    }

    pub(crate) fn input(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, code, message)
    }

    pub(crate) fn no_solution(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::NoSolution, code, message)
    }

    pub(crate) fn output(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Output, code, message)
    }

    fn new(kind: ErrorKind, code: &'static str, message: impl Into<String>) -> Self {
        Self {
            kind,
            code,
            message: message.into(),
        }
    }

    /// The broad reason for the refusal.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// A stable name for the cause, such as `several-series`.
    pub fn code(&self) -> &str {
        self.code
    }

    /// The exit code of the command line for this error.
    pub fn exit_code(&self) -> u8 {
        match self.kind {
            ErrorKind::Usage => 2,
            ErrorKind::Input => 3,
            ErrorKind::NoSolution => 4,
            ErrorKind::Output => 5,
        }
    }
}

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
