//! Writing the figures into the named cells of a template.

use super::entries::{self, Entry};
use super::results::Results;
use super::{resize, template_names, unit};
use crate::error::{Result, Warning};
use crate::input::Unit;
use crate::template::editing::Editing;
use crate::xlsx::{Datum, Epoch, Kind, Region, Shown, Value};
use std::iter;

pub fn write(
    editing: &mut Editing,
    results: &Results,
    stated_unit: Option<Unit>,
    has_new_data: bool,
) -> Result<()> {
    let mut entries = entries::collect(editing, results, has_new_data)?;
    let template_unit = unit::of_template(editing, stated_unit, has_new_data)?;
    entries::arrange(editing, &mut entries)?;

    if has_new_data {
        resize::check_no_data_below(editing)?;
    }
    for entry in &entries {
        resize::make_room(editing, entry, &entries)?;
    }

    let mut cells_without_unit = Vec::new();
    for entry in &entries {
        let region = template_names::locate(editing, &entry.name)?;
        check_holds_values(editing, entry, region)?;

        let unit = unit::of_cell(&editing.document, region.first()).or(template_unit);
        if entry.kind == Kind::Rate && unit.is_none() {
            cells_without_unit.push(region.first());
        }
        write_entry(editing, entry, region, template_unit);
    }

    if !cells_without_unit.is_empty() {
        let message = format!(
            "Rates were written as decimals in {}. For percent, give the cells a percent format, \
             or set rb_set_unit.",
            editing.labels(cells_without_unit)
        );
        editing.warnings.push(Warning::new("unit-assumed", message));
    }
    Ok(())
}

fn check_holds_values(editing: &Editing, entry: &Entry, region: Region) -> Result<()> {
    editing.check_writable(region)?;

    let Some(cell) = region
        .cells()
        .find(|cell| editing.document.has_formula(*cell))
    else {
        return Ok(());
    };
    let problem = format!(
        "{} would overwrite this formula. Point the name at cells that hold values.",
        entry.name.name
    );
    Err(editing.place(cell).refuse("not-writable", problem))
}

fn write_entry(editing: &mut Editing, entry: &Entry, region: Region, template_unit: Option<Unit>) {
    let document = &mut editing.document;

    // In a cell with no format at all a day number would show as 45322, so dates go in as text.
    let first = region.first();
    let takes_serials = document.shown(first) == Shown::Date || document.suits_a_serial(first);
    let epoch = takes_serials.then_some(document.epoch);

    let values = entry.values.iter().chain(iter::repeat(&Value::Blank));
    for (cell, value) in region.cells().zip(values) {
        let unit = unit::of_cell(document, cell).or(template_unit);
        let datum = datum(value, entry.kind, epoch, unit.unwrap_or(Unit::Decimal));
        document.set(cell, &datum);
    }
}

fn datum(value: &Value, kind: Kind, epoch: Option<Epoch>, unit: Unit) -> Datum {
    match (value, kind) {
        (Value::Number(rate), Kind::Rate) => Datum::Number(unit.of_decimal(*rate)),
        (Value::Number(serial), Kind::Date) => date_datum(*serial, epoch),
        (Value::Number(number), _) => Datum::Number(*number),
        (Value::Text(text), _) => Datum::Text(text.to_string()),
        _ => Datum::Blank,
    }
}

/// Our day numbers count from 1900, and the template's may not. Without an epoch the date is text.
fn date_datum(serial: f64, epoch: Option<Epoch>) -> Datum {
    let date = Epoch::Of1900.date(serial);
    match date.zip(epoch).and_then(|(date, epoch)| epoch.serial(date)) {
        Some(serial) => Datum::Number(serial),
        None => Datum::Text(date.unwrap_or_default().to_string()),
    }
}
