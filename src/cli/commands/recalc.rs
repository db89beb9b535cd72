use super::command::Command;
use crate::cli::flags;
use crate::error::Result;
use crate::jobs;
use crate::results::Outcome;
use clap::{Arg, ArgMatches};

pub const COMMAND: Command = Command {
    name: "recalc",
    about: "Recalculate any workbook, data tables included",
    examples: &["vasicek.xlsx --set rb_speed=0.4 --set Paths!B5=1 -o what-if.xlsx"],
    arguments,
    common: &[],
    settings: &[],
    job,
};

fn arguments() -> Vec<Arg> {
    flags::for_editing()
}

fn job(matches: &ArgMatches) -> Result<Outcome> {
    let book = flags::required_path(matches, "BOOK");
    let output = flags::required_destination(matches);
    jobs::recalc(
        book,
        &flags::texts(matches, "set"),
        &flags::settings(matches)?,
        &output,
    )
}
