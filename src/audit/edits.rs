//! Finding what has changed in one of our workbooks since it was written, and what kind of change each is.

use super::rebuild;
use crate::error::{Result, Warning};
use crate::input::{DefinedNames, Edition, Source, TableKind};
use crate::load::OurWorkbook;
use crate::report;
use crate::request::{Group, TABLE};
use crate::results::names;
pub use crate::results::{Finding, FindingKind};
use crate::words::{listed, quoted};
use crate::xlsx::{Address, Book, Change, Difference, Reference, Value};

const CODE: &str = "edits-not-carried";
const TO_KEEP: &str = "To keep a typed parameter, enter it under params on Settings";
pub const UNKNOWN: &str = "They cannot be listed, because the workbook comes from another version or the record on its Checks sheet has changed.";

/// The editable columns of data and tables, each beside its copy in the record.
fn columns_of_inputs() -> impl Iterator<Item = (String, String)> {
    let series = [
        (names::DATES, names::RUN_DATES),
        (names::RATES, names::RUN_RATES),
    ]
    .map(|(now, then)| (now.to_owned(), then.to_owned()));
    series.into_iter().chain(
        TableKind::ALL.map(|held| (held.name(Edition::Editable), held.name(Edition::Recorded))),
    )
}

/// In a table of inputs, or under it.
fn is_in_data(named: &DefinedNames, sheet: &str, at: Address) -> bool {
    let holds = |Reference { sheet: own, area }: &Reference| {
        own == sheet
            && at.row >= area.first.row
            && (area.first.column..=area.last.column).contains(&at.column)
    };
    columns_of_inputs().any(|(name, _)| named.reference(&name).is_some_and(holds))
}

fn is_within(named: &DefinedNames, name: &str, sheet: &str, at: Address) -> bool {
    named
        .reference(name)
        .is_some_and(|place| place.sheet == sheet && place.area.contains(at))
}

/// `is_alone` says that nothing else in its row has changed.
fn nature(
    named: &DefinedNames,
    sheet: &str,
    difference: &Difference,
    is_alone: bool,
) -> FindingKind {
    let is_free =
        sheet == report::pack::SIGN_OFF && is_within(named, names::NOTES, sheet, difference.at);
    let is_prose = matches!(&difference.stored, Value::Text(text) if !text.starts_with('='));
    let is_sentence = is_prose
        && matches!(&difference.stored, Value::Text(text) if text.split(' ').filter(|word| word.starts_with(char::is_alphabetic)).count() > 1);
    let in_data = || is_in_data(named, sheet, difference.at);
    match difference.change {
        Change::Input | Change::Added if is_free => FindingKind::SignOff,
        Change::Input => FindingKind::Input,
        Change::Added if is_alone && is_sentence => FindingKind::Commentary,
        Change::Added | Change::Value if in_data() => FindingKind::Input,
        // A number in a gap may lie in a range that a formula reads, and then that formula's result shows it.
        Change::Added if is_prose || sheet != report::CHECKS_SHEET => FindingKind::Commentary,
        Change::Added | Change::Value => FindingKind::Value,
        Change::Formula => FindingKind::Formula,
        Change::Result => FindingKind::Result,
        Change::NoValue => FindingKind::NoValue,
    }
}

