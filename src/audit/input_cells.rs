//! The cells that a user is meant to type into: data, tables, settings and the sign-off.
//!
//! They are found by their defined names and need no rebuild, so this serves any version.

use crate::error::Result;
use crate::input::{DefinedNames, Edition, TableKind};
use crate::load::OurWorkbook;
use crate::request::TABLE;
use crate::results::{Finding, FindingKind, names};
use crate::xlsx::{Address, Reference, Value};

/// An input has two defined names: one for the cells to edit, and one for the record's copy.
struct InputNames {
    editable: String,
    recorded: String,
}

fn data_tables() -> impl Iterator<Item = InputNames> {
    let series = [
        (names::DATES, names::RUN_DATES),
        (names::RATES, names::RUN_RATES),
    ]
    .map(|(editable, recorded)| InputNames {
        editable: editable.to_owned(),
        recorded: recorded.to_owned(),
    });
    let tables = TableKind::all().map(|table| InputNames {
        editable: table.name(Edition::Editable),
        recorded: table.name(Edition::Recorded),
    });
    series.into_iter().chain(tables)
}

/// Says whether a cell is in a table of inputs, or under one, where new rows are typed.
pub fn is_in_data(defined: &DefinedNames, sheet: &str, at: Address) -> bool {
    let is_in_or_under = |table: &Reference| {
        let columns = table.area.first.column..=table.area.last.column;
        table.sheet == sheet && at.row >= table.area.first.row && columns.contains(&at.column)
    };
    data_tables().any(|table| {
        defined
            .reference(&table.editable)
            .is_some_and(is_in_or_under)
    })
}

pub fn is_under_data(defined: &DefinedNames, sheet: &str, at: Address) -> bool {
    let is_in_a_table = data_tables().any(|table| is_within(defined, &table.editable, sheet, at));
    !is_in_a_table && is_in_data(defined, sheet, at)
}

pub fn is_within(defined: &DefinedNames, name: &str, sheet: &str, at: Address) -> bool {
    defined
        .reference(name)
        .is_some_and(|place| place.sheet == sheet && place.area.contains(at))
}

/// Lists the inputs that differ from the record's copy.
pub fn edited_inputs(workbook: &mut OurWorkbook) -> Result<Vec<Finding>> {
    let settings = TABLE.iter().map(|setting| InputNames {
        editable: setting.defined_name(),
        recorded: setting.recorded_name(),
    });

    let mut findings = Vec::new();
    for input in data_tables().chain(settings) {
        findings.extend(edits_of(workbook, &input)?);
    }
    Ok(findings)
}

fn edits_of(workbook: &mut OurWorkbook, input: &InputNames) -> Result<Vec<Finding>> {
    let Some(editable) = workbook.names.reference(&input.editable) else {
        return Ok(Vec::new());
    };
    let Some(recorded) = workbook.names.reference(&input.recorded) else {
        return Ok(Vec::new());
    };
    let grid = workbook.source.grid(&editable.sheet)?;
    let record = workbook.source.grid(&recorded.sheet)?;

    // A row typed under a table is read as part of it, so that row must be blank.
    let area = editable.area;
    let is_table = !input.editable.starts_with(names::SETTING);
    let below = is_table.then(|| {
        (
            Address::new(area.last.row + 1, area.first.column),
            Value::Blank,
        )
    });
    let recorded_values = recorded.area.addresses().map(|at| Value::of(record.at(at)));

    let mut findings = Vec::new();
    for (at, expected) in area.addresses().zip(recorded_values).chain(below) {
        let stored = Value::of(grid.at(at));
        if !expected.is_stored_as(&stored) {
            findings.push(Finding {
                stored,
                expected,
                ..Finding::of_cell(&editable.sheet, at, FindingKind::Input)
            });
        }
    }
    Ok(findings)
}

/// Lists what has been typed into a pack's sign-off cells.
pub fn sign_off(workbook: &mut OurWorkbook) -> Result<Vec<Finding>> {
    let Some(Reference { sheet, area }) = workbook.names.reference(names::NOTES) else {
        return Ok(Vec::new());
    };
    let note = |(at, content)| Finding {
        stored: Value::of(Some(content)),
        ..Finding::of_cell(sheet, at, FindingKind::SignOff)
    };
    Ok(workbook
        .source
        .grid(sheet)?
        .within(*area)
        .map(note)
        .collect())
}

/// Lists what can be compared in any workbook of ours, with or without its manifest.
pub fn inputs_and_sign_off(workbook: &mut OurWorkbook) -> Result<Vec<Finding>> {
    Ok([edited_inputs(workbook)?, sign_off(workbook)?].concat())
}
