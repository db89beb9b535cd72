//! The wording, formats and small cells that many sheets share.

use crate::models::Role;
use crate::xlsx::{Address, Cell, Expr, Kind, Look, Sheet, Value, to_serial};
use chrono::NaiveDate;

pub const ENGINE_NOTE: &str = "Grey figures are computed by ratebook; rerun to update.";

/// A rate times this is in basis points.
pub const BASIS_POINTS: f64 = 10_000.0;

/// Returns the number format of a parameter.
pub fn kind_of(role: Role) -> Kind {
    match role {
        Role::Variance => Kind::Small,
        _ if role.is_rate() => Kind::Rate,
        _ => Kind::Factor,
    }
}

/// Excel has no dates before 1900, so those are text.
pub fn date_value(date: NaiveDate) -> Value {
    to_serial(date).map_or_else(|| date.to_string().into(), Value::from)
}

/// Writes a chart's title in a cell of its own, so that it follows the inputs.
pub fn chart_title(sheet: &mut Sheet, at: Address, title: Expr) -> Cell {
    let mut row = sheet.row_at(at);
    row.put("Chart title", Look::Note, Kind::Text);
    row.styled(title, Look::Note, Kind::Text)
}