pub fn every_finding(
    original: &Book,
    source: &mut Source,
    named: &DefinedNames,
) -> Result<Vec<Finding>> {
    let (ours, theirs) = (original.sheet_names(), source.sheet_names());
    let whole = |sheet: &str, nature| Finding {
        sheet: sheet.to_owned(),
        at: None,
        name: None,
        nature,
        stored: Value::Blank,
        expected: Value::Blank,
    };
    let mut findings: Vec<Finding> = ours
        .iter()
        .filter(|name| !theirs.iter().any(|other| other == *name))
        .map(|name| whole(name, FindingKind::MissingSheet))
        .collect();
    for (name, place) in original.names().filter(|(name, place)| {
        named.reference(name) != Some(place) && theirs.contains(&place.sheet)
    }) {
        let (stored, expected) = (
            named.reference(name).map(ToString::to_string).into(),
            place.to_string().into(),
        );
        findings.push(Finding {
            at: Some(place.area.first),
            name: Some(name.to_owned()),
            stored,
            expected,
            ..whole(&place.sheet, FindingKind::Name)
        });
    }
    for sheet in theirs {
        if !ours.contains(&sheet.as_str()) {
            findings.push(whole(&sheet, FindingKind::AddedSheet));
            continue;
        }
        source.release();
        let differences = original.differences(&*source.grid(&sheet)?);
        let rows = differences.chunk_by(|a, b| a.at.row == b.at.row);
        findings.extend(
            rows.flat_map(|row| row.iter().map(|own| (own.clone(), row.len() == 1)))
                .map(|(difference, is_alone)| {
                    let nature = nature(named, &sheet, &difference, is_alone);
                    let Difference {
                        at,
                        name,
                        stored,
                        expected,
                        ..
                    } = difference;
                    Finding {
                        sheet: sheet.clone(),
                        at: Some(at),
                        name,
                        nature,
                        stored,
                        expected,
                    }
                }),
        );
    }
    Ok(findings)
}

/// The inputs that differ from the record's copy. It needs no rebuild, so it serves any version.
pub fn against_record(source: &mut Source, named: &DefinedNames) -> Result<Vec<Finding>> {
    let settings = TABLE.iter().map(|setting| {
        (
            setting.defined_name(),
            format!("{}{}", names::RUN_SETTING, setting.json_name()),
        )
    });
    let mut findings = Vec::new();
    for (name, kept) in columns_of_inputs().chain(settings) {
        let Some((now, then)) = named.reference(&name).zip(named.reference(&kept)) else {
            continue;
        };
        let (grid, record) = (source.grid(&now.sheet)?, source.grid(&then.sheet)?);
        let below = Some(Address::new(now.area.last.row + 1, now.area.first.column))
            .filter(|_| !name.starts_with(names::SETTING));
        let pairs = now
            .area
            .addresses()
            .zip(then.area.addresses().map(|at| Value::of(record.at(at))))
            .chain(below.map(|at| (at, Value::Blank)));
        for (at, expected) in pairs.filter(|(at, expected)| !expected.is_stored_as(grid.at(*at))) {
            findings.push(Finding {
                sheet: now.sheet.clone(),
                at: Some(at),
                name: None,
                nature: FindingKind::Input,
                stored: Value::of(grid.at(at)),
                expected,
            });
        }
    }
    Ok(findings)
}

/// What stands in a pack's sign-off cells. It needs no rebuild either.
pub fn signed(source: &mut Source, named: &DefinedNames) -> Result<Vec<Finding>> {
    let Some(Reference { sheet, area }) = named.reference(names::NOTES) else {
        return Ok(Vec::new());
    };
    let note = |(at, content)| Finding {
        sheet: sheet.clone(),
        at: Some(at),
        name: None,
        nature: FindingKind::SignOff,
        stored: Value::of(Some(content)),
        expected: Value::Blank,
    };
    Ok(source.grid(sheet)?.within(*area).map(note).collect())
}

/// What a new run or a refresh does not take over by itself.
pub struct Edits {
    /// The named cells first.
    pub cells: Vec<Finding>,
    pub added: Vec<String>,
    pub original: Book,
}

/// `None` when the original workbook cannot be rebuilt.
pub fn find(workbook: &mut OurWorkbook) -> Result<Option<Edits>> {
    let rebuilt = rebuild::other_version(workbook)
        .is_none()
        .then(|| rebuild::rebuild(workbook).ok())
        .flatten();
    let Some(original) = rebuilt.map(|rebuilt| rebuilt.book) else {
        return Ok(None);
    };
    let OurWorkbook {
        source,
        names: named,
    } = workbook;
    let mut cells = every_finding(&original, source, named)?;
    let added = cells
        .extract_if(.., |finding| finding.nature == FindingKind::AddedSheet)
        .map(|finding| finding.sheet)
        .collect();
    cells.retain(|finding| {
        ![FindingKind::Result, FindingKind::NoValue, FindingKind::Name].contains(&finding.nature)
            && !is_carried(named, finding)
    });
    cells.sort_by_key(|finding| finding.name.is_none());
    Ok(Some(Edits {
        cells,
        added,
        original,
    }))
}

