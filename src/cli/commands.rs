//! The commands: each one's help, arguments and job.

use super::flags;
use crate::error::Result;
use crate::jobs::{self, Outcome};
use crate::settings::Group::{self, *};
use clap::{Arg, ArgAction, ArgMatches};

pub struct Command {
    pub name: &'static str,
    about: &'static str,
    examples: &'static [&'static str],
    arguments: fn() -> Vec<Arg>,
    settings: &'static [Group],
    pub job: fn(&ArgMatches) -> Result<Outcome>,
}

impl Command {
    pub fn definition(&self) -> clap::Command {
        let examples: String =
            self.examples.iter().map(|example| format!("\n  ratebook {} {example}", self.name)).collect();
        clap::Command::new(self.name)
            .about(self.about)
            .after_help(format!("Examples:{examples}"))
            .args((self.arguments)())
            .args(flags::of_settings(self.settings))
    }
}

pub static COMMANDS: &[Command] = &[
    Command {
        name: "run",
        about: "Read, fit, simulate and write the workbook",
        examples: &[
            "rates.xlsx -o vasicek.xlsx",
            "vasicek.xlsx -o next-quarter.xlsx",
            "--params speed=0.4,level=5%,volatility=1% --r0 3% -o what-if.xlsx",
        ],
        arguments: || {
            [&[flags::input(false)][..], &flags::output("BOOK", "The workbook to write [default: INPUT-ratebook.xlsx]")]
                .concat()
        },
        settings: &[Reading, TimeStep, Fitting, Market, Quotes, Rules, Curve, Uncertainty, Simulation, Draws, Machine],
        job: |matches| {
            let input = flags::path(matches, "INPUT");
            jobs::run(input, &flags::settings(matches)?, &flags::destination_or(matches, input, "ratebook"))
        },
    },
    Command {
        name: "inspect",
        about: "Say what is in a file: its series, dates, units and gaps",
        examples: &["download.csv", "download.csv --series \"3 Mo\" --resample monthly"],
        arguments: || vec![flags::input(true)],
        settings: &[Reading, TimeStep],
        job: |matches| jobs::inspect(flags::required_path(matches, "INPUT"), &flags::settings(matches)?),
    },
    Command {
        name: "fit",
        about: "Give estimates, intervals and diagnostics, with no workbook",
        examples: &["rates.xlsx", "rates.xlsx --optimizer lm --start speed=0.02,level=3%,volatility=1% --json"],
        arguments: || vec![flags::input(false)],
        settings: &[Reading, TimeStep, Fitting, Market, Quotes, Rules, Uncertainty, Draws, Machine],
        job: |matches| jobs::fit(flags::path(matches, "INPUT"), &flags::settings(matches)?),
    },
    Command {
        name: "curve",
        about: "Give the model's term structure",
        examples: &[
            "rates.xlsx --risk-price -0.2",
            "--params speed=0.4,level=5%,volatility=1% --r0 3% --maturities 1,5,10",
        ],
        arguments: || vec![flags::input(false)],
        settings: &[Reading, TimeStep, Fitting, Market, Quotes, Rules, Curve, Machine],
        job: |matches| jobs::curve(flags::path(matches, "INPUT"), &flags::settings(matches)?),
    },
    Command {
        name: "simulate",
        about: "Forecast the rate by Monte Carlo; with -o, write the scenarios",
        examples: &[
            "rates.xlsx --horizon 1 --steps 12",
            "rates.xlsx --paths 10000 --horizon 30 --steps 360 --tenors 1,5,10 -o scenarios.parquet",
        ],
        arguments: || {
            [&[flags::input(false)][..], &flags::output("FILE", "The scenario file: .csv, .parquet or .xlsx")].concat()
        },
        settings: &[Reading, TimeStep, Fitting, Market, Quotes, Rules, Simulation, Draws, Scenarios, Machine],
        job: |matches| {
            jobs::simulate(
                flags::path(matches, "INPUT"),
                &flags::settings(matches)?,
                flags::destination(matches).as_ref(),
            )
        },
    },
    Command {
        name: "price",
        about: "Value bonds and options under a model",
        examples: &[
            "instruments.csv --model hull-white --curve swaps.csv --option-quotes swaptions.csv -o prices.xlsx",
            "instruments.csv --params speed=0.1,level=8%,volatility=1.5% --r0 5% --engine lattice",
        ],
        arguments: || {
            let instruments = flags::file("INSTRUMENTS", "A table with the columns id, type, maturity and so on");
            [&[instruments.required(true), flags::input(false)][..], &flags::output("BOOK", "The workbook to write")]
                .concat()
        },
        settings: &[Reading, TimeStep, Fitting, Market, Quotes, Rules, Pricing, Curve, Simulation, Draws, Machine],
        job: |matches| {
            let (instruments, input) = (flags::required_path(matches, "INSTRUMENTS"), flags::path(matches, "INPUT"));
            jobs::price(instruments, input, &flags::settings(matches)?, flags::destination(matches).as_ref())
        },
    },
    Command {
        name: "pack",
        about: "Write the Solvency II pack: curves, shocks, the requirement and its evidence",
        examples: &[
            "--curve EIOPA_RFR_20251231_Term_Structures.xlsx --curve-name Euro --va published --cashflows flows.csv -o pack.xlsx",
            "history.csv --curve swaps.csv --ufr 3.3% --cra 10bp --cashflows flows.csv --option-quotes swaptions.csv -o pack.xlsx",
        ],
        arguments: || [&[flags::input(false)][..], &flags::required_output()].concat(),
        settings: &[Quotes, Rules, Pack, Reading, TimeStep, Fitting, Market, Simulation, Draws, Machine],
        job: |matches| {
            jobs::pack(flags::path(matches, "INPUT"), &flags::settings(matches)?, &flags::required_destination(matches))
        },
    },
    Command {
        name: "verify",
        about: "Rebuild a ratebook workbook from its own inputs, and list every cell that differs",
        examples: &["pack.xlsx"],
        arguments: || vec![flags::file("BOOK", "A workbook of run, price or pack").required(true)],
        settings: &[],
        job: |matches| jobs::verify(flags::required_path(matches, "BOOK")),
    },
    Command {
        name: "diff",
        about: "Explain the change between two runs",
        examples: &["q3.xlsx q4.xlsx -o change.xlsx"],
        arguments: || {
            let books = [
                flags::file("OLD", "The earlier workbook").required(true),
                flags::file("NEW", "The later one").required(true),
            ];
            [books, flags::output("BOOK", "A workbook of the changes, with the bridge")].concat()
        },
        settings: &[],
        job: |matches| {
            jobs::diff(
                flags::required_path(matches, "OLD"),
                flags::required_path(matches, "NEW"),
                flags::destination(matches).as_ref(),
            )
        },
    },
    Command {
        name: "new",
        about: "Write a built-in template; with no arguments, list the templates and the rb_ names",
        examples: &["", "input -o rates.xlsx"],
        arguments: || {
            [
                &[Arg::new("TEMPLATE").help("The template's name [default: input]")][..],
                &flags::output("BOOK", "The workbook to write"),
            ]
            .concat()
        },
        settings: &[],
        job: |matches| {
            jobs::new(matches.get_one::<String>("TEMPLATE").map(String::as_str), flags::destination(matches).as_ref())
        },
    },
    Command {
        name: "fill",
        about: "Put data and results into your own workbook, and recalculate it",
        examples: &[
            "report.xlsx rates.csv -o report-q4.xlsx",
            "old.xlsx rates.csv --map rb_dates=Data!A2:A120 --map rb_rates=Data!B2:B120 -o new.xlsx",
        ],
        arguments: || {
            let template = flags::file("TEMPLATE", "An xlsx or xlsm workbook with rb_ names").required(true);
            let map =
                flags::text("map", "NAME=RANGE", "Stand in for an rb_ name that the template lacks; may be repeated");
            [&[template, flags::input(false), map.action(ArgAction::Append)][..], &flags::required_output()].concat()
        },
        settings: &[
            Reading,
            TimeStep,
            Fitting,
            Market,
            Quotes,
            Rules,
            Pack,
            Curve,
            Uncertainty,
            Simulation,
            Draws,
            Machine,
        ],
        job: |matches| {
            let (template, input) = (flags::required_path(matches, "TEMPLATE"), flags::path(matches, "INPUT"));
            jobs::fill(
                template,
                input,
                &flags::texts(matches, "map"),
                &flags::settings(matches)?,
                &flags::required_destination(matches),
            )
        },
    },
    Command {
        name: "recalc",
        about: "Recalculate any workbook, data tables included",
        examples: &["vasicek.xlsx --set rb_speed=0.4 --set Paths!B5=1 -o what-if.xlsx"],
        arguments: flags::for_editing,
        settings: &[],
        job: |matches| {
            let (book, output) = (flags::required_path(matches, "BOOK"), flags::required_destination(matches));
            jobs::recalc(book, &flags::texts(matches, "set"), &flags::settings(matches)?, &output)
        },
    },
    Command {
        name: "solve",
        about: "Run the Solver model saved in any workbook",
        examples: &[
            "vasicek.xlsx --set rb_speed=0.02 -o solved.xlsx",
            "loan.xlsx --objective Loan!B9 --changing Loan!B2 --goal 0 -o solved.xlsx",
        ],
        arguments: || {
            let model = [
                // Not the reading setting of the same name, which the id would otherwise be taken for.
                flags::text("sheet", "NAME", "The sheet whose model to run [default: the only one]").id("model-sheet"),
                flags::text("objective", "CELL", "The objective, in place of a saved one"),
                flags::text("changing", "CELLS", "The changing cells, separated by commas"),
                flags::text("goal", "max|min|VALUE", "What to do with the objective").allow_hyphen_values(true),
            ];
            [&flags::for_editing()[..], &model].concat()
        },
        settings: &[],
        job: |matches| {
            let text = |id: &str| flags::texts(matches, id).pop();
            let request = jobs::SolveRequest {
                sheet: text("model-sheet"),
                objective: text("objective"),
                changing: text("changing"),
                goal: text("goal"),
            };
            let (book, output) = (flags::required_path(matches, "BOOK"), flags::required_destination(matches));
            jobs::solve(book, request, &flags::texts(matches, "set"), &flags::settings(matches)?, &output)
        },
    },
];
