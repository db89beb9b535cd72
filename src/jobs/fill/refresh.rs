//! Filling one of our own workbooks: our sheets are written afresh, and the user's are kept.

use super::blocked;
use crate::error::{Error, Result, Warning};
use crate::input::Named;
use crate::jobs::editing::Editing;
use crate::jobs::edits::{self, Edits};
use crate::report;
use crate::words::{listed, quoted};
use crate::xlsx::{Book, Document};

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

/// The edits to our sheets that a refresh will replace.
pub fn edits(editing: &Editing) -> Result<Vec<Warning>> {
    let mut source = editing.source.reopened(&editing.source.bytes()?)?;
    let Some(named) = Named::of(&source).filter(|_| !editing.source.is_sealed) else { return Ok(Vec::new()) };
    let Some(Edits { cells, original, .. }) = edits::find(&mut source, &named)? else {
        return Ok(vec![Warning::new(
            CODE,
            format!("Any edits to ratebook's own sheets are replaced. {}", edits::UNKNOWN),
        )]);
    };
    let cells = (!cells.is_empty())
        .then(|| format!("These edits to ratebook's own sheets are replaced: {}.", listed(cells, 8)));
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
    Ok(cells.into_iter().chain(extras).map(|message| Warning::new(CODE, message)).collect())
}

pub fn sheets(editing: &mut Editing, book: &Book) -> Result<()> {
    let fresh = as_document(editing, book)?;
    if editing.document.epoch != fresh.epoch {
        return Err(editing.source.place.refuse(
            "date-system",
            "the workbook has been switched to the 1904 date system. Switch it back under Excel's advanced options.",
        ));
    }
    let left =
        report::SHEETS.iter().filter(|name| editing.document.sheet(name).is_some() && fresh.sheet(name).is_none());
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
        .map_err(|obstacle| blocked(editing, "ratebook's sheets change their length", obstacle))
}
