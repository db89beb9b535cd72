//! The command line: arguments in, text or JSON out.

mod commands;
mod console;
mod flags;
mod launch;
mod progress_bar;
#[cfg(test)]
mod reference;
mod text;

use crate::error::Error;
use crate::jobs::STACK_BYTES;
use crate::results::{Outcome, json};
use clap::error::ErrorKind;
use std::ffi::OsString;
use std::process::ExitCode;
use std::{panic, thread};

/// The exit code for a fault in ratebook itself, as in sysexits.h.
const INTERNAL_ERROR: u8 = 70;
/// The exit code with which a shell reports Ctrl-C.
const INTERRUPTED: i32 = 130;

/// Runs ratebook's command line on `arguments`, whose first is the program's name.
///
/// It prints to standard output and standard error, and replaces the process's panic hook and
/// signal handlers.
pub fn command_line(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let arguments: Vec<OsString> = arguments.into_iter().collect();
    let json = arguments.iter().any(|argument| argument == "--json");
    // A damaged file can make a library panic, which the reader turns into a refusal. That must not
    // print a trace.
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        panic::set_hook(Box::new(|_| {}));
    }
    clean_up_when_interrupted();
    crate::progress::show_with(progress_bar::start);
    // Windows gives the main thread 1 MB, which a deeply nested formula would overflow.
    let worker = thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || dispatch(&arguments, json));
    let code = worker
        .map_or_else(
            |error| Err(Box::new(error.to_string()) as _),
            thread::JoinHandle::join,
        )
        .unwrap_or_else(|cause| {
            let cause = cause
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(cause.downcast_ref::<&str>().copied())
                .unwrap_or("unknown");
            report_error(
                "internal",
                &format!("a fault in ratebook stopped the job ({cause}). Please report it."),
                json,
            );
            INTERNAL_ERROR
        });
    ExitCode::from(code)
}

fn clean_up_when_interrupted() {
    // The handler takes SIGHUP along with SIGINT and SIGTERM, which would end a run under `nohup`
    // at logout.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    if ignored.is_none_or(|signals| signals & 1 == 0) {
        let _ = ctrlc::set_handler(|| {
            crate::output::discard_drafts();
            std::process::exit(INTERRUPTED);
        });
    }
}

fn dispatch(arguments: &[OsString], json: bool) -> u8 {
    let matches = match commands::program().try_get_matches_from(arguments) {
        Ok(matches) => matches,
        Err(error) => {
            let _ = error.print();
            if matches!(
                error.kind(),
                ErrorKind::DisplayHelp | ErrorKind::DisplayVersion
            ) {
                return 0;
            }
            if json {
                let message = error.to_string();
                let cause = message
                    .split("\n\n")
                    .next()
                    .unwrap_or("")
                    .trim_start_matches("error: ");
                let _ = console::print(&json::error("usage", cause));
            }
            return Error::usage("").exit_code();
        }
    };
    match commands::perform(&matches)
        .and_then(|outcome| report(&outcome, json).map(|()| outcome.passed()))
    {
        Ok(passed) => u8::from(!passed),
        Err(error) => {
            report_error(error.code(), &error.to_string(), json);
            error.exit_code()
        }
    }
}

fn report(outcome: &Outcome, json: bool) -> Result<(), Error> {
    let printed = console::print(&if json {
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

fn report_error(code: &str, message: &str, json: bool) {
    console::print_to_stderr(&format!("error: {message}"));
    if json {
        let _ = console::print(&json::error(code, message));
    }
}
