//! Putting data and results into the user's own workbook.

mod cells;
mod inputs;
mod refresh;
mod unit;

use super::editing::Editing;
use crate::compute::{self, Scope};
use crate::error::{Error, Result, Warning};
use crate::input::DefinedNames;
use crate::load::{self, Inputs, OurWorkbook};
use crate::report;
use crate::request::{Group, Layers, ModelRequest, PackRequest, Settings, TABLE, TemplateSettings};
use crate::results::{JobResult, Outcome, names};
use crate::words::{quoted, suggestion};
use crate::xlsx::{Book, Obstacle};
use std::path::Path;

/// The filled workbook, and what was found. `map` gives names to cells for this job only.
pub fn fill(
    mut editing: Editing,
    input: Option<&Path>,
    flags: &Settings,
    map: &[&str],
) -> Result<(Vec<u8>, Outcome)> {
    let mapped = apply(&mut editing, map)?;
    check_names(&editing)?;
    let mut template = editing.source.reopened(
        &editing
            .document
            .to_bytes()
            .map_err(|error| editing.unreadable(error))?,
    )?;
    let named = DefinedNames::of(&template).ok_or_else(|| {
        template.place.refuse("no-names", "the template has no rb_ names, so there is nowhere to write. Name its cells in Excel, or give --map rb_rates=Data!B2:B120.")
    })?;
    let own = load::is_ours(&named);
    let saved = TemplateSettings::read(&mut template, &named, own)?;
    load::check_format(&mut template, &named)?;
    let touches = own
        .then(|| refresh::edits(&editing))
        .transpose()?
        .unwrap_or_default();
    let is_pack = if own {
        load::is_pack(&mut template, &named)
    } else {
        names::OF_A_PACK.iter().any(|(name, _)| named.has(name))
    };
    let mut layers = Layers::of_flags(flags);
    let (settings, loaded) = match input {
        None => inputs::from_template(template, &mut layers)?,
        Some(input) => {
            let ours = DefinedNames::of(&template)
                .filter(|_| own)
                .map(|names| OurWorkbook {
                    source: template,
                    names,
                });
            inputs::from_file(input, &mut layers, &saved, ours, is_pack)?
        }
    };
    let (mut books, outcome) = if is_pack {
        with_pack(&settings, loaded, |book| {
            !own && named.any(|name| {
                is_result(name)
                    && book.named(name).is_none()
                    && !names::OF_A_PACK.iter().any(|(own, _)| *own == name)
            })
        })?
    } else {
        let run = compute::model_run(&ModelRequest::new(&settings)?, loaded, Scope::Workbook)?;
        (vec![report::workbook(&run)], Outcome::of(run))
    };
    if own {
        refresh::sheets(&mut editing, &mut books[0], &touches)?;
    } else {
        cells::write(&mut editing, &books, saved.unit(), input.is_some())?;
        cells::record_settings(&mut editing, saved.updates(&layers, &settings))?;
    }
    mapped.iter().for_each(|name| editing.document.forget(name));
    warn_of_guesses(&mut editing);
    let finished = editing.finish()?;
    let warnings = [touches.warnings, outcome.warnings, finished.warnings].concat();
    let result = JobResult::Filled(outcome.result.into(), finished.calculation);
    Ok((finished.bytes, Outcome::new(result, warnings)))
}

fn is_result(name: &str) -> bool {
    name.starts_with("rb_") && !name.starts_with(names::SETTING)
}

/// The pack, and after it the workbook of its history where the template `wants_more` than the pack has.
fn with_pack(
    settings: &Settings,
    inputs: Inputs,
    wants_more: impl Fn(&Book) -> bool,
) -> Result<(Vec<Book>, Outcome)> {
    let mut history = inputs.history.clone();
    history.several.clear();
    let request = PackRequest::new(settings, inputs.pack_data())?;
    let pack = compute::pack(&request, inputs)?;
    let mut books = vec![report::pack::workbook(&pack)];
    if let Some(model) = request
        .real_world
        .filter(|_| pack.history().is_some() && wants_more(&books[0]))
    {
        let inputs = Inputs {
            history,
            ..Inputs::default()
        };
        books.push(report::workbook(&compute::model_run(
            &model,
            inputs,
            Scope::Workbook,
        )?));
    }
    let outcome = Outcome::of_pack(pack, &books[0]);
    Ok((books, outcome))
}

