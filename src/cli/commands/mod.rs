//! The commands. Each file has one's help, arguments and job.

mod command;
mod completions;
mod curve;
mod diff;
mod fill;
mod fit;
mod inspect;
mod new;
mod pack;
mod price;
mod project;
mod recalc;
mod run;
mod samples;
mod simulate;
mod solve;
mod validate;
mod verify;

use super::flags;
use crate::error::{Error, Result};
use crate::results::Outcome;
use clap::ArgMatches;
pub use command::Command;
pub use command::help_with;
use std::ffi::OsStr;

pub static COMMANDS: &[Command] = &[
    run::COMMAND,
    inspect::COMMAND,
    fit::COMMAND,
    curve::COMMAND,
    simulate::COMMAND,
    validate::COMMAND,
    price::COMMAND,
    pack::COMMAND,
    verify::COMMAND,
    diff::COMMAND,
    new::COMMAND,
    fill::COMMAND,
    recalc::COMMAND,
    solve::COMMAND,
    project::COMMAND,
    samples::COMMAND,
    completions::command(|matches| completions::job(matches, program())),
];

/// The help lists the commands under these headings.
pub const TASKS: [(&str, &[&str]); 6] = [
    ("Get started", &["new", "samples", "inspect"]),
    (
        "Fit a model, and value with it",
        &["run", "fit", "curve", "price"],
    ),
    ("Make and test scenarios", &["simulate", "validate"]),
    (
        "Run your own workbook",
        &["project", "fill", "recalc", "solve"],
    ),
    (
        "Build and check a Solvency II pack",
        &["pack", "verify", "diff"],
    ),
    ("Set up a shell", &["completions"]),
];

const FIRST_STEPS: [&str; 4] = [
    "ratebook rates.xlsx",
    "ratebook new pack -o quarter.xlsx",
    "ratebook quarter.xlsx --open",
    "ratebook pack --help",
];

fn overview() -> String {
    let mut text = "Given alone, a file does its own job, and the result is written beside it. A file of rates\n\
        gets a fitted model, and a workbook from `ratebook new` gets what it describes.\n".to_owned();
    for (task, names) in TASKS {
        text += &format!("\n{task}:\n");
        for command in names
            .iter()
            .flat_map(|name| COMMANDS.iter().find(|command| command.name == *name))
        {
            text += &format!("  {:<12} {}\n", command.name, command.about);
        }
    }
    text + "\nOptions:\n{options}"
}

pub fn is_named(word: &OsStr) -> bool {
    word == "help" || COMMANDS.iter().any(|command| word == command.name)
}

pub fn program() -> clap::Command {
    clap::Command::new("ratebook")
        // Windows would otherwise show ratebook.exe.
        .bin_name("ratebook")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .override_usage("ratebook <FILE>...\n       ratebook <COMMAND> [OPTIONS]")
        .help_template(help_with(&overview(), FIRST_STEPS.into_iter()))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .arg(flags::json())
        .subcommands(COMMANDS.iter().map(Command::definition))
}

/// Does the job of the command that `matches` names.
pub fn perform(matches: &ArgMatches) -> Result<Outcome> {
    let chosen = COMMANDS
        .iter()
        .find_map(|command| Some((command, matches.subcommand_matches(command.name)?)));
    let (command, matches) = chosen.ok_or_else(|| Error::usage("Name a command."))?;
    let mut outcome = (command.job)(matches)?;
    if flags::wants_opening(matches) {
        super::launch::show_result(&mut outcome);
    }
    Ok(outcome)
}
