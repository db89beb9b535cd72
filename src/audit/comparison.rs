//! Comparing a saved workbook with its rebuilt original, and saying what kind each difference is.

use super::computed::ComputedJob;
use super::input_cells::{is_in_data, is_within};
use crate::error::Result;
use crate::input::DefinedNames;
use crate::load::OurWorkbook;
use crate::report;
use crate::results::{Finding, FindingKind, names};
use crate::xlsx::{Book, Change, Content, Difference, Value};

/// Between versions, a search may stop at a slightly different place.
const TOLERANCE_ACROSS_VERSIONS: f64 = 1e-6;
/// The tolerance is relative to the figure, or to this if the figure is smaller.
const LEAST_SCALE: f64 = 1e-3;
/// Another version may word these differently, so they are not compared.
const WORDING: [&str; 3] = [names::WARNINGS, names::FORMAT, "rb_model"];

pub struct Comparison {
    pub findings: Vec<Finding>,
    pub cells_compared: usize,
}

/// Compares every sheet, defined name and cell. This needs the version that wrote the workbook.
pub fn of_every_cell(original: &Book, workbook: &mut OurWorkbook) -> Result<Comparison> {
    let original_sheets = original.sheet_names();
    let saved_sheets = workbook.source.sheet_names();
    let mut findings = Vec::new();

    for sheet in &original_sheets {
        if !saved_sheets.iter().any(|saved| saved == sheet) {
            findings.push(of_a_sheet(sheet, FindingKind::MissingSheet));
        }
    }

    for (name, place) in original.names() {
        let saved_place = workbook.names.reference(name);
        if saved_place != Some(place) && saved_sheets.contains(&place.sheet) {
            findings.push(Finding {
                sheet: place.sheet.clone(),
                at: Some(place.area.first),
                name: Some(name.to_owned()),
                kind: FindingKind::Name,
                stored: saved_place.map(ToString::to_string).into(),
                expected: place.to_string().into(),
            });
        }
    }

    for sheet in &saved_sheets {
        if original_sheets.contains(&sheet.as_str()) {
            findings.extend(changed_cells(original, workbook, sheet)?);
        } else {
            findings.push(of_a_sheet(sheet, FindingKind::AddedSheet));
        }
    }

    Ok(Comparison {
        findings,
        cells_compared: original.cell_count(),
    })
}

fn of_a_sheet(sheet: &str, kind: FindingKind) -> Finding {
    Finding {
        sheet: sheet.to_owned(),
        at: None,
        name: None,
        kind,
        stored: Value::Blank,
        expected: Value::Blank,
    }
}

fn changed_cells(original: &Book, workbook: &mut OurWorkbook, sheet: &str) -> Result<Vec<Finding>> {
    // A long workbook is held in memory one sheet at a time.
    workbook.source.release();
    let differences = original.differences(&*workbook.source.grid(sheet)?);

    let mut findings = Vec::new();
    for row in differences.chunk_by(|left, right| left.at.row == right.at.row) {
        let is_alone_in_row = row.len() == 1;
        findings.extend(row.iter().map(|difference| Finding {
            sheet: sheet.to_owned(),
            at: Some(difference.at),
            name: difference.name.clone(),
            kind: classify(&workbook.names, sheet, difference, is_alone_in_row),
            stored: difference.stored.clone(),
            expected: difference.expected.clone(),
        }));
    }
    Ok(findings)
}

fn classify(
    defined: &DefinedNames,
    sheet: &str,
    difference: &Difference,
    is_alone_in_row: bool,
) -> FindingKind {
    let is_sign_off =
        sheet == report::pack::SIGN_OFF && is_within(defined, names::NOTES, sheet, difference.at);
    let prose = match &difference.stored {
        Value::Text(text) if !text.starts_with('=') => Some(&**text),
        _ => None,
    };

    match difference.change {
        Change::Input | Change::Added if is_sign_off => FindingKind::SignOff,
        Change::Input => FindingKind::Input,
        Change::Added if is_alone_in_row && prose.is_some_and(is_sentence) => {
            FindingKind::Commentary
        }
        Change::Added | Change::Value if is_in_data(defined, sheet, difference.at) => {
            FindingKind::Input
        }
        // A number in a gap may lie in a range that a formula reads, and then that formula's result
        // shows it.
        Change::Added if prose.is_some() || sheet != report::CHECKS_SHEET => {
            FindingKind::Commentary
        }
        Change::Added | Change::Value => FindingKind::Value,
        Change::Formula => FindingKind::Formula,
        Change::Result => FindingKind::Result,
        Change::NoValue => FindingKind::NoValue,
    }
}

fn is_sentence(text: &str) -> bool {
    let is_word = |word: &&str| word.starts_with(char::is_alphabetic);
    text.split(' ').filter(is_word).count() > 1
}

/// Compares only the named figures, which keep their meaning from one version to the next.
pub fn of_named_figures(original: &ComputedJob, workbook: &mut OurWorkbook) -> Result<Comparison> {
    let mut findings = Vec::new();
    let mut cells_compared = 0;

    for name in names::all() {
        let key = &*name.key;
        let Some(place) = workbook.names.reference(key) else {
            continue;
        };
        let Some(figure) = original.figure(key).filter(|_| !WORDING.contains(&key)) else {
            continue;
        };
        let grid = workbook.source.grid(&place.sheet)?;
        cells_compared += figure.values.len();

        for (at, expected) in place.area.addresses().zip(figure.values) {
            let content = grid.at(at);
            let is_formula = grid.formulas.contains_key(&at);
            let is_uncalculated = is_formula && content.is_none();
            if is_uncalculated || agrees(content, &expected) {
                continue;
            }

            findings.push(Finding {
                sheet: place.sheet.clone(),
                at: Some(at),
                name: Some(figure.name.key.to_string()),
                kind: if is_formula {
                    FindingKind::Result
                } else {
                    FindingKind::Value
                },
                stored: Value::of(content),
                expected,
            });
        }
    }

    Ok(Comparison {
        findings,
        cells_compared,
    })
}

fn agrees(content: Option<Content>, expected: &Value) -> bool {
    if let (Some(Content::Number(stored, _)), Value::Number(expected)) = (content, expected) {
        let tolerance = TOLERANCE_ACROSS_VERSIONS * expected.abs().max(LEAST_SCALE);
        return (stored - expected).abs() <= tolerance;
    }
    Value::of(content) == *expected
}
