//! Finding the edits that a new run or a refresh does not inherit.

use crate::audit::computed::ComputedJob;
use crate::audit::input_cells::{is_in_data, is_within};
use crate::audit::{comparison, rebuild};
use crate::error::Result;
use crate::input::DefinedNames;
use crate::load::OurWorkbook;
use crate::request::{Group, TABLE};
use crate::results::{Finding, FindingKind, names};
use crate::xlsx::{Reference, Value};

/// Findings of these kinds follow from an edit elsewhere, or from the program that saved the file.
const SIDE_EFFECTS: [FindingKind; 3] =
    [FindingKind::Result, FindingKind::NoValue, FindingKind::Name];

pub struct Edits {
    /// Cells that have a defined name come first.
    pub cells: Vec<Finding>,
    pub added_sheets: Vec<String>,
    pub original: ComputedJob,
}

/// Returns `None` when the original workbook cannot be rebuilt.
pub fn find(workbook: &mut OurWorkbook) -> Result<Option<Edits>> {
    if rebuild::other_version(workbook).is_some() {
        return Ok(None);
    }
    let Ok(original) = rebuild::rebuild(workbook) else {
        return Ok(None);
    };

    let mut cells = comparison::of_every_cell(original.book(), workbook)?.findings;
    let added_sheets = cells
        .extract_if(.., |finding| finding.kind == FindingKind::AddedSheet)
        .map(|finding| finding.sheet)
        .collect();

    cells.retain(|finding| {
        !SIDE_EFFECTS.contains(&finding.kind) && !is_inherited(&workbook.names, finding)
    });
    cells.sort_by_key(|finding| finding.name.is_none());
    Ok(Some(Edits {
        cells,
        added_sheets,
        original,
    }))
}

/// The data and the settings go into the new run, so nothing is lost by an edit to them.
fn is_inherited(defined: &DefinedNames, finding: &Finding) -> bool {
    let sheet = finding.sheet.as_str();
    // The new run writes a deleted sheet again.
    let Some(at) = finding.at else {
        return true;
    };

    let is_data = is_in_data(defined, sheet, at) && finding.kind != FindingKind::Commentary;
    let is_setting = TABLE.iter().any(|setting| {
        setting.group != Group::Reading && is_within(defined, &setting.defined_name(), sheet, at)
    });
    // Formulas that point at the data shift when its rows do.
    let is_shifted_formula = formula(&finding.stored).is_some()
        && formula(&finding.expected).is_some_and(|text| text.contains("Data!"));

    is_data || is_setting || is_shifted_formula || has_resized_series(defined, sheet)
}

fn formula(value: &Value) -> Option<&str> {
    match value {
        Value::Text(text) if text.starts_with('=') => Some(text),
        _ => None,
    }
}

/// Inserting or deleting rows of the series moves everything else on its sheet.
fn has_resized_series(defined: &DefinedNames, sheet: &str) -> bool {
    let height = |place: &Reference| place.area.last.row - place.area.first.row;
    let editable = defined.reference(names::DATES);
    let recorded = defined.reference(names::RUN_DATES);
    editable.zip(recorded).is_some_and(|(editable, recorded)| {
        editable.sheet == sheet && height(editable) != height(recorded)
    })
}
