use super::command::Command;
use crate::cli::flags;
use crate::error::Result;
use crate::jobs;
use crate::request::JobKind;
use crate::request::ProjectOptions;
use crate::results::Outcome;
use clap::{Arg, ArgAction, ArgMatches, value_parser};

pub const COMMAND: Command = Command {
    name: "project",
    about: "Run your own workbook over every scenario and every policy",
    examples: &[
        "with-profit.xlsx --cases model-points.csv -o results.csv",
        "with-profit.xlsx --model hull-white --curve swap-quotes.csv --option-quotes swaption-quotes.csv --paths 10000 -o value.xlsx",
    ],
    arguments,
    common: &["model", "curve", "option-quotes", "params", "paths"],
    settings: JobKind::Project.groups(),
    job,
};

fn arguments() -> Vec<Arg> {
    let table = |id: &'static str, help| flags::file(id, help).long(id).value_name("FILE");
    let repeated = |id, value, help| flags::text(id, value, help).action(ArgAction::Append);
    let runs = vec![
        flags::file(
            "BOOK",
            "An xlsx or xlsm workbook with rb_in_ and rb_out_ names",
        )
        .required(true),
        flags::input(false),
        table(
            "cases",
            "A table with a row for each model point or what-if",
        ),
        table("scenarios", "A scenario file, in place of a model's paths"),
        repeated(
            "map",
            "NAME=RANGE",
            "Stand in for a name that the workbook lacks; may be repeated",
        ),
        flags::assignments(),
        repeated(
            "worst",
            "NAME=high|low",
            "Which end of a result is the worst; may be repeated [default: high]",
        ),
        flags::text(
            "show-run",
            "K",
            "Write the workbook itself, with this run's inputs in it",
        )
        .value_parser(value_parser!(u64)),
    ];
    [
        runs,
        flags::optional_output("The report (.xlsx), or a row for each run (.csv or .parquet)"),
    ]
    .concat()
}

fn job(matches: &ArgMatches) -> Result<Outcome> {
    let options = ProjectOptions {
        cases: flags::path(matches, "cases").map(Into::into),
        scenarios: flags::path(matches, "scenarios").map(Into::into),
        map: flags::owned_texts(matches, "map"),
        set: flags::owned_texts(matches, "set"),
        worst: flags::owned_texts(matches, "worst"),
        show_run: matches.get_one("show-run").copied(),
        ..ProjectOptions::default()
    };
    jobs::project(
        flags::required_path(matches, "BOOK"),
        flags::path(matches, "INPUT"),
        &options,
        &flags::settings(matches)?,
        flags::destination(matches).as_ref(),
    )
}
