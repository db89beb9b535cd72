use super::command::Command;
use crate::cli::flags;
use crate::error::Result;
use crate::jobs;
use crate::request::Group::*;
use crate::results::Outcome;
use clap::{Arg, ArgMatches};

pub const COMMAND: Command = Command {
    name: "diff",
    about: "Explain the change between two runs",
    examples: &["q3.xlsx q4.xlsx -o change.xlsx"],
    arguments,
    common: &[],
    settings: &[Machine],
    job,
};

fn arguments() -> Vec<Arg> {
    let books = vec![
        flags::file("OLD", "The earlier workbook").required(true),
        flags::file("NEW", "The later one").required(true),
    ];
    [
        books,
        flags::optional_output("A workbook of the changes, with the bridge"),
    ]
    .concat()
}

fn job(matches: &ArgMatches) -> Result<Outcome> {
    let [old, new] = ["OLD", "NEW"].map(|id| flags::required_path(matches, id));
    jobs::diff(
        old,
        new,
        &flags::settings(matches)?,
        flags::destination(matches).as_ref(),
    )
}
