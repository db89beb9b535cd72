use super::command::Command;
use crate::cli::flags;
use crate::error::Result;
use crate::jobs;
use crate::request::Group::*;
use crate::results::Outcome;
use clap::{Arg, ArgMatches};

pub const COMMAND: Command = Command {
    name: "price",
    about: "Value bonds and options under a model",
    examples: &[
        "instruments.csv --model hull-white --curve swaps.csv --option-quotes swaptions.csv -o \
         prices.xlsx",
        "instruments.csv --params speed=0.1,level=8%,volatility=1.5% --r0 5% --engine lattice",
    ],
    arguments,
    common: &["model", "curve", "option-quotes", "params", "engine"],
    settings: &[
        Reading, TimeStep, Fitting, Market, Quotes, Rules, Tables, Pricing, Curve, Simulation,
        Draws, Machine,
    ],
    job,
};

fn arguments() -> Vec<Arg> {
    let instruments = flags::file(
        "INSTRUMENTS",
        "A table with the columns id, type, maturity and so on",
    );
    [
        vec![instruments.required(true), flags::input(false)],
        flags::optional_output("The workbook to write"),
    ]
    .concat()
}

fn job(matches: &ArgMatches) -> Result<Outcome> {
    let instruments = flags::required_path(matches, "INSTRUMENTS");
    let input = flags::path(matches, "INPUT");
    jobs::price(
        instruments,
        input,
        &flags::settings(matches)?,
        flags::destination(matches).as_ref(),
    )
}
