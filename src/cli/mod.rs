//! The command line: arguments in, text or JSON out.

mod commands;
mod flags;
mod text;

use crate::error::Error;
use crate::jobs::{self, Outcome};
use clap::error::ErrorKind;
use commands::COMMANDS;
use std::ffi::OsString;
use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe};
use std::process::ExitCode;

/// For a fault in ratebook itself, as in sysexits.h.
const INTERNAL_ERROR: u8 = 70;
/// As a shell reports Ctrl-C.
const INTERRUPTED: i32 = 130;

fn command() -> clap::Command {
    let json = clap::Arg::new("json")
        .long("json")
        .global(true)
        .action(clap::ArgAction::SetTrue)
        .help("Print one JSON object instead of a summary");
    clap::Command::new("ratebook")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_help("Example:\n  ratebook run rates.xlsx -o vasicek.xlsx")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .arg(json)
        .subcommands(COMMANDS.iter().map(commands::Command::definition))
}

/// Runs ratebook's command line on `arguments`, whose first is the program's name.
///
/// It prints to standard output and standard error, and replaces the process's panic hook and signal handlers.
pub fn command_line(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let arguments: Vec<OsString> = arguments.into_iter().collect();
    let json = arguments.iter().any(|argument| argument == "--json");
    // A damaged file can make a library panic, which the reader turns into a refusal. That must not print a trace.
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        panic::set_hook(Box::new(|_| {}));
    }
    clean_up_when_interrupted();
    let code = panic::catch_unwind(AssertUnwindSafe(|| dispatch(&arguments, json))).unwrap_or_else(|cause| {
        let cause = cause
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(cause.downcast_ref::<&str>().copied())
            .unwrap_or("unknown");
        report_error("internal", &format!("a fault in ratebook stopped the job ({cause}). Please report it."), json);
        INTERNAL_ERROR
    });
    ExitCode::from(code)
}

fn clean_up_when_interrupted() {
    // The handler takes SIGHUP along with SIGINT and SIGTERM, which would end a run under `nohup` at logout.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    if ignored.is_none_or(|signals| signals & 1 == 0) {
        let _ = ctrlc::set_handler(|| {
            jobs::discard_drafts();
            std::process::exit(INTERRUPTED);
        });
    }
}

fn dispatch(arguments: &[OsString], json: bool) -> u8 {
    let matches = match command().try_get_matches_from(arguments) {
        Ok(matches) => matches,
        Err(error) => {
            let _ = error.print();
            if matches!(error.kind(), ErrorKind::DisplayHelp | ErrorKind::DisplayVersion) {
                return 0;
            }
            if json {
                let message = error.to_string();
                let _ = print(&error_json(
                    "usage",
                    message.split("\n\n").next().unwrap_or("").trim_start_matches("error: "),
                ));
            }
            return Error::usage("").exit_code();
        }
    };
    let job = matches
        .subcommand()
        .and_then(|(name, matches)| Some((COMMANDS.iter().find(|command| command.name == name)?.job)(matches)));
    match job
        .unwrap_or_else(|| Err(Error::usage("Name a command.")))
        .and_then(|outcome| report(&outcome, json).map(|()| outcome.passed()))
    {
        Ok(passed) => u8::from(!passed),
        Err(error) => {
            report_error(error.code(), &error.to_string(), json);
            error.exit_code()
        }
    }
}

/// A reader that stops early, such as `head`, is no failure.
fn print(text: &str) -> io::Result<()> {
    writeln!(io::stdout().lock(), "{text}")
        .or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

fn report(outcome: &Outcome, json: bool) -> Result<(), Error> {
    let printed = print(&if json { outcome.to_json() } else { text::summary(outcome) });
    for warning in outcome.warnings() {
        let _ = writeln!(io::stderr(), "warning [{}]: {}", warning.code, warning.message);
    }
    printed.map_err(|error| Error::output("unwritable", format!("standard output cannot be written ({error}).")))
}

fn error_json(code: &str, message: &str) -> String {
    format!(
        "{:#}",
        serde_json::json!({"format": crate::report::FORMAT, "warnings": [], "error": {"code": code, "message": message}})
    )
}

fn report_error(code: &str, message: &str, json: bool) {
    let _ = writeln!(io::stderr(), "error: {message}");
    if json {
        let _ = print(&error_json(code, message));
    }
}
