//! The columns of points that charts read, kept below the printed part of a sheet.

use super::{OUT_OF_RANGE, chart_title};
use crate::xlsx::functions::{if_, is_number, number_or};
use crate::xlsx::{Address, Cell, Expr, Kind, Line, Look, Range, Sheet, Stroke, Value};

/// An engine value, or words where it has overflowed.
pub fn figure(value: f64) -> Value {
    if value.is_finite() {
        value.into()
    } else {
        OUT_OF_RANGE.into()
    }
}

/// Ends the printed part of a sheet, `columns` wide, and starts its chart points.
pub fn begin(sheet: &mut Sheet, columns: u32) {
    sheet.end_print(columns);
    sheet.heading("Chart points");
}

/// A live chart title on the next free row.
pub fn title(sheet: &mut Sheet, title: Expr) -> Cell {
    let at = sheet.row().at();
    chart_title(sheet, at, title)
}

/// A table of engine values on the next free rows, as a range for each column. It needs at least one row.
pub fn table<const N: usize>(
    sheet: &mut Sheet,
    columns: [(&str, Kind); N],
    rows: impl IntoIterator<Item = [Value; N]>,
) -> [Range; N] {
    sheet.gap();
    sheet.row().headers(0, columns.map(|(header, _)| header));
    let write = |values: [Value; N]| {
        let mut row = sheet.row();
        values
            .into_iter()
            .zip(columns)
            .map(|(value, (_, kind))| row.engine(value, kind))
            .collect::<Vec<_>>()
    };
    let cells: Vec<Vec<Cell>> = rows.into_iter().map(write).collect();
    std::array::from_fn(|column| Range::of(cells.iter().map(|row| &row[column])))
}

/// Writes a pair of columns for each live line. A chart draws words as zero, so a point that is out of range
/// repeats the one before it.
pub struct Guarded<'a> {
    sheet: &'a mut Sheet,
    years: &'a Range,
    top: u32,
    column: u32,
}

impl<'a> Guarded<'a> {
    pub fn new(sheet: &'a mut Sheet, years: &'a Range) -> Self {
        sheet.paragraph(
            "A chart draws words as zero, so here a point that is out of range repeats the one before it.",
            Look::Note,
        );
        let top = sheet.next_row();
        sheet.skip_to(top + 1 + years.count() as u32);
        Self {
            sheet,
            years,
            top,
            column: 0,
        }
    }

    /// A line with no point in range shrinks to `start` at time 0.
    pub fn line(
        &mut self,
        name: Expr,
        values: &Range,
        start: &Cell,
        colour: usize,
        stroke: Stroke,
    ) -> Line {
        let mut header = self.sheet.row_at(Address::new(self.top, self.column));
        header.headers(0, ["Years"]);
        let name = header.styled(name, Look::Header, Kind::Word);
        let (mut xs, mut ys): (Vec<Cell>, Vec<Cell>) = (Vec::new(), Vec::new());
        for index in 0..values.count() {
            let mut row = self
                .sheet
                .row_at(Address::new(self.top + 1 + index as u32, self.column));
            let value = values.cell(index);
            xs.push(row.formula(
                if_(
                    is_number(&value),
                    self.years.cell(index),
                    xs.last().map_or(0.0.into(), Expr::from),
                ),
                Kind::Term,
            ));
            ys.push(row.formula(number_or(value, ys.last().unwrap_or(start)), Kind::Rate));
        }
        self.column += 2;
        Line::new(&name, &Range::of(&xs), &Range::of(&ys), colour, stroke)
    }
}
