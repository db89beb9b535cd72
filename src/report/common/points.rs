//! The columns of points that charts read, which are kept below the printed part of a sheet.

use super::cells::chart_title;
use crate::xlsx::functions::{if_, isnumber, number_or};
use crate::xlsx::{Address, Cell, Expr, Kind, Line, Look, Range, Sheet, Stroke, Value};

/// Ends the printed part of a sheet, which is `columns` wide, and starts its chart points.
pub fn begin(sheet: &mut Sheet, columns: u32) {
    sheet.end_print(columns);
    sheet.heading("Chart points");
}

/// Writes a live chart title on the next free row.
pub fn title(sheet: &mut Sheet, title: Expr) -> Cell {
    let at = sheet.row().at();
    chart_title(sheet, at, title)
}

/// Writes a table of engine values on the next free rows, and returns a range for each column. The
/// table needs at least one row.
pub fn table<const N: usize>(
    sheet: &mut Sheet,
    columns: [(&str, Kind); N],
    rows: impl IntoIterator<Item = [Value; N]>,
) -> [Range; N] {
    sheet.gap();
    sheet.row().headers(0, columns.map(|(header, _)| header));

    let mut cells: [Vec<Cell>; N] = std::array::from_fn(|_| Vec::new());
    for values in rows {
        let mut row = sheet.row();
        for (index, value) in values.into_iter().enumerate() {
            let (_, kind) = columns[index];
            cells[index].push(row.engine(value, kind));
        }
    }
    cells.map(|column| Range::of(&column))
}

/// A writer of a pair of columns for each live line of a chart.
///
/// A chart draws words as zero, so a point that is out of range repeats the one before it.
pub struct GuardedLines<'a> {
    sheet: &'a mut Sheet,
    years: &'a Range,
    header_row: u32,
    next_column: u32,
}

impl<'a> GuardedLines<'a> {
    pub fn new(sheet: &'a mut Sheet, years: &'a Range) -> Self {
        sheet.paragraph(
            "A chart draws words as zero, so here a point that is out of range repeats the one \
                before it.",
            Look::Note,
        );
        let header_row = sheet.next_row();
        sheet.skip_to(header_row + 1 + years.count() as u32);
        Self {
            sheet,
            years,
            header_row,
            next_column: 0,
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
        let top = Address::new(self.header_row, self.next_column);
        self.next_column += 2;

        let mut header = self.sheet.row_at(top);
        header.headers(0, ["Years"]);
        let name = header.styled(name, Look::Header, Kind::Word);

        let mut times: Vec<Cell> = Vec::new();
        let mut rates: Vec<Cell> = Vec::new();
        for index in 0..values.count() {
            let value = values.cell(index);
            let time_before = times.last().map_or(0.0.into(), Expr::from);
            let time = if_(isnumber(&value), self.years.cell(index), time_before);
            let rate = number_or(value, rates.last().unwrap_or(start));

            let mut row = self.sheet.row_at(top.offset(1 + index as u32, 0));
            times.push(row.formula(time, Kind::Term));
            rates.push(row.formula(rate, Kind::Rate));
        }
        Line::new(
            &name,
            &Range::of(&times),
            &Range::of(&rates),
            colour,
            stroke,
        )
    }
}
