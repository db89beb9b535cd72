//! Writing the settings that were used into the template's own cells for them.

use super::{template_names, unit};
use crate::error::{Result, Warning};
use crate::input::Unit;
use crate::request::{Setting, Value};
use crate::template::editing::Editing;
use crate::xlsx::Datum;

/// A flag beats the template, so the template must show the value that was used.
pub fn record(editing: &mut Editing, updates: Vec<(&Setting, Option<Value>)>) -> Result<()> {
    for (setting, value) in updates {
        let name = setting.defined_name();
        let Some(region) = template_names::find(editing, &name)? else {
            continue;
        };

        let cell = region.first();
        if region.count() > 1 || editing.document.has_formula(cell) {
            let message = format!(
                "--{} was used, but {name} still shows the template's own value.",
                setting.name
            );
            editing
                .warnings
                .push(Warning::new("setting-overridden", message));
            continue;
        }

        let unit = unit::of_cell(&editing.document, cell).unwrap_or(Unit::Decimal);
        let datum = match value {
            Some(Value::Number(number)) => Datum::Number(unit.of_decimal(number)),
            Some(Value::Count(count)) => Datum::Number(count as f64),
            Some(other) => Datum::Text(other.to_string()),
            None => Datum::Blank,
        };
        editing.document.set(cell, &datum);
    }
    Ok(())
}
