//! Why a job stopped.

use super::place::Place;
use std::fmt;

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
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    code: &'static str,
    place: Option<Box<Place>>,
    message: String,
    saved_setting: Option<Box<SavedSetting>>,
}

/// A setting behind a refusal that the user did not type, because a workbook holds it.
#[derive(Clone, Debug)]
pub(crate) struct SavedSetting {
    pub name: &'static str,
    pub defined_name: String,
    pub place: Place,
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(out, "{place}: ")?;
        }
        out.write_str(&self.message)?;
        match &self.saved_setting {
            Some(setting) => write!(
                out,
                " That setting comes from {} in {}. Change it there, or --{} default clears it.",
                setting.defined_name, setting.place, setting.name
            ),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Error {}

impl Place {
    /// Refuses the input at this place. `problem` gives the cause and then the remedy.
    pub(crate) fn refuse(&self, code: &'static str, problem: impl fmt::Display) -> Error {
        Error::input(code, problem.to_string()).at(self)
    }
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
            place: None,
            message: message.into(),
            saved_setting: None,
        }
    }

    pub(crate) fn at(self, place: &Place) -> Self {
        Self {
            place: Some(Box::new(place.clone())),
            ..self
        }
    }

    /// Adds a sentence to the message.
    pub(crate) fn with_note(mut self, note: &str) -> Self {
        self.message += &format!(" {note}");
        self
    }

    /// Adds a sentence of advice for a user who has no flags to give.
    pub(crate) fn without_flags(mut self, advice: &str) -> Self {
        if let Some(setting) = self.saved_setting.take() {
            self.place.get_or_insert(setting.place.into());
        }
        if self.message.contains("--") {
            self.message = format!("{} {advice}", self.message);
        }
        self
    }

    pub(crate) fn caused_by(self, setting: SavedSetting) -> Self {
        Self {
            saved_setting: Some(Box::new(setting)),
            ..self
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
