use super::command::Command;
use crate::cli::flags;
use crate::error::Result;
use crate::jobs;
use crate::request::JobKind;
use crate::results::Outcome;
use clap::{Arg, ArgMatches};

pub const COMMAND: Command = Command {
    name: "simulate",
    about: "Forecast the rate by Monte Carlo; with -o, write the scenarios",
    examples: &[
        "rates.xlsx --horizon 1 --steps 12",
        "rates.xlsx --paths 10000 --horizon 30 --steps 360 --tenors 1,5,10 -o scenarios.parquet",
        "--model g2 --curve swaps.csv --option-quotes matrix.csv --indices indices.csv --horizon 60 --steps 60 --layout wide -o esg.fac",
        "--scenario-set ny7 --curve treasury.csv -o ny7.xlsx",
    ],
    arguments,
    common: &[
        "model",
        "curve",
        "option-quotes",
        "paths",
        "horizon",
        "steps",
        "tenors",
        "indices",
        "measure",
    ],
    settings: JobKind::Scenarios.groups(),
    job,
};

fn arguments() -> Vec<Arg> {
    [
        vec![flags::input(false)],
        flags::optional_output(
            "The scenario file: .csv, .parquet or .xlsx, or .fac for the wide layout",
        ),
    ]
    .concat()
}

fn job(matches: &ArgMatches) -> Result<Outcome> {
    jobs::simulate(
        flags::path(matches, "INPUT"),
        &flags::settings(matches)?,
        flags::destination(matches).as_ref(),
    )
}
