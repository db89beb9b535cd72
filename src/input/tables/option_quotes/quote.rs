//! What both layouts of quotes share.

use crate::error::Place;
use crate::input::origin::Origin;
use crate::input::tables::instruments::{Line, Quoted};
use crate::input::tables::reader::Table;
use crate::input::text::words::mentions;
use crate::pricing::{Instrument, InstrumentType};
use crate::words::{listed, quoted};

pub const MOST_QUOTES: usize = 100_000;

pub fn line(instrument: Instrument, quoted: Quoted, place: Place) -> Line {
    Line {
        instrument,
        quoted: Some(quoted),
        market_value: None,
        currency: None,
        place,
    }
}

/// The texts that say what a table holds: its own title, or else all above it and its sheet's name.
pub fn captions(table: &Table) -> impl Iterator<Item = &str> {
    let texts = table
        .title
        .iter()
        .chain(&table.notes)
        .chain(&table.grid.sheet);
    texts.map(String::as_str)
}

/// Caps or floors, if the captions speak of those and not of swaptions.
pub fn cap_or_floor_in_captions(table: &Table) -> Option<InstrumentType> {
    let says = |words: &str| captions(table).any(|text| mentions(text, words));
    if says("swaption swaptions") {
        None
    } else if says("cap caps") {
        Some(InstrumentType::Cap)
    } else {
        says("floor floors").then_some(InstrumentType::Floor)
    }
}

pub fn warn_of_yearly_payments<'a>(ids: impl IntoIterator<Item = &'a str>, origin: &mut Origin) {
    let ids: Vec<String> = ids.into_iter().map(quoted).collect();
    if !ids.is_empty() {
        let message = format!(
            "These have no frequency, and were taken to pay once a year: {}.",
            listed(ids, 5)
        );
        origin.warn("frequency-assumed", message);
    }
}
