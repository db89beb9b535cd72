use super::command::Command;
use crate::cli::flags;
use crate::error::Result;
use crate::jobs;
use crate::request::Group::*;
use crate::request::VerifyOptions;
use crate::results::Outcome;
use clap::{Arg, ArgAction, ArgMatches};

pub const COMMAND: Command = Command {
    name: "verify",
    about: "Check that a ratebook workbook is unchanged, consistent and reproduced",
    examples: &["pack.xlsx", "pack.xlsx --strict"],
    arguments,
    common: &[],
    settings: &[Machine],
    job,
};

fn arguments() -> Vec<Arg> {
    vec![
        flags::file("BOOK", "A workbook of run, price or pack").required(true),
        flags::text(
            "digest",
            "HEX",
            "The workbook digest or the input digest that the signer noted",
        ),
        Arg::new("strict")
            .long("strict")
            .action(ArgAction::SetTrue)
            .help(
                "Fail also if anything is unchecked, corrected since, or added beside the results",
            ),
    ]
}

fn job(matches: &ArgMatches) -> Result<Outcome> {
    let options = VerifyOptions {
        digest: matches.get_one::<String>("digest").cloned(),
        strict: matches.get_flag("strict"),
    };
    jobs::verify_with(
        flags::required_path(matches, "BOOK"),
        &options,
        &flags::settings(matches)?,
    )
}
