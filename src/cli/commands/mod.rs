//! The commands. Each file has one's help, arguments and job.

mod completions;
mod curve;
mod diff;
mod fill;
mod fit;
mod inspect;
mod new;
mod pack;
mod price;
mod recalc;
mod run;
mod samples;
mod simulate;
mod solve;
mod verify;

use super::flags;
use crate::error::{Error, Result};
use crate::request::Group;
use crate::results::Outcome;
use clap::{Arg, ArgAction, ArgMatches};

pub struct Command {
    pub name: &'static str,
    pub about: &'static str,
    examples: &'static [&'static str],
    pub arguments: fn() -> Vec<Arg>,
    pub settings: &'static [Group],
    job: fn(&ArgMatches) -> Result<Outcome>,
}

pub static COMMANDS: &[Command] = &[
    run::COMMAND,
    inspect::COMMAND,
    fit::COMMAND,
    curve::COMMAND,
    simulate::COMMAND,
    price::COMMAND,
    pack::COMMAND,
    verify::COMMAND,
    diff::COMMAND,
    new::COMMAND,
    fill::COMMAND,
    recalc::COMMAND,
    solve::COMMAND,
    samples::COMMAND,
    completions::COMMAND,
];

const FIRST_STEPS: [&str; 3] = [
    "ratebook samples",
    "ratebook run us-treasury-bills.xlsx -o vasicek.xlsx --open",
    "ratebook pack --help",
];

/// The examples go into the template because clap wraps all other text, and a wrapped command cannot be pasted.
fn help_with(examples: impl Iterator<Item = impl AsRef<str>>) -> String {
    let head =
        "{about-with-newline}\n{usage-heading} {usage}\n\n{all-args}\n\nExamples:".to_owned();
    examples.fold(head, |text, example| text + "\n  " + example.as_ref())
}

impl Command {
    pub fn examples(&self) -> impl Iterator<Item = String> {
        self.examples.iter().map(|example| {
            format!("ratebook {} {example}", self.name)
                .trim_end()
                .to_owned()
        })
    }

    pub fn definition(&self) -> clap::Command {
        clap::Command::new(self.name)
            .about(self.about)
            .help_template(help_with(self.examples()))
            .args((self.arguments)())
            .args(flags::of_settings(self.settings))
    }
}

pub fn program() -> clap::Command {
    let json = Arg::new("json")
        .long("json")
        .global(true)
        .action(ArgAction::SetTrue)
        .help("Print one JSON object instead of a summary");
    clap::Command::new("ratebook")
        // Windows would otherwise show ratebook.exe.
        .bin_name("ratebook")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .help_template(help_with(FIRST_STEPS.into_iter()))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .arg(json)
        .subcommands(COMMANDS.iter().map(Command::definition))
}

/// Does the job of the command that `matches` names.
pub fn perform(matches: &ArgMatches) -> Result<Outcome> {
    let chosen = COMMANDS
        .iter()
        .find_map(|command| Some((command, matches.subcommand_matches(command.name)?)));
    let (command, matches) = chosen.ok_or_else(|| Error::usage("Name a command."))?;
    let mut outcome = (command.job)(matches)?;
    if let Some(file) = outcome
        .written
        .first()
        .filter(|_| flags::wants_opening(matches))
    {
        outcome.warnings.extend(super::launch::show(file).err());
    }
    Ok(outcome)
}
