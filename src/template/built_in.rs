//! The templates and samples that are built into the program.

use super::editing::Editing;
use super::fill;
use crate::error::{Error, Result};
use crate::output::{self, Destination};
use crate::report::{TEMPLATES, with_profit};
use crate::request::Settings;
use crate::results::{JobResult, Outcome};
use crate::words::{quoted, suggestion};
use std::fs;
use std::path::Path;

macro_rules! samples {
    ($($name:literal),*) => { &[$(($name, include_bytes!(concat!("../../workbooks/", $name)))),*] };
}

const STORED_SAMPLES: &[(&str, &[u8])] = samples![
    "us-treasury-bills.xlsx",
    "bank-of-israel.xlsx",
    "swap-quotes.csv",
    "swap-quotes-next.csv",
    "swaption-quotes.csv",
    "instruments.csv",
    "cash-flows.csv",
    "euro-rates.csv",
    "euro-liabilities.csv",
    "euro-bonds.csv",
    "indices.csv"
];

/// Writes the sample inputs. One that is already there, unchanged, is written again.
pub fn samples(folder: Option<&Path>, force: bool) -> Result<Outcome> {
    let folder = folder.unwrap_or(Path::new(""));
    fs::create_dir_all(folder).map_err(|error| Destination::new(folder).unwritable(&error))?;
    let (files, contents): (Vec<Destination>, Vec<Vec<u8>>) =
        sample_files(folder)?.into_iter().unzip();

    let mut drafts = Vec::new();
    for (file, bytes) in files.iter().zip(&contents) {
        file.note_occupant();
        if !force && holds_something_else(file.path(), bytes) {
            let problem = "the file exists and is not the sample. Name another folder, or give \
                --force to replace it.";
            return Err(file.refuse("exists", problem));
        }
        drafts.push((file, file.draft_of(bytes)?));
    }

    output::finish_together(drafts)?;
    Ok(Outcome::default().written_to(&files))
}

/// Pairs each sample's place in the folder with its bytes.
fn sample_files(folder: &Path) -> Result<Vec<(Destination, Vec<u8>)>> {
    let place = |name: &str| Destination::new(folder.join(name));
    let mut files: Vec<_> = STORED_SAMPLES
        .iter()
        .map(|(name, bytes)| (place(name), bytes.to_vec()))
        .collect();

    // The model stands for a user's own workbook, which no job may replace unasked.
    let model = place("with-profit.xlsx");
    let bytes = with_profit::workbook()
        .to_unsealed_bytes()
        .map_err(|fault| model.refuse("unsound-workbook", fault))?;
    files.push((model, bytes));

    let model_points = with_profit::model_points().into_bytes();
    files.push((place("model-points.csv"), model_points));
    Ok(files)
}

fn holds_something_else(path: &Path, sample: &[u8]) -> bool {
    path.exists() && !fs::read(path).is_ok_and(|bytes| bytes == sample)
}

/// Writes a built-in template, which is the first unless another is named. With neither argument,
/// it lists the templates and the `rb_` names.
pub fn new(name: Option<&str>, output: Option<&Destination>) -> Result<Outcome> {
    if name.is_none() && output.is_none() {
        return Ok(list_templates());
    }

    let name = name.unwrap_or(TEMPLATES[0].name);
    let Some(template) = TEMPLATES.iter().find(|template| template.name == name) else {
        let hint = suggestion(name, TEMPLATES.iter().map(|template| template.name));
        return Err(Error::usage(format!(
            "There is no template {}.{hint} `ratebook new` lists them.",
            quoted(name)
        )));
    };
    let Some(output) = output else {
        return Err(Error::usage(
            "Say where to write the template, as in -o rates.xlsx.",
        ));
    };
    output.check(&["xlsx"], &[] as &[&Path])?;

    let mut bytes = output.book_bytes(&(template.build)())?;
    if template.worked {
        bytes = with_results(&bytes, output)?;
    }
    output.write(&bytes)?;
    Ok(Outcome::default().written_to([output]))
}

fn list_templates() -> Outcome {
    let templates = TEMPLATES
        .iter()
        .map(|template| (template.name, template.description))
        .collect();
    Outcome::new(JobResult::Templates(templates), Vec::new())
}

/// Fills a template from the sample data in it.
fn with_results(template: &[u8], output: &Destination) -> Result<Vec<u8>> {
    let draft = output.draft_of(template)?;
    let settings = Settings::default();
    let mut editing = Editing::open(&[draft.path()], &settings, output)?;

    // Its charts were drawn before there were results.
    let renewed = editing.document.renew_all_charts();
    renewed.map_err(|error| editing.unreadable(error))?;

    let (bytes, _) = fill::fill(editing, None, &settings, &[])?;
    Ok(bytes)
}