/// The data and the settings go into the new run. Formulas that point at the data shift when its rows do.
fn is_carried(named: &DefinedNames, finding: &Finding) -> bool {
    let (sheet, Some(at)) = (finding.sheet.as_str(), finding.at) else {
        return true;
    };
    let is_setting = TABLE.iter().any(|setting| {
        setting.group != Group::Reading && is_within(named, &setting.defined_name(), sheet, at)
    });
    let has_formula = |value: &Value, part: &str| matches!(value, Value::Text(text) if text.starts_with('=') && text.contains(part));
    let shifted = has_formula(&finding.stored, "") && has_formula(&finding.expected, "Data!");
    let rows_moved = named
        .reference(names::DATES)
        .zip(named.reference(names::RUN_DATES))
        .is_some_and(|(now, then)| {
            now.sheet == sheet
                && now.area.last.row - now.area.first.row
                    != then.area.last.row - then.area.first.row
        });
    is_in_data(named, sheet, at) && finding.nature != FindingKind::Commentary
        || is_setting
        || shifted
        || rows_moved
}

fn unlisted() -> Warning {
    let message =
        "Only the data and the settings were carried over, not typed parameters or other edits.";
    Warning::new(CODE, format!("{message} {UNKNOWN}"))
}

/// The edits that change the workbook's figures, and not those of a job that reads it.
pub fn unused(workbook: &mut OurWorkbook) -> Result<Option<Warning>> {
    if workbook.source.is_sealed {
        return Ok(None);
    }
    let Some(Edits { mut cells, .. }) = find(workbook)? else {
        return Ok(Some(unlisted()));
    };
    let source = &workbook.source;
    cells.retain(|finding| !finding.nature.is_harmless());
    let (file, shown) = (
        &source.file_name,
        listed(cells.iter().map(Finding::describe), 8),
    );
    Ok((!cells.is_empty()).then(|| {
        Warning::new(
            CODE,
            format!("These edits to {file} were not used: {shown}. {TO_KEEP}."),
        )
    }))
}

/// The edited inputs that a job does use.
pub fn used(workbook: &mut OurWorkbook) -> Result<Option<Warning>> {
    let OurWorkbook {
        source,
        names: named,
    } = workbook;
    let cells = if source.is_sealed {
        Vec::new()
    } else {
        against_record(source, named)?
    };
    let (file, shown) = (
        &source.file_name,
        listed(cells.iter().map(Finding::place), 8),
    );
    let message = format!(
        "The inputs of {file} have been edited since its run, and were used as they now stand: {shown}."
    );
    Ok((!cells.is_empty()).then(|| Warning::new("inputs-edited", message)))
}

/// For a job that writes the workbook anew.
pub fn left_behind(workbook: &mut OurWorkbook) -> Result<Vec<Warning>> {
    let source = &workbook.source;
    if source.is_sealed {
        let message = "The Comparison sheet was not carried over, as the workbook holds the data of its first series only.";
        let compared = source
            .sheet_names()
            .iter()
            .any(|name| name == report::COMPARISON_SHEET);
        return Ok(compared
            .then(|| Warning::new(CODE, message))
            .into_iter()
            .collect());
    }
    let Some(Edits { cells, added, .. }) = find(workbook)? else {
        return Ok(vec![unlisted()]);
    };
    let remedy = match cells.iter().all(|finding| finding.nature.is_harmless()) {
        true => "`ratebook fill` on this workbook would keep them",
        false => TO_KEEP,
    };
    let cells = (!cells.is_empty()).then(|| {
        format!(
            "These edits were not carried over: {}. {remedy}.",
            listed(cells.iter().map(Finding::describe), 8)
        )
    });
    let sheets = (!added.is_empty()).then(|| {
        format!(
            "These added sheets were not carried over: {}. `ratebook fill` on this workbook would keep them.",
            listed(added.iter().map(|name| quoted(name)), 8)
        )
    });
    Ok(cells
        .into_iter()
        .chain(sheets)
        .map(|message| Warning::new(CODE, message))
        .collect())
}
