use super::command::Command;
use crate::cli::flags;
use crate::error::Result;
use crate::jobs;
use crate::request::SolveOptions;
use crate::results::Outcome;
use clap::{Arg, ArgMatches, value_parser};

pub const COMMAND: Command = Command {
    name: "solve",
    about: "Run the Solver model saved in any workbook",
    examples: &[
        "vasicek.xlsx --set rb_speed=0.02 -o solved.xlsx",
        "loan.xlsx --objective Loan!B9 --changing Loan!B2 --goal 0 -o solved.xlsx",
    ],
    arguments,
    common: &[],
    settings: &[],
    job,
};

fn arguments() -> Vec<Arg> {
    let model = vec![
        // It has an id of its own, so that it is not taken for the reading setting `sheet`.
        flags::text(
            "sheet",
            "NAME",
            "The sheet whose model to run [default: the only one]",
        )
        .id("model-sheet"),
        flags::text(
            "objective",
            "CELL",
            "The objective, in place of a saved one",
        ),
        flags::text(
            "changing",
            "CELLS",
            "The changing cells, separated by commas",
        ),
        flags::text("goal", "max|min|VALUE", "What to do with the objective")
            .allow_hyphen_values(true),
        flags::text(
            "restarts",
            "N",
            "Also search from N seeded starts, and keep the best [default: 0]",
        )
        .value_parser(value_parser!(u16).range(..=10_000)),
    ];
    [flags::for_editing(), model].concat()
}

fn job(matches: &ArgMatches) -> Result<Outcome> {
    let text = |id: &str| flags::owned_texts(matches, id).pop();
    let options = SolveOptions {
        set: flags::owned_texts(matches, "set"),
        sheet: text("model-sheet"),
        objective: text("objective"),
        changing: text("changing"),
        goal: text("goal"),
        restarts: matches
            .get_one::<u16>("restarts")
            .map_or(0, |count| usize::from(*count)),
    };
    let book = flags::required_path(matches, "BOOK");
    let output = flags::required_destination(matches);
    jobs::solve(book, &options, &flags::settings(matches)?, &output)
}
