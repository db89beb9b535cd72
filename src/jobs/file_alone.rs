//! The job of a file that is given alone, as when it is dropped on the program.

use super::{editing, pack, price, project, run, simulate};
use crate::error::{Result, Warning};
use crate::input::{DefinedNames, Source};
use crate::load::{self, JobWorkbook};
use crate::output::Destination;
use crate::report::examples;
use crate::request::{JobKind, Settings};
use crate::results::{Outcome, names};
use crate::words::{listed, quoted};
use std::path::Path;

const IN_A_WORKBOOK: &str =
    "In this workbook, a name after -- is the row of that name on the Settings sheet.";
const IN_A_RATE_FILE: &str = "Flags need a command, as in `ratebook run FILE`. Without a terminal, paste \
    the dates and rates into the starter workbook for a fit, which has a cell for each flag.";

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
    outcome.map_err(|error| error.without_flags(advice))
}

fn purpose_of(file: &Path) -> Result<Purpose> {
    let mut source = Source::open(file)?;
    let Some(defined) = DefinedNames::of(&source) else {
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
            on the Settings sheet of the workbook that `ratebook new project` writes, and run that.";
        return Err(source.place.refuse("no-job", problem));
    }
    let is_a_result = |name: &str| {
        names::find(name).is_some() && ![names::DATES, names::RATES, names::FORMAT].contains(&name)
    };
    Ok(match defined.any(is_a_result) {
        true => Purpose::Fill,
        false => Purpose::Fit { has_settings },
    })
}

fn run_job(mut job: JobWorkbook, file: &Path, output: &Destination) -> Result<Outcome> {
    output.check(&["xlsx", "csv", "parquet", "fac"], &[file])?;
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