fn apply(editing: &mut Editing, map: &[&str]) -> Result<Vec<String>> {
    let define = |item: &&str| {
        let (name, target) = item.split_once('=').ok_or_else(|| {
            Error::usage(format!(
                "--map: write {} like rb_rates=Data!B2:B120.",
                quoted(item)
            ))
        })?;
        let (name, region) = (name.trim().to_lowercase(), editing.region("--map", target)?);
        if let Some(problem) = unknown(&name) {
            return Err(Error::usage(format!("--map: {problem}")));
        } else if editing.document.name(&name, None).is_some() {
            return Err(Error::usage(format!(
                "--map: {name} is already defined. Leave it out, or change the name in Excel's Name Manager."
            )));
        }
        editing.document.define(&name, region);
        Ok(name)
    };
    map.iter().map(define).collect()
}

fn unknown(name: &str) -> Option<String> {
    let public = names::public()
        .into_iter()
        .map(|(name, _)| name)
        .filter(|name| !name.starts_with(names::SETTING));
    let known: Vec<String> = public
        .chain(
            TABLE
                .iter()
                .filter(|setting| setting.group != Group::Machine)
                .map(|setting| setting.defined_name()),
        )
        .collect();
    let hint = suggestion(name, known.iter().map(String::as_str));
    (!known.contains(&name.to_lowercase())).then(|| {
        format!(
            "ratebook has no name {}.{hint} `ratebook new` lists them all.",
            quoted(name)
        )
    })
}

/// A misspelt name would keep last quarter's figure without a word.
fn check_names(editing: &Editing) -> Result<()> {
    let ours = editing
        .document
        .names()
        .iter()
        .filter(|name| name.name.to_lowercase().starts_with("rb_"));
    ours.filter_map(|name| unknown(&name.name))
        .next()
        .map_or(Ok(()), |problem| {
            Err(editing.source.place.refuse("unknown-name", problem))
        })
}

/// `what` is the change that met the obstacle, such as "rb_rates must grow to 119 rows".
fn blocked(editing: &Editing, what: &str, obstacle: Obstacle) -> Error {
    let (code, problem) = match obstacle {
        Obstacle::InTheWay(spots) => (
            "cells-in-the-way",
            format!(
                "other cells are in the way: {}. Move them above or beside the block.",
                editing.labels(spots)
            ),
        ),
        Obstacle::Stranded(spots) => (
            "cells-in-the-way",
            format!(
                "formulas point at rows that would go: {}. Point them at an rb_ name, or at the whole range.",
                editing.labels(spots)
            ),
        ),
        Obstacle::Rigid(spot) => (
            "cells-in-the-way",
            format!(
                "{} is an array formula, a data table or a table's total row, which cannot follow. Use ordinary formulas beside the block.",
                editing.labels([spot])
            ),
        ),
        Obstacle::PastLastRow => (
            "limit",
            "that is past Excel's last row. Shorten the data with --from or --resample.".to_owned(),
        ),
        Obstacle::Unreadable(error) => return editing.unreadable(error),
    };
    editing
        .source
        .place
        .refuse(code, format!("{what}, but {problem}"))
}

fn warn_of_guesses(editing: &mut Editing) {
    let mut notes = std::mem::take(&mut editing.document.notes);
    notes.partial.sort_unstable();
    notes.partial.dedup();
    if !notes.partial.is_empty() {
        let message = format!(
            "These formulas read only part of a block that changed length, and now keep the same distance from its end: {}. Check that this is what they mean.",
            editing.labels(notes.partial)
        );
        editing
            .warnings
            .push(Warning::new("check-references", message));
    }
    if !notes.left_blank.is_empty() {
        let message = format!(
            "A table has grown, but its typed columns stop at {}. Formulas over them miss the new rows.",
            editing.labels(notes.left_blank)
        );
        editing
            .warnings
            .push(Warning::new("columns-left-blank", message));
    }
}
