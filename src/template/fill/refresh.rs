//! Filling one of our own workbooks: our sheets are written afresh, and the user's are kept.

use super::blocked;
use crate::audit::edits;
use crate::audit::edits::{Edits, Finding, FindingKind};
use crate::error::{Error, Result, Warning};
use crate::input::DefinedNames;
use crate::report;
use crate::template::editing::Editing;
use crate::words::{listed, quoted};
use crate::xlsx::{Book, CellRef, Datum, Document, Value};
use std::collections::BTreeSet;

const CODE: &str = "edits-replaced";

fn as_document(editing: &Editing, book: &Book) -> Result<Document> {
    let unsound = |fault| {
        Error::output(
            "unsound-workbook",
            format!(
                "{}: nothing was written, because {fault}. Check for extreme parameters.",
                editing.source.place
            ),
        )
    };
    Document::open(book.to_bytes().map_err(unsound)?).map_err(|error| editing.unreadable(error))
}

/// What the user has done to one of our workbooks.
#[derive(Default)]
pub struct UserEdits {
    /// Of the edits that a refresh replaces.
    pub warnings: Vec<Warning>,
    /// The sign-off and commentary, which it keeps.
    notes: Vec<Finding>,
    /// Their own sheets. `None` where those cannot be told from ours.
    added: Option<Vec<String>>,
}

pub fn edits(editing: &Editing) -> Result<UserEdits> {
    let source = editing.source.reopened(&editing.source.bytes()?)?;
    let Some(named) = DefinedNames::of(&source).filter(|_| !editing.source.is_sealed) else {
        return Ok(UserEdits {
            added: Some(Vec::new()),
            ..UserEdits::default()
        });
    };
    let mut workbook = crate::load::OurWorkbook {
        source,
        names: named,
    };
    let Some(Edits {
        cells,
        original,
        added,
    }) = edits::find(&mut workbook)?
    else {
        let warning = Warning::new(
            CODE,
            format!(
                "Any edits to ratebook's own sheets are replaced. {}",
                edits::UNKNOWN
            ),
        );
        return Ok(UserEdits {
            warnings: vec![warning],
            notes: edits::signed(&mut workbook.source, &workbook.names)?,
            added: None,
        });
    };
    // A formula of the user's may point at cells that move, so only what is typed is kept.
    let is_kept = |finding: &Finding| {
        finding.nature.is_harmless()
            && !matches!(&finding.stored, Value::Text(text) if text.starts_with('='))
    };
    let (notes, cells): (Vec<Finding>, Vec<Finding>) = cells.into_iter().partition(is_kept);
    let cells = (!cells.is_empty()).then(|| {
        format!(
            "These edits to ratebook's own sheets are replaced: {}.",
            listed(cells.iter().map(Finding::describe), 8)
        )
    });
    let extras = editing
        .document
        .sheets_with_extras(&as_document(editing, &original)?)
        .map_err(|error| editing.unreadable(error))?;
    let extras = (!extras.is_empty()).then(|| {
        format!(
            "Comments, pictures, charts or tables added to {} are removed. Keep them on a sheet of your own.",
            listed(extras.iter().map(|name| quoted(name)), 8)
        )
    });
    Ok(UserEdits {
        warnings: cells
            .into_iter()
            .chain(extras)
            .map(|message| Warning::new(CODE, message))
            .collect(),
        notes,
        added: Some(added),
    })
}

/// A sheet of ours that the new run lacks would go on showing old figures, so it is emptied. One whose owner is in
/// doubt, or that the user's formulas read, is left.
fn clear_outdated(editing: &mut Editing, book: &mut Book, touches: &UserEdits) -> Result<()> {
    let known: BTreeSet<&'static str> = report::SHEETS
        .iter()
        .chain(report::pack::SHEETS.iter().map(|(name, _)| name))
        .copied()
        .collect();
    let is_ours = |name: &str| {
        known.contains(name) && !touches.added.iter().flatten().any(|added| added == name)
    };
    let ours: Vec<usize> = editing
        .document
        .sheet_names()
        .into_iter()
        .enumerate()
        .filter(|(_, name)| is_ours(name))
        .map(|(index, _)| index)
        .collect();
    let read = editing
        .document
        .sheets_read_from_outside(&ours)
        .map_err(|error| editing.unreadable(error))?;
    let mut kept = Vec::new();
    for name in known.iter().filter(|name| is_ours(name)) {
        match editing
            .document
            .sheet(name)
            .filter(|_| !book.sheet_names().contains(name))
        {
            Some(index)
                if touches.added.is_none()
                    || read.contains(&index)
                    || *name == report::COMPARISON_SHEET =>
            {
                kept.push(quoted(name))
            }
            Some(_) => book.push(report::vacant(name)),
            None => {}
        }
    }
    if !kept.is_empty() {
        let message = format!(
            "This run has nothing for the sheets {}, so they are kept as they were and do not belong to it.",
            listed(kept, 8)
        );
        editing
            .warnings
            .push(Warning::new("not-refreshed", message));
    }
    Ok(())
}

pub fn sheets(editing: &mut Editing, book: &mut Book, touches: &UserEdits) -> Result<()> {
    let is_needed = |added: &&String| {
        book.sheet_names()
            .iter()
            .any(|ours| ours.eq_ignore_ascii_case(added))
    };
    if let Some(name) = touches.added.iter().flatten().find(is_needed) {
        let problem = "this run writes a sheet of the same name, which would replace yours. Rename your sheet.";
        return Err(editing
            .source
            .place
            .sheet(Some(name))
            .refuse("cells-in-the-way", problem));
    }
    clear_outdated(editing, book, touches)?;
    let fresh = as_document(editing, book)?;
    if editing.document.epoch != fresh.epoch {
        return Err(editing.source.place.refuse(
            "date-system",
            "the workbook has been switched to the 1904 date system. Switch it back under Excel's advanced options.",
        ));
    }
    let is_ours = |name: &str| {
        ["rb_", "ratebook_"]
            .iter()
            .any(|prefix| name.to_lowercase().starts_with(prefix))
    };
    editing
        .document
        .transplant(&fresh, is_ours)
        .map_err(|obstacle| blocked(editing, "ratebook's sheets change their length", obstacle))?;
    put_back(editing, book, &touches.notes);
    Ok(())
}

/// A note returns to its cell, unless the new run needs that cell.
fn put_back(editing: &mut Editing, book: &Book, notes: &[Finding]) {
    let mut lost = Vec::new();
    for note in notes {
        let free = note
            .at
            .filter(|at| !book.fills(&note.sheet, *at))
            .zip(editing.document.sheet(&note.sheet));
        match (free, &note.stored) {
            (Some((at, sheet)), Value::Number(number)) => editing
                .document
                .set(CellRef { sheet, at }, &Datum::Number(*number)),
            (Some((at, sheet)), Value::Text(text)) => editing
                .document
                .set(CellRef { sheet, at }, &Datum::Text(text.to_string())),
            _ => lost.push(note.describe()),
        }
    }
    if !lost.is_empty() {
        editing.warnings.push(Warning::new(
            CODE,
            format!(
                "The new run needs the cells of these notes, so they are replaced: {}.",
                listed(lost, 8)
            ),
        ));
    }
    if notes.iter().any(|note| note.nature == FindingKind::SignOff) {
        editing.warnings.push(Warning::new(
            "sign-off-kept",
            "The sign-off and its commentary are kept, but they were written for the earlier figures.",
        ));
    }
}
