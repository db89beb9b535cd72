use super::command::Command;
use crate::cli::flags;
use crate::error::Result;
use crate::jobs;
use crate::request::JobKind;
use crate::results::Outcome;
use clap::{Arg, ArgMatches};

pub const COMMAND: Command = Command {
    name: "pack",
    about: "Write the Solvency II pack: curves, shocks, the requirement and its evidence",
    examples: &[
        "--curve EIOPA_RFR_20251231_Term_Structures.xlsx --curve-name Euro --va published \
         --cashflows flows.csv -o pack.xlsx",
        "history.csv --curve swaps.csv --ufr 3.3% --cra 10bp --cashflows flows.csv \
         --option-quotes swaptions.csv -o pack.xlsx",
        "--curve EIOPA_RFR_20251231_Term_Structures.xlsx --currency EUR --fx GBP=1.15,USD=0.85 \
         --cashflows liabilities.csv --side liabilities --holdings bonds.csv -o pack.xlsx",
    ],
    arguments,
    common: &[
        "curve",
        "currency",
        "ufr",
        "cra",
        "va",
        "cashflows",
        "holdings",
        "valuation-date",
        "entity",
        "option-quotes",
    ],
    settings: JobKind::Pack.groups(),
    job,
};

fn arguments() -> Vec<Arg> {
    let input =
        flags::input(false).help("A history of rates for the value at risk, or an earlier pack");
    [vec![input], flags::required_output()].concat()
}

fn job(matches: &ArgMatches) -> Result<Outcome> {
    jobs::pack(
        flags::path(matches, "INPUT"),
        &flags::settings(matches)?,
        &flags::required_destination(matches),
    )
}
