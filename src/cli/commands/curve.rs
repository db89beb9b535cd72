use super::command::Command;
use crate::cli::flags;
use crate::error::Result;
use crate::jobs;
use crate::request::Group::*;
use crate::results::Outcome;
use clap::{Arg, ArgMatches};

pub const COMMAND: Command = Command {
    name: "curve",
    about: "Give the model's term structure",
    examples: &[
        "rates.xlsx --risk-price -0.2",
        "--model cir --curve swaps.csv",
        "--params speed=0.4,level=5%,volatility=1% --r0 3% --maturities 1,5,10",
    ],
    arguments,
    settings: &[
        Reading, TimeStep, Fitting, Market, Quotes, Rules, Tables, Curve, Machine,
    ],
    job,
};

fn arguments() -> Vec<Arg> {
    vec![flags::input(false)]
}

fn job(matches: &ArgMatches) -> Result<Outcome> {
    jobs::curve(flags::path(matches, "INPUT"), &flags::settings(matches)?)
}
