//! The verdict of the checks and the run's warnings, as a summary page shows them.

use crate::error::Warning;
use crate::xlsx::functions::{equal, if_};
use crate::xlsx::{Area, Cell, Kind, Look, Sheet};

/// The line of the checks' verdict, with what it means.
pub fn verdict_line(sheet: &mut Sheet, verdict: &Cell) {
    let mut row = sheet.row();
    row.put("Checks", Look::Strong, Kind::Text);
    let shown = row.styled(verdict.into(), Look::Strong, Kind::Word);
    let edited = "An input has changed since the run. The grey values and the warnings belong to the run as it was.";
    let meaning = if_(
        equal(verdict, "OK"),
        "The live formulas agree with ratebook's engine.",
        if_(
            equal(verdict, "EDITED"),
            edited,
            "Do not use these figures: see the Checks sheet.",
        ),
    );
    row.live_prose(meaning, edited.len(), Look::Note);
    sheet.colour_verdicts(Area::cell(shown.at()));
}

pub fn write_warnings(sheet: &mut Sheet, warnings: &[Warning]) {
    sheet.heading("Warnings");
    if warnings.is_empty() {
        sheet.line("None.");
    }
    for warning in warnings {
        let mut row = sheet.row();
        row.put(warning.code.as_str(), Look::Warning, Kind::Text);
        row.prose(&warning.message, Look::Plain);
    }
}
