//! `ratebook FILE...`: each file does its own job.

use super::{commands, console, flags, launch, report, window};
use crate::error::{Error, Result, Warning};
use crate::jobs;
use crate::results::{JobResult, Outcome};
use clap::{ArgAction, ArgMatches};
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

pub const ABOUT: &str = "Do the job that each file describes, or fit a model to its rates";
pub const EXAMPLES: [&str; 2] = ["ratebook rates.csv", "ratebook quarter.xlsx --open"];

/// Says whether the first word is a file. A command's name is always the command, and a word that
/// is neither a file nor like one is left to be refused as a misspelt command.
pub fn are_given(arguments: &[OsString]) -> bool {
    let is_a_flag = |word: &&OsString| word.as_encoded_bytes().starts_with(b"-");
    let first = arguments.iter().skip(1).find(|word| !is_a_flag(word));
    first.is_some_and(|word| {
        let path = Path::new(word);
        !commands::is_named(word) && (path.exists() || path.extension().is_some())
    })
}

pub fn arguments() -> Vec<clap::Arg> {
    let files = flags::file(
        "FILE",
        "A file of rates, a workbook from `ratebook new`, or an earlier result",
    );
    let output =
        flags::output("Where to write the result of one file [default: a new name beside it]");
    [vec![files.required(true).action(ArgAction::Append)], output].concat()
}

fn definition() -> clap::Command {
    clap::Command::new("ratebook")
        .bin_name("ratebook")
        .about(ABOUT)
        .help_template(commands::help_with("{all-args}", EXAMPLES.into_iter()))
        .args(arguments())
        .arg(flags::json())
}

/// Gives the highest exit code of the files' jobs. One that is refused stops no other.
pub fn run(arguments: &[OsString], as_json: bool) -> u8 {
    let matches = match definition().try_get_matches_from(arguments) {
        Ok(matches) => matches,
        Err(error) => return report::wrong_usage(&error, as_json),
    };
    let files: Vec<&PathBuf> = matches.get_many("FILE").into_iter().flatten().collect();
    if files.len() > 1 && (as_json || flags::destination(&matches).is_some()) {
        let refusal = Error::usage(
            "-o and --json are for one file at a time. Leave them out, or give one file.",
        );
        return report::outcome(&Err(refusal), as_json);
    }

    let has_own_window = window::is_our_own();
    let mut highest_code = 0;
    let mut needs_reading = false;
    for file in &files {
        if files.len() > 1 || has_own_window {
            print_heading(file);
        }
        let result = run_one(file, &matches, has_own_window);
        highest_code = highest_code.max(report::outcome(&result, as_json));
        needs_reading |= result.is_ok_and(|outcome| has_warnings_only_here(&outcome));
    }

    if has_own_window && (highest_code > 0 || needs_reading) {
        window::wait_for_a_key();
    }
    highest_code
}

/// A log of the warnings alone must also say whose they are.
fn print_heading(file: &Path) {
    let heading = format!("== {}", file.display());
    let _ = console::print(&heading);
    if !io::stderr().is_terminal() {
        console::print_to_stderr(&heading);
    }
}

fn run_one(file: &Path, matches: &ArgMatches, has_own_window: bool) -> Result<Outcome> {
    if !file.exists() {
        return Err(Error::usage(format!(
            "There is no file or command {}. `ratebook --help` lists the commands.",
            file.display()
        )));
    }
    let mut outcome = jobs::run_file(file, flags::destination(matches))?;
    if has_own_window || flags::wants_opening(matches) {
        launch::show_result(&mut outcome);
    }
    Ok(outcome)
}

/// A report shows its warnings on its first page, but a file of scenarios or of runs has none.
fn has_warnings_only_here(outcome: &Outcome) -> bool {
    let is_a_workbook = outcome.written.iter().all(|file| {
        file.extension()
            .is_some_and(|extension| extension == "xlsx")
    });
    let has_summary = match &outcome.result {
        JobResult::Model(run) => run.curve.is_some(),
        JobResult::Pack(_) | JobResult::Projected(_) => true,
        _ => false,
    };
    let is_shown = |warning: &Warning| is_a_workbook && has_summary && warning.code != "not-opened";
    !outcome.warnings.iter().all(is_shown)
}
