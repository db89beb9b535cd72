//! Whether a template holds rates as 3.109 or as 0.03109.

use crate::input::Unit;
use crate::math::stats;
use crate::xlsx::{Address, CellRef, Datum, Document, Region, Shown};

/// The unit in which a number must be stored for its format to show it rightly.
pub fn by_format(shown: Shown) -> Option<Unit> {
    match shown {
        Shown::Percent => Some(Unit::Decimal),
        Shown::PercentSign => Some(Unit::Percent),
        Shown::BasisPoints => Some(Unit::BasisPoints),
        Shown::Plain | Shown::Date => None,
    }
}

/// From the format and the present values of the cells for the rates. `None` when they leave a doubt.
pub fn of_cells(document: &Document, rates: Region) -> Option<Unit> {
    let sizes: Vec<f64> = rates
        .spots()
        .filter_map(|spot| document.value(spot).number())
        .filter(|value| *value != 0.0)
        .map(f64::abs)
        .collect();
    let Address { row, column } = rates.area.first;
    let header = row.checked_sub(1).map(|row| {
        document.value(CellRef {
            sheet: rates.sheet,
            at: Address::new(row, column),
        })
    });
    let says_percent = matches!(header, Some(Datum::Text(text)) if text.contains('%') || text.to_lowercase().replace(' ', "").contains("percent"));
    by_format(document.shown(rates.first())).or(match stats::max(&sizes) {
        1.0.. if stats::median(sizes.iter().copied()) < 30.0 => Some(Unit::Percent),
        // Under a header in percent, small values may be low rates.
        0.0..0.2 if !says_percent => Some(Unit::Decimal),
        0.2..1.0 if says_percent => Some(Unit::Percent),
        _ => None,
    })
}
