use super::command::Command;
use crate::cli::flags;
use crate::error::Result;
use crate::jobs;
use crate::request::Group::*;
use crate::results::Outcome;
use clap::{Arg, ArgMatches};

pub const COMMAND: Command = Command {
    name: "inspect",
    about: "Say what is in a file: its series, dates, units and gaps",
    examples: &[
        "download.csv",
        "download.csv --series \"3 Mo\" --resample monthly",
    ],
    arguments,
    settings: &[Reading, TimeStep],
    job,
};

fn arguments() -> Vec<Arg> {
    vec![flags::input(true)]
}

fn job(matches: &ArgMatches) -> Result<Outcome> {
    jobs::inspect(
        flags::required_path(matches, "INPUT"),
        &flags::settings(matches)?,
    )
}
