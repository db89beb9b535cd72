//! Lays results out as workbooks.

pub mod changes;
mod common;
mod formulas;
mod model;
pub use crate::results::names;
pub mod pack;
mod pricing;
mod templates;

pub use common::FORMAT;
pub use common::checks::NAME as CHECKS_SHEET;
pub use model::comparison::NAME as COMPARISON_SHEET;
pub use model::{SHEETS, workbook};
pub use templates::TEMPLATES;

use crate::xlsx::Sheet;

// These are the paths that `pack` still imports.
use common::{
    ENGINE_NOTE, about, chart_title, checks, data, date_value, or_words, points, record, settings,
};
use common::{curve as market, panel_data as panel};
use pricing::prices;
mod curve_fit {
    pub use super::common::BASIS_POINTS;
}
mod parameters {
    pub use super::common::kind_of;
}
mod summary {
    pub const NAME: &str = "Summary";
    pub use super::common::{verdict_line, write_warnings as warnings};
}

/// Stands where an earlier run had a sheet that this one lacks.
pub fn vacant(name: &'static str) -> Sheet {
    let mut sheet = Sheet::new(name, &[80.0]);
    sheet.title(
        name,
        "This run has nothing for this sheet. You may delete it.",
    );
    sheet
}

/// Adds a sheet to the book, and hands on its cells.
fn keep<T>(sheets: &mut Vec<Sheet>, written: Option<(Sheet, T)>) -> Option<T> {
    let (sheet, cells) = written?;
    sheets.push(sheet);
    Some(cells)
}
