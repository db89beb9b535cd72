//! Rebuilding a workbook from its own record, and listing every cell that differs.

use super::edits;
use super::edits::{Finding, FindingKind};
use super::rebuild;
use super::rebuild::Rebuilt;
use crate::error::{Result, Warning};
use crate::input::{DefinedNames, Source};
use crate::load::{self, OurWorkbook};
pub use crate::results::Verification;
use crate::results::names;
use crate::words::counted;
use crate::xlsx::{Address, Book, Content, Value};
use std::path::Path;

/// Between versions, a search may stop at a slightly different place.
const ACROSS_VERSIONS: f64 = 1e-6;

pub fn open(path: &Path) -> Result<OurWorkbook> {
    let mut source = Source::open(path)?;
    let problem = "this is not a workbook of run, price or pack, or it has lost the record on its Checks sheet. Name one that ratebook wrote.";
    let named = DefinedNames::of(&source)
        .filter(load::is_ours)
        .ok_or_else(|| source.place.refuse("not-a-ratebook-workbook", problem))?;
    load::check_format(&mut source, &named)?;
    Ok(OurWorkbook {
        source,
        names: named,
    })
}

pub fn verify(path: &Path) -> Result<Verification> {
    let mut workbook = open(path)?;
    match rebuild::rebuild(&mut workbook) {
        Ok(rebuilt) => against(&rebuilt, &mut workbook),
        // A record that no longer gives a run has been changed, which is a finding and not a fault of the input.
        Err(cause) => {
            let (stored, expected) = (
                cause.to_string().into(),
                "a record from which the workbook can be rebuilt".into(),
            );
            let finding = Finding {
                sheet: "Checks".to_owned(),
                at: None,
                name: None,
                nature: FindingKind::Record,
                stored,
                expected,
            };
            Ok(Verification {
                differences: vec![finding],
                ..Verification::default()
            })
        }
    }
}

pub fn against(Rebuilt { book, .. }: &Rebuilt, workbook: &mut OurWorkbook) -> Result<Verification> {
    let mut found = Verification::default();
    let other_version = rebuild::other_version(workbook);
    let OurWorkbook {
        source,
        names: named,
    } = workbook;
    let findings = match other_version {
        Some(version) => {
            let message = format!(
                "The workbook comes from ratebook {version}, and this is {}. Only its inputs and its named results are compared, to six digits. Use that version to compare every cell.",
                env!("CARGO_PKG_VERSION")
            );
            found.warnings.push(Warning::new("other-version", message));
            [
                edits::against_record(source, named)?,
                edits::signed(source, named)?,
                by_results(book, source, named, &mut found.cells)?,
            ]
            .concat()
        }
        None => {
            found.cells = book.cell_count();
            edits::every_finding(book, source, named)?
        }
    };
    let (notes, mut differences): (Vec<Finding>, Vec<Finding>) = findings
        .into_iter()
        .partition(|finding| finding.nature.is_harmless());
    let unvalued = differences
        .extract_if(.., |finding| finding.nature == FindingKind::NoValue)
        .count();
    if unvalued > 0 {
        let message = format!(
            "{} have no stored result, as the program that last saved the workbook does not calculate. Their formulas are compared.",
            counted(unvalued, "formula")
        );
        found.warnings.push(Warning::new("stale-formulas", message));
    }
    if differences
        .iter()
        .any(|finding| finding.nature != FindingKind::Result)
    {
        found.followers = differences
            .extract_if(.., |finding| finding.nature == FindingKind::Result)
            .count();
    }
    differences.sort_by_key(|finding| finding.nature);
    Ok(Verification {
        differences,
        notes,
        ..found
    })
}

fn by_results(
    book: &Book,
    source: &mut Source,
    named: &DefinedNames,
    cells: &mut usize,
) -> Result<Vec<Finding>> {
    let mut findings = Vec::new();
    let is_wording = |name: &str| [names::WARNINGS, names::FORMAT, "rb_model"].contains(&name);
    for (name, _) in names::public()
        .into_iter()
        .filter(|(name, _)| !is_wording(name))
    {
        let Some((place, (values, _))) = named.reference(&name).zip(book.named(&name)) else {
            continue;
        };
        let grid = source.grid(&place.sheet)?;
        let differs = |(at, expected): (Address, Value)| {
            let stored = match (grid.at(at), &expected) {
                (Some(Content::Number(stored, _)), Value::Number(own))
                    if (stored - own).abs() <= ACROSS_VERSIONS * own.abs().max(1e-3) =>
                {
                    return None;
                }
                (None, _) if grid.formulas.contains_key(&at) => return None,
                (content, _) => Value::of(content),
            };
            let nature = if grid.formulas.contains_key(&at) {
                FindingKind::Result
            } else {
                FindingKind::Value
            };
            (stored != expected).then(|| Finding {
                sheet: place.sheet.clone(),
                at: Some(at),
                name: Some(name.clone()),
                nature,
                stored,
                expected,
            })
        };
        *cells += values.len();
        findings.extend(place.area.addresses().zip(values).filter_map(differs));
    }
    Ok(findings)
}
