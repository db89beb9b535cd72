//! The wording, formats and small cells that many sheets share.

use crate::models::Parameter;
use crate::xlsx::{Address, Axis, Cell, Expr, Kind, Look, Range, Row, Sheet, Value};

pub const ENGINE_NOTE: &str = "Grey figures are computed by ratebook; rerun to update.";

/// A rate times this is in basis points.
pub const BASIS_POINTS: f64 = 10_000.0;

/// Returns the widths of a sheet's `leading` columns, followed by `count` columns of one width.
pub fn widths(leading: &[f64], width: f64, count: usize) -> Vec<f64> {
    [leading, &vec![width; count]].concat()
}

/// Returns the first `N` columns of a table that was written row by row.
pub fn columns_of<const N: usize>(rows: &[Vec<Cell>]) -> [Range; N] {
    std::array::from_fn(|column| Range::column(rows, column))
}

/// Writes a formula that is checked against the engine's value, or without one that value alone.
pub fn model_or_engine(row: &mut Row, formula: Option<Expr>, engine: f64, kind: Kind) -> Cell {
    match formula {
        Some(formula) => row.model(formula, engine, kind),
        None => row.engine(engine, kind),
    }
}

pub fn axis_of(parameter: &Parameter) -> Axis {
    if parameter.role.is_rate() {
        Axis::Percent(parameter.label)
    } else {
        Axis::Number(parameter.label)
    }
}

/// Returns a date axis, or an axis of labels if the dates start as text.
pub fn date_axis(dates: &Range) -> Axis {
    if matches!(dates.cell(0).value(), Value::Number(_)) {
        Axis::Dates
    } else {
        Axis::Labels("Date")
    }
}

/// Writes a chart's title in a cell of its own, so that it follows the inputs.
pub fn chart_title(sheet: &mut Sheet, at: Address, title: Expr) -> Cell {
    let mut row = sheet.row_at(at);
    row.put("Chart title", Look::Note, Kind::Text);
    row.styled(title, Look::Note, Kind::Text)
}

/// Writes such a title in this row, to the right of all that prints.
pub fn unprinted_title(sheet: &mut Sheet, row: u32, title: Expr) -> Cell {
    let at = sheet.outside_print(row);
    chart_title(sheet, at, title)
}
