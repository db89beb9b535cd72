//! Finding the edits that a new run or a refresh does not inherit.

use crate::audit::computed::ComputedJob;
use crate::audit::corrections::FIRST_RELEASE;
use crate::audit::input_cells::{inputs_and_sign_off, is_in_data, is_within};
use crate::audit::reproduced::Reproducing;
use crate::audit::unchanged::{self, Found};
use crate::audit::{first_format, rebuild, saved};
use crate::error::Result;
use crate::input::DefinedNames;
use crate::load::OurWorkbook;
use crate::request::{Group, TABLE};
use crate::results::{Finding, FindingKind, names};
use crate::xlsx::manifest::MANIFEST_SHEET;
use crate::xlsx::{Document, Reference, Value};
use std::collections::BTreeSet;

/// Findings of the other kinds follow from these, or are no edits of a cell.
const TYPED: [FindingKind; 3] = [FindingKind::Input, FindingKind::Formula, FindingKind::Value];

pub struct Edits {
    /// Cells that have a defined name come first.
    pub cells: Vec<Finding>,
    pub added_sheets: Vec<String>,
    pub original: ComputedJob,
    /// Without a manifest, there may be more edits than these.
    pub are_all: bool,
}

/// Returns `None` when the original workbook cannot be rebuilt.
pub fn find(workbook: &mut OurWorkbook) -> Result<Option<Edits>> {
    let (Ok(original), Some(document)) = (rebuild::rebuild(workbook), saved::document(workbook)?)
    else {
        return Ok(None);
    };
    let found = unchanged::find_manifest(&document);
    let mut cells = match &found {
        Found::Whole(listing) => {
            unchanged::compare(workbook, &document, listing, Some(original.book()))?.findings
        }
        _ => without_manifest(workbook, &document, &found, &original)?,
    };

    let added_sheets = cells
        .extract_if(.., |finding| finding.kind == FindingKind::AddedSheet)
        .map(|finding| finding.sheet)
        .filter(|sheet| sheet != MANIFEST_SHEET)
        .collect();
    cells.retain(|finding| {
        let is_typed = TYPED.contains(&finding.kind) || finding.kind.is_note();
        is_typed && !is_inherited(&workbook.names, finding)
    });
    cells.sort_by_key(|finding| finding.name.is_none());
    Ok(Some(Edits {
        cells,
        added_sheets,
        original,
        are_all: matches!(found, Found::Whole(_)),
    }))
}

/// A named figure that is not what the record gives has been typed over, as a parameter may be.
fn without_manifest(
    workbook: &mut OurWorkbook,
    document: &Document,
    found: &Found,
    original: &ComputedJob,
) -> Result<Vec<Finding>> {
    // A later format has another Summary, so the checks of the first would raise false alarms.
    let mut findings = match found {
        Found::Lost => inputs_and_sign_off(workbook)?,
        _ => first_format::findings(workbook, document, original)?,
    };
    let mut reproducing = Reproducing {
        workbook,
        document: Some(document),
        verdicts: &[],
    };
    let (reproduction, _) = reproducing.check(original, FIRST_RELEASE)?;
    findings.extend(reproduction.findings);

    let mut seen = BTreeSet::new();
    findings.retain(|finding| seen.insert((finding.sheet.clone(), finding.at)));
    Ok(findings)
}

/// The data and the settings go into the new run, so nothing is lost by an edit to them.
fn is_inherited(defined: &DefinedNames, finding: &Finding) -> bool {
    let sheet = finding.sheet.as_str();
    // The new run writes a deleted sheet again.
    let Some(at) = finding.at else {
        return true;
    };

    let is_data = is_in_data(defined, sheet, at) && !finding.kind.is_note();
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
