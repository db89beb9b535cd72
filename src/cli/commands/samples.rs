use super::command::Command;
use crate::cli::flags;
use crate::error::Result;
use crate::results::Outcome;
use crate::template::built_in;
use clap::{Arg, ArgMatches};

pub const COMMAND: Command = Command {
    name: "samples",
    about: "Write the sample rates, quotes, cash flows and policy model into a folder",
    examples: &["", "trial"],
    arguments,
    common: &[],
    settings: &[],
    job,
};

fn arguments() -> Vec<Arg> {
    vec![
        flags::file("FOLDER", "Where to put them [default: the current folder]"),
        flags::force(),
    ]
}

fn job(matches: &ArgMatches) -> Result<Outcome> {
    built_in::samples(flags::path(matches, "FOLDER"), matches.get_flag("force"))
}
