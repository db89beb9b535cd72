//! The command line: arguments in, text or JSON out.

mod commands;
mod console;
mod files;
mod flags;
mod launch;
mod progress_bar;
#[cfg(test)]
mod reference;
mod report;
mod text;
mod window;

use crate::jobs::STACK_BYTES;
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
    let holds_window = files::are_given(&arguments) && window::is_our_own();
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
            report::error(
                "internal",
                &format!("a fault in ratebook stopped the job ({cause}). Please report it."),
                json,
            );
            if holds_window {
                window::wait_for_a_key();
            }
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
    if files::are_given(arguments) {
        return files::run(arguments, json);
    }
    if arguments.len() <= 1 && window::is_our_own() {
        return window::offer_starters();
    }
    match commands::program().try_get_matches_from(arguments) {
        Ok(matches) => report::outcome(&commands::perform(&matches), json),
        Err(error) => report::wrong_usage(&error, json),
    }
}
