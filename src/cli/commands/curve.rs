use super::command::Command;
use crate::cli::flags;
use crate::error::Result;
use crate::jobs;
use crate::request::Group::*;
use crate::results::Outcome;
use clap::{Arg, ArgMatches};

pub const COMMAND: Command = Command {
    name: "curve",
    about: "Give the model's term structure, or export any curve",
    examples: &[
        "rates.xlsx --risk-price -0.2",
        "--model cir --curve swaps.csv",
        "--params speed=0.4,level=5%,volatility=1% --r0 3% --maturities 1,5,10",
        "--curve swaps.csv --ufr 3.3% --cra 10bp --va 14bp -o curves.csv",
    ],
    arguments,
    common: &[
        "curve",
        "model",
        "params",
        "r0",
        "risk-price",
        "maturities",
        "smooth",
    ],
    settings: &[
        Reading, TimeStep, Fitting, Market, Quotes, Rules, Tables, Curve, Machine,
    ],
    job,
};

fn arguments() -> Vec<Arg> {
    let output = flags::optional_output(
        "The csv, xlsx or parquet file to write: the model's curve, or with no model those of --curve or of a pack",
    );
    [vec![flags::input(false)], output, flags::making_curves()].concat()
}

fn job(matches: &ArgMatches) -> Result<Outcome> {
    let input = flags::path(matches, "INPUT");
    let settings = flags::settings(matches)?;
    match flags::destination(matches) {
        Some(output) => jobs::export_curves(input, &settings, &output),
        None => jobs::curve(input, &settings),
    }
}
