use super::command::Command;
use crate::cli::flags;
use crate::error::Result;
use crate::input::TableType;
use crate::jobs;
use crate::request::Group::*;
use crate::results::Outcome;
use clap::{Arg, ArgMatches};

pub const COMMAND: Command = Command {
    name: "inspect",
    about: "Say what is in a file: its series, or how it is read as a table",
    examples: &[
        "download.csv",
        "download.csv --series \"3 Mo\" --resample monthly",
        "projection.xlsx --as cashflows --timing middle --valuation-date 2026-12-31",
    ],
    arguments,
    common: &["sheet", "series", "unit"],
    settings: &[Reading, TimeStep, Tables],
    job,
};

fn arguments() -> Vec<Arg> {
    let kind = flags::text(
        "as",
        "curve|option-quotes|cashflows|instruments",
        "Read the file as a table, and not as a history",
    )
    .value_parser(TableType::ALL.map(TableType::name))
    .hide_possible_values(true);
    [vec![flags::input(true), kind], flags::describing_a_curve()].concat()
}

fn job(matches: &ArgMatches) -> Result<Outcome> {
    let input = flags::required_path(matches, "INPUT");
    let settings = flags::settings(matches)?;
    let asked = flags::texts(matches, "as").pop();

    match TableType::ALL
        .into_iter()
        .find(|kind| asked == Some(kind.name()))
    {
        Some(kind) => jobs::inspect_as(input, kind, &settings),
        None => jobs::inspect(input, &settings),
    }
}
