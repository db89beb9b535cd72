//! The templates and samples that the program carries.

use super::editing::Editing;
use super::fill;
use crate::error::{Error, Result};
use crate::output as save;
use crate::output::Destination;
use crate::report::TEMPLATES;
use crate::request::Settings;
use crate::results::{JobResult, Outcome};
use crate::words::{quoted, suggestion};
use std::fs;
use std::path::Path;

macro_rules! samples {
    ($($name:literal),*) => { &[$(($name, include_bytes!(concat!("../../workbooks/", $name)))),*] };
}

const SAMPLES: &[(&str, &[u8])] = samples![
    "us-treasury-bills.xlsx",
    "bank-of-israel.xlsx",
    "swap-quotes.csv",
    "swap-quotes-next.csv",
    "swaption-quotes.csv",
    "instruments.csv",
    "cash-flows.csv"
];

/// Writes the sample inputs. One that is already there, unchanged, is written again.
pub fn samples(folder: Option<&Path>, force: bool) -> Result<Outcome> {
    let folder = folder.unwrap_or(Path::new(""));
    fs::create_dir_all(folder).map_err(|error| Destination::new(folder).unwritable(&error))?;
    let files: Vec<Destination> = SAMPLES
        .iter()
        .map(|(name, _)| Destination::new(folder.join(name)))
        .collect();
    let mut drafts = Vec::new();
    for (file, (_, bytes)) in files.iter().zip(SAMPLES) {
        if !force && file.path().exists() && !fs::read(file.path()).is_ok_and(|old| old == *bytes) {
            let problem = "the file exists and is not the sample. Name another folder, or give --force to replace it.";
            return Err(file.refuse("exists", problem));
        }
        drafts.push((file, file.draft_of(bytes)?));
    }
    save::finish_together(drafts)?;
    Ok(Outcome::default().written_to(&files))
}

/// Writes a built-in template, or with neither argument lists the templates and the `rb_` names.
pub fn new(name: Option<&str>, output: Option<&Destination>) -> Result<Outcome> {
    let Some(template) = TEMPLATES
        .iter()
        .find(|template| name.is_none_or(|name| template.name == name))
    else {
        let name = name.unwrap_or_default();
        let hint = suggestion(name, TEMPLATES.iter().map(|template| template.name));
        return Err(Error::usage(format!(
            "There is no template {}.{hint} `ratebook new` lists them.",
            quoted(name)
        )));
    };
    match output {
        None if name.is_none() => {
            let all = TEMPLATES
                .iter()
                .map(|template| (template.name, template.description));
            Ok(Outcome::new(
                JobResult::Templates(all.collect()),
                Vec::new(),
            ))
        }
        None => Err(Error::usage(
            "Say where to write the template, as in -o rates.xlsx.",
        )),
        Some(output) => {
            output.check(&["xlsx"], &[] as &[&Path])?;
            let blank = output.book_bytes(&(template.build)())?;
            output.write(&if template.worked {
                with_results(&blank, output)?
            } else {
                blank
            })?;
            Ok(Outcome::default().written_to([output]))
        }
    }
}

/// A template, filled from the sample data in it.
fn with_results(template: &[u8], output: &Destination) -> Result<Vec<u8>> {
    let (draft, settings) = (output.draft_of(template)?, Settings::default());
    let mut editing = Editing::open(&[draft.path()], &settings, output)?;
    // Its charts were drawn before there were results.
    editing
        .document
        .renew_all_charts()
        .map_err(|error| editing.source.place.unreadable(error))?;
    Ok(fill::fill(editing, None, &settings, &[])?.0)
}
