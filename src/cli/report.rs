//! Printing how a job ended, and giving its exit code.

use super::{console, text};
use crate::error::{Error, Result};
use crate::results::{Outcome, json};
use clap::error::ErrorKind;

pub fn outcome(result: &Result<Outcome>, as_json: bool) -> u8 {
    let refuse = |refusal: &Error| {
        error(refusal.code(), &refusal.to_string(), as_json);
        refusal.exit_code()
    };
    match result {
        Ok(outcome) => print(outcome, as_json)
            .map_or_else(|refusal| refuse(&refusal), |()| u8::from(!outcome.passed())),
        Err(refusal) => refuse(refusal),
    }
}

/// The help and the version also come as errors of clap's, and are none.
pub fn wrong_usage(error: &clap::Error, as_json: bool) -> u8 {
    let _ = error.print();
    if matches!(
        error.kind(),
        ErrorKind::DisplayHelp | ErrorKind::DisplayVersion
    ) {
        return 0;
    }
    if as_json {
        let message = error.to_string();
        let cause = message.split("\n\n").next().unwrap_or("");
        let _ = console::print(&json::error("usage", cause.trim_start_matches("error: ")));
    }
    Error::usage("").exit_code()
}

fn print(outcome: &Outcome, as_json: bool) -> Result<()> {
    let printed = console::print(&if as_json {
        outcome.to_json()
    } else {
        text::summary(outcome)
    });
    for warning in outcome.warnings() {
        console::print_to_stderr(&format!("warning [{}]: {}", warning.code, warning.message));
    }
    printed.map_err(|error| {
        Error::output(
            "unwritable",
            format!("standard output cannot be written ({error})."),
        )
    })
}

pub fn error(code: &str, message: &str, as_json: bool) {
    console::print_to_stderr(&format!("error: {message}"));
    if as_json {
        let _ = console::print(&json::error(code, message));
    }
}
