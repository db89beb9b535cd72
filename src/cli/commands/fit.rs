use super::command::Command;
use crate::cli::flags;
use crate::error::Result;
use crate::jobs;
use crate::request::Group::*;
use crate::results::Outcome;
use clap::{Arg, ArgMatches};

pub const COMMAND: Command = Command {
    name: "fit",
    about: "Give estimates, intervals and diagnostics, with no workbook",
    examples: &[
        "rates.xlsx",
        "rates.xlsx --model all",
        "rates.xlsx --optimizer lm --start speed=0.02,level=3%,volatility=1% --json",
    ],
    arguments,
    common: &["series", "resample", "from", "to", "model", "params"],
    settings: &[
        Reading,
        TimeStep,
        Fitting,
        Market,
        Quotes,
        Rules,
        Tables,
        Uncertainty,
        Draws,
        Machine,
    ],
    job,
};

fn arguments() -> Vec<Arg> {
    vec![flags::input(false)]
}

fn job(matches: &ArgMatches) -> Result<Outcome> {
    jobs::fit(flags::path(matches, "INPUT"), &flags::settings(matches)?)
}
