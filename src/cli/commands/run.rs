use super::command::Command;
use crate::cli::flags;
use crate::error::Result;
use crate::jobs;
use crate::request::Group::*;
use crate::results::Outcome;
use clap::{Arg, ArgMatches};

pub const COMMAND: Command = Command {
    name: "run",
    about: "Read, fit, simulate and write the workbook",
    examples: &[
        "rates.xlsx -o vasicek.xlsx",
        "rates.csv --series \"3 Mo\" --resample monthly --model cir --open",
        "vasicek.xlsx -o next-quarter.xlsx",
        "--params speed=0.4,level=5%,volatility=1% --r0 3% -o what-if.xlsx",
    ],
    arguments,
    common: &[
        "series", "resample", "from", "to", "model", "horizon", "curve",
    ],
    settings: &[
        Reading,
        TimeStep,
        Fitting,
        Market,
        Quotes,
        Rules,
        Tables,
        Curve,
        Uncertainty,
        Simulation,
        Draws,
        Machine,
    ],
    job,
};

fn arguments() -> Vec<Arg> {
    [
        vec![flags::input(false)],
        flags::output("The workbook to write [default: INPUT-ratebook.xlsx]"),
    ]
    .concat()
}

fn job(matches: &ArgMatches) -> Result<Outcome> {
    let input = flags::path(matches, "INPUT");
    jobs::run(
        input,
        &flags::settings(matches)?,
        &flags::destination_or(matches, input, "ratebook"),
    )
}
