use super::command::Command;
use crate::cli::flags;
use crate::error::Result;
use crate::jobs;
use crate::request::Group::*;
use crate::results::Outcome;
use clap::{Arg, ArgAction, ArgMatches};

pub const COMMAND: Command = Command {
    name: "fill",
    about: "Put data and results into your own workbook, and recalculate it",
    examples: &[
        "report.xlsx rates.csv -o report-q4.xlsx",
        "old.xlsx rates.csv --map rb_dates=Data!A2:A120 --map rb_rates=Data!B2:B120 -o new.xlsx",
    ],
    arguments,
    common: &["series", "resample", "model"],
    settings: &[
        Reading,
        TimeStep,
        Fitting,
        Market,
        Quotes,
        Rules,
        Tables,
        Pack,
        OwnVa,
        RiskMargin,
        Ifrs17,
        Curve,
        Uncertainty,
        Simulation,
        Draws,
        Machine,
    ],
    job,
};

fn arguments() -> Vec<Arg> {
    let template =
        flags::file("TEMPLATE", "An xlsx or xlsm workbook with rb_ names").required(true);
    let map = flags::text(
        "map",
        "NAME=RANGE",
        "Stand in for an rb_ name that the template lacks; may be repeated",
    );
    [
        vec![template, flags::input(false), map.action(ArgAction::Append)],
        flags::required_output(),
    ]
    .concat()
}

fn job(matches: &ArgMatches) -> Result<Outcome> {
    let template = flags::required_path(matches, "TEMPLATE");
    let input = flags::path(matches, "INPUT");
    let map = flags::texts(matches, "map");
    let output = flags::required_destination(matches);
    jobs::fill(template, input, &map, &flags::settings(matches)?, &output)
}
