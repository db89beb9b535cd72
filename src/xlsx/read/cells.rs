//! Putting the cells that calamine reads into a grid.

use crate::xlsx::address::{Address, MAX_COLUMNS, MAX_ROWS};
use crate::xlsx::grid::{Content, Grid};
use crate::xlsx::shown::Shown;
use calamine::DataRef;

pub fn add(grid: &mut Grid, (row, column): (u32, u32), value: &DataRef, shown: Shown) {
    if row >= MAX_ROWS || column >= MAX_COLUMNS {
        return;
    }

    let at = Address::new(row, column);
    match value {
        DataRef::Int(number) => grid.add(at, Content::Number(*number as f64, shown)),
        DataRef::Float(number) if number.is_finite() => {
            grid.add(at, Content::Number(*number, shown))
        }
        DataRef::Float(_) => grid.add(at, Content::Text("#NUM!")),
        DataRef::DateTime(moment) => grid.add(at, Content::Number(moment.as_f64(), Shown::Date)),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            grid.add(at, Content::Text(text))
        }
        DataRef::SharedString(text) => grid.add(at, Content::Text(text)),
        DataRef::Bool(truth) => grid.add(at, Content::Text(if *truth { "TRUE" } else { "FALSE" })),
        DataRef::Error(error) => grid.add(at, Content::Text(&error.to_string())),
        DataRef::Empty => {}
    }
}
