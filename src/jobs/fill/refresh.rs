//! Filling one of our own workbooks: our sheets are written afresh, and the user's are kept.

use super::blocked;
use crate::error::{Error, Result, Warning};
use crate::input::Named;
use crate::jobs::editing::Editing;
use crate::jobs::edits::{self, Edits, Finding, Nature};
use crate::report;
use crate::words::{listed, quoted};
use crate::xlsx::{Book, Datum, Document, Spot, Value};

const CODE: &str = "edits-replaced";

fn as_document(editing: &Editing, book: &Book) -> Result<Document> {
    let unsound = |fault| {
        Error::output(
            "unsound-workbook",
            format!("{}: nothing was written, because {fault}. Check for extreme parameters.", editing.source.place),
        )
    };
    Document::open(book.to_bytes().map_err(unsound)?).map_err(|error| editing.unreadable(error))
}

/// Warnings of the edits to our sheets that a refresh will replace, and the sign-off and commentary that it keeps.
pub fn edits(editing: &Editing) -> Result<(Vec<Warning>, Vec<Finding>)> {
    let mut source = editing.source.reopened(&editing.source.bytes()?)?;
    let Some(named) = Named::of(&source).filter(|_| !editing.source.is_sealed) else { return Ok(Default::default()) };
    let Some(Edits { cells, original, .. }) = edits::find(&mut source, &named)? else {
        let warning =
            Warning::new(CODE, format!("Any edits to ratebook's own sheets are replaced. {}", edits::UNKNOWN));
        return Ok((vec![warning], edits::signed(&mut source, &named)?));
    };
    // A formula of the user's may point at cells that move, so only what is typed is kept.
    let is_kept = |finding: &Finding| {
        finding.nature.is_harmless() && !matches!(&finding.stored, Value::Text(text) if text.starts_with('='))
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
    Ok((cells.into_iter().chain(extras).map(|message| Warning::new(CODE, message)).collect(), notes))
}

pub fn sheets(editing: &mut Editing, book: &Book, notes: &[Finding]) -> Result<()> {
    let fresh = as_document(editing, book)?;
    if editing.document.epoch != fresh.epoch {
        return Err(editing.source.place.refuse(
            "date-system",
            "the workbook has been switched to the 1904 date system. Switch it back under Excel's advanced options.",
        ));
    }
    let left = report::SHEETS
        .iter()
        .chain(report::pack::SHEETS.iter().map(|(name, _)| name).filter(|name| !report::SHEETS.contains(name)))
        .filter(|name| editing.document.sheet(name).is_some() && fresh.sheet(name).is_none());
    let left: Vec<String> = left.map(|name| quoted(name)).collect();
    if !left.is_empty() {
        let message = format!(
            "This run has nothing for the sheets {}, so they are kept as they were and do not belong to it.",
            listed(left, 8)
        );
        editing.warnings.push(Warning::new("not-refreshed", message));
    }
    let is_ours = |name: &str| ["rb_", "ratebook_"].iter().any(|prefix| name.to_lowercase().starts_with(prefix));
    editing
        .document
        .transplant(&fresh, is_ours)
        .map_err(|obstacle| blocked(editing, "ratebook's sheets change their length", obstacle))?;
    put_back(editing, book, notes);
    Ok(())
}

/// A note returns to its cell, unless the new run needs that cell.
fn put_back(editing: &mut Editing, book: &Book, notes: &[Finding]) {
    let mut lost = Vec::new();
    for note in notes {
        let free = note.at.filter(|at| !book.fills(&note.sheet, *at)).zip(editing.document.sheet(&note.sheet));
        match (free, &note.stored) {
            (Some((at, sheet)), Value::Number(number)) => {
                editing.document.set(Spot { sheet, at }, &Datum::Number(*number))
            }
            (Some((at, sheet)), Value::Text(text)) => {
                editing.document.set(Spot { sheet, at }, &Datum::Text(text.to_string()))
            }
            _ => lost.push(note.describe()),
        }
    }
    if !lost.is_empty() {
        editing.warnings.push(Warning::new(
            CODE,
            format!("The new run needs the cells of these notes, so they are replaced: {}.", listed(lost, 8)),
        ));
    }
    if notes.iter().any(|note| note.nature == Nature::SignOff) {
        editing.warnings.push(Warning::new(
            "sign-off-kept",
            "The sign-off and its commentary are kept, but they were written for the earlier figures.",
        ));
    }
}
