use super::command::Command;
use crate::cli::flags;
use crate::error::Result;
use crate::jobs;
use crate::request::Group::*;
use crate::request::Setting;
use crate::results::Outcome;
use clap::{Arg, ArgMatches};

pub const COMMAND: Command = Command {
    name: "validate",
    about: "Test a file of risk-neutral scenarios against today's market",
    examples: &[
        "scenarios.csv --curve swap-quotes.csv --option-quotes swaption-quotes.csv -o tests.xlsx",
        "vendor.csv --curve swaps.csv --columns month=Timestep,deflator=DEF --indices indices.csv",
    ],
    arguments,
    common: &["curve", "option-quotes"],
    settings: &[Quotes, Rules, Tables, Machine],
    job,
};

fn arguments() -> Vec<Arg> {
    let [horizon, antithetic, indices] = Setting::for_validation().map(flags::flag);
    let own = vec![
        flags::file("SCENARIOS", "A scenario file, ours or a vendor's").required(true),
        horizon.help("Test only up to this year [default: the file's last time]"),
        antithetic.help("Each even scenario is the mirror image of the one before"),
        indices.help("A table of the indices' volatilities and correlations, to test them against"),
    ];
    [
        own,
        flags::optional_output("A workbook with the verdict, the tests and their charts"),
    ]
    .concat()
}

fn job(matches: &ArgMatches) -> Result<Outcome> {
    jobs::validate(
        flags::required_path(matches, "SCENARIOS"),
        &flags::settings(matches)?,
        flags::destination(matches).as_ref(),
    )
}
