//! Deciding whether a template holds rates as 3.109 or as 0.03109.

use super::template_names;
use crate::error::Result;
use crate::input::Unit;
use crate::math::stats;
use crate::results::names;
use crate::template::editing::Editing;
use crate::xlsx::{Address, CellRef, Datum, Document, Region, Shown};

/// Rates whose median size is this or more are not plausible as percentages.
const IMPLAUSIBLE_PERCENT: f64 = 30.0;
/// Rates that reach this size are not plausible as decimals.
const IMPLAUSIBLE_DECIMAL: f64 = 0.2;

/// Returns the unit in which a number must be stored for the cell's format to show it rightly.
pub fn of_cell(document: &Document, cell: CellRef) -> Option<Unit> {
    match document.shown(cell) {
        Shown::Percent => Some(Unit::Decimal),
        Shown::PercentSign => Some(Unit::Percent),
        Shown::BasisPoints => Some(Unit::BasisPoints),
        Shown::Plain | Shown::Date => None,
    }
}

/// Returns the unit for cells whose format shows none. New data is refused if it is unknown.
pub fn of_template(
    editing: &Editing,
    stated: Option<Unit>,
    has_new_data: bool,
) -> Result<Option<Unit>> {
    let Some(rates) = template_names::find(editing, names::RATES)? else {
        return Ok(stated);
    };
    let unit = stated
        .or_else(|| of_cell(&editing.document, rates.first()))
        .or_else(|| by_size(&editing.document, rates));

    if unit.is_none() && has_new_data {
        let problem = "nothing shows whether this column holds 3.109 or 0.03109. Give it a \
            percent format, or put percent or decimal in a cell named rb_set_unit.";
        return Err(editing
            .place(rates.first())
            .refuse("ambiguous-unit", problem));
    }
    Ok(unit)
}

/// Judges by the rates that the template holds now. Returns `None` when they leave a doubt.
fn by_size(document: &Document, rates: Region) -> Option<Unit> {
    let sizes: Vec<f64> = rates
        .cells()
        .filter_map(|cell| document.value(cell).number())
        .filter(|rate| *rate != 0.0)
        .map(f64::abs)
        .collect();
    let says_percent = header_says_percent(document, rates);

    match stats::max(&sizes) {
        1.0.. if stats::median(sizes.iter().copied()) < IMPLAUSIBLE_PERCENT => Some(Unit::Percent),
        // Under a header in percent, small values may be low rates.
        0.0..IMPLAUSIBLE_DECIMAL if !says_percent => Some(Unit::Decimal),
        IMPLAUSIBLE_DECIMAL..1.0 if says_percent => Some(Unit::Percent),
        _ => None,
    }
}

fn header_says_percent(document: &Document, rates: Region) -> bool {
    let first = rates.area.first;
    let Some(header_row) = first.row.checked_sub(1) else {
        return false;
    };
    let header = document.value(CellRef {
        sheet: rates.sheet,
        at: Address::new(header_row, first.column),
    });

    let Datum::Text(text) = header else {
        return false;
    };
    text.contains('%') || text.to_lowercase().replace(' ', "").contains("percent")
}
