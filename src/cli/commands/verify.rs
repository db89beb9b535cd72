use super::command::Command;
use crate::cli::flags;
use crate::error::Result;
use crate::jobs;
use crate::request::Group::*;
use crate::results::Outcome;
use clap::{Arg, ArgMatches};

pub const COMMAND: Command = Command {
    name: "verify",
    about: "Rebuild a ratebook workbook from its own inputs, and list every cell that differs",
    examples: &["pack.xlsx"],
    arguments,
    settings: &[Machine],
    job,
};

fn arguments() -> Vec<Arg> {
    vec![flags::file("BOOK", "A workbook of run, price or pack").required(true)]
}

fn job(matches: &ArgMatches) -> Result<Outcome> {
    jobs::verify(
        flags::required_path(matches, "BOOK"),
        &flags::settings(matches)?,
    )
}
