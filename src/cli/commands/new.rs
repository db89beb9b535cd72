use super::command::Command;
use crate::cli::flags;
use crate::error::Result;
use crate::jobs;
use crate::results::Outcome;
use clap::{Arg, ArgMatches};

pub const COMMAND: Command = Command {
    name: "new",
    about: "Write a starter workbook or a template; with no arguments, list them and the rb_ names",
    examples: &["", "input -o rates.xlsx", "pack -o quarter.xlsx --open"],
    arguments,
    common: &[],
    settings: &[],
    job,
};

fn arguments() -> Vec<Arg> {
    let template = Arg::new("TEMPLATE").help("The template's name [default: input]");
    [
        vec![template],
        flags::optional_output("The workbook to write"),
    ]
    .concat()
}

fn job(matches: &ArgMatches) -> Result<Outcome> {
    jobs::new(
        flags::texts(matches, "TEMPLATE").pop(),
        flags::destination(matches).as_ref(),
    )
}
