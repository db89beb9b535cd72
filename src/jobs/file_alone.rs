//! The job of a file that is given alone, as when it is dropped on the program.

use super::{editing, pack, price, project, run, simulate};
use crate::error::{Result, Warning};
use crate::input::{DefinedNames, Source, TableOptions, TableType};
use crate::load::{self, JobWorkbook, UnreadSheet};
use crate::output::Destination;
use crate::report::examples;
use crate::request::{JOB_NAME, JobKind, Settings};
use crate::results::{Outcome, names};
use crate::words::{listed, quoted};
use std::path::Path;

const IN_A_WORKBOOK: &str =
    "In this workbook, a name after -- is the row of that name on the Settings sheet.";
const IN_A_RATE_FILE: &str = "Flags need a command, as in `ratebook run FILE`. Without a terminal, paste \
    the table into the Data sheet of start-fit.xlsx, whose Settings sheet has a cell for each flag.";
const FOR_A_TABLE: &str = "A curve, cash flows, bonds or option quotes go into a starter workbook, such as \
    start-pack.xlsx, which `ratebook new pack` also writes.";

/// What a file asks for.
enum Purpose {
    Job(Box<JobWorkbook>),
    /// It is a history of rates, with or without settings.
    Fit {
        has_settings: bool,
    },
    Pack,
    Price,
    /// It is a template with names for results.
    Fill,
}

/// Does what a file describes. Without `output`, the result gets a new name beside it.
pub fn run_file(file: &Path, output: Option<Destination>) -> Result<Outcome> {
    let purpose = purpose_of(file)?;
    let extension = match &purpose {
        Purpose::Job(job) => job.extension,
        Purpose::Fill => file
            .extension()
            .and_then(|extension| extension.to_str())
            .unwrap_or("xlsx"),
        _ => "xlsx",
    };
    let output = &output.unwrap_or_else(|| Destination::new_beside(file, extension));
    let advice = match purpose {
        Purpose::Fit {
            has_settings: false,
        } => IN_A_RATE_FILE,
        _ => IN_A_WORKBOOK,
    };

    let no_flags = &Settings::default();
    let outcome = match purpose {
        Purpose::Job(job) => run_job(*job, file, output),
        Purpose::Fit { .. } => run::run(Some(file), no_flags, output),
        Purpose::Pack => pack::pack(Some(file), no_flags, output),
        Purpose::Price => price::price(file, None, no_flags, Some(output)),
        Purpose::Fill => editing::fill(file, None, &[], no_flags, output),
    };
    outcome.map_err(|error| {
        let error = match error.code() {
            "no-data" if advice == IN_A_RATE_FILE => error.with_note(FOR_A_TABLE),
            _ => error,
        };
        error.without_flags(advice)
    })
}

fn purpose_of(file: &Path) -> Result<Purpose> {
    let mut source = Source::open(file)?;
    let Some(defined) = DefinedNames::of(&source).filter(|defined| defined.any(is_our_name)) else {
        refuse_a_table(&mut source)?;
        return Ok(Purpose::Fit {
            has_settings: false,
        });
    };
    load::check_format(&mut source, &defined)?;
    if let Some(job) = JobWorkbook::read(file, &mut source, &defined)? {
        return Ok(Purpose::Job(job.into()));
    }

    let has_settings = defined.any(|name| name.starts_with(names::SETTING));
    if defined.has(names::JOB) {
        return Ok(match defined.text(&mut source, names::JOB)?.as_deref() {
            Some("pack") => Purpose::Pack,
            Some("price") => Purpose::Price,
            _ => Purpose::Fit { has_settings },
        });
    }
    if defined.any(|name| name.starts_with("rb_out_")) {
        let problem = "this is a model to be run over scenarios, and it does not say which. Name it \
            under workbook on the Settings sheet of start-project.xlsx, which `ratebook new project` \
            also writes, and run that.";
        return Err(source.place.refuse("no-job", problem));
    }
    Ok(match load::has_result_names(&defined) {
        true => Purpose::Fill,
        false => Purpose::Fit { has_settings },
    })
}

fn is_our_name(name: &str) -> bool {
    name.starts_with("rb_") || name.starts_with(JOB_NAME)
}

/// Dated cash flows or bonds could be read as a history of rates. A dated curve is one.
fn refuse_a_table(source: &mut Source) -> Result<()> {
    let kind = TableType::recognised_in(source, &TableOptions::default()).unwrap_or_default();
    let Some(kind) = kind.filter(|kind| *kind != TableType::Curve) else {
        return Ok(());
    };
    let problem = format!(
        "this file seems to hold {}, and not a history of rates. {FOR_A_TABLE} If it is a \
         history, paste its dates and rates into start-fit.xlsx, or use `ratebook run`.",
        kind.description()
    );
    Err(source.place.refuse("no-job", problem))
}

/// The example may stay on a sheet whose table is named as a file, but a user's own table would
/// drop out unseen.
fn refuse_unread_tables(job: &JobWorkbook) -> Result<()> {
    let mut unread = job.unread.iter();
    let own = unread.find(|unread| !examples::is_all_of(&unread.grid, job.kind, unread.table));
    let Some(UnreadSheet { table, cell, .. }) = own else {
        return Ok(());
    };
    let problem = format!(
        "this cell names a file in place of the sheet {}, which holds a table too. Clear the cell \
         to use the sheet, or empty the sheet to use the file.",
        quoted(table.sheet)
    );
    Err(cell.refuse("bad-setting", problem))
}

fn run_job(mut job: JobWorkbook, file: &Path, output: &Destination) -> Result<Outcome> {
    output.check(&["xlsx", "csv", "parquet", "fac"], &[file])?;
    refuse_unread_tables(&job)?;
    job.settings.warnings = Vec::from_iter(example_warning(&job));
    let (history, settings) = (job.history.as_deref(), &job.settings);
    let mut outcome = match job.kind {
        JobKind::Pack => pack::pack(history, settings, output),
        JobKind::Scenarios => simulate::simulate(history, settings, Some(output)),
        JobKind::Project => {
            let model = job.model.as_deref().unwrap_or(file);
            project::project(model, history, &job.options, settings, Some(output))
        }
    }?;

    // A job that reads no market data has not passed the warning on.
    let missing = settings
        .warnings
        .iter()
        .filter(|warning| !outcome.warnings.contains(warning));
    outcome
        .warnings
        .splice(..0, missing.cloned().collect::<Vec<_>>());
    Ok(outcome)
}

/// Made-up data that is left among a user's own would give a wrong number quietly.
fn example_warning(job: &JobWorkbook) -> Option<Warning> {
    let pasted = job.pasted.iter();
    let left = pasted.filter(|(table, grid)| examples::remains_on(grid, job.kind, table));
    let sheets: Vec<String> = left.map(|(table, _)| quoted(table.sheet)).collect();

    let mut sentences = Vec::new();
    if !sheets.is_empty() {
        sentences.push(format!(
            "The results rest on made-up data: some or all of the example is still on {}. Empty \
             a sheet before you paste into it.",
            listed(sheets, 10)
        ));
    }
    if job.kind == JobKind::Project && job.model.is_none() {
        sentences.push(
            "The model is the example in the workbook. Name your own on its Settings sheet."
                .to_owned(),
        );
    }
    (!sentences.is_empty()).then(|| Warning::new("example-data", sentences.join(" ")))
}
