//! The verdict of the checks and the run's warnings, as a summary page shows them.

use crate::error::Warning;
use crate::xlsx::functions::{equal, if_};
use crate::xlsx::{Area, Cell, Kind, Look, Sheet};

const IF_OK: &str = "The live formulas agree with ratebook's engine.";
const IF_EDITED: &str = "An input has changed since the run. The grey values and the warnings \
    belong to the run as it was.";
const IF_FAILED: &str = "Do not use these figures: see the Checks sheet.";

/// Writes the verdict of the checks, with what it means.
pub fn verdict_line(sheet: &mut Sheet, verdict: &Cell) {
    let otherwise = if_(equal(verdict, "EDITED"), IF_EDITED, IF_FAILED);
    let meaning = if_(equal(verdict, "OK"), IF_OK, otherwise);

    let mut row = sheet.row();
    row.put("Checks", Look::Strong, Kind::Text);
    let copy = row.styled(verdict.into(), Look::Strong, Kind::Word);
    row.live_prose(meaning, IF_EDITED.len(), Look::Note);
    sheet.colour_verdicts(Area::cell(copy.at()));
}

pub fn write_warnings(sheet: &mut Sheet, warnings: &[Warning]) {
    sheet.heading("Warnings");
    if warnings.is_empty() {
        sheet.line("None.");
    }
    write_warning_sentences(sheet, warnings);
}

/// Writes each warning as a sentence, with its code in the last column.
pub fn write_warning_sentences<'a>(
    sheet: &mut Sheet,
    warnings: impl IntoIterator<Item = &'a Warning>,
) {
    let columns = sheet.spanned_columns();
    sheet.span(columns - 1);
    for warning in warnings {
        let sentence = sheet.paragraph(&warning.message, Look::Warning);
        let mut row = sheet.row_at(sentence.at().offset(0, columns - 1));
        row.put(warning.code.as_str(), Look::Note, Kind::Word);
    }
    sheet.span(columns);
}
