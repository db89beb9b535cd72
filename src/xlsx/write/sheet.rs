//! A sheet under construction: its cells, names, charts, data tables and Solver model.

use super::chart::Chart;
use super::expr::{Cell, Expr, Mention, Range, Value};
use super::row::Row;
use super::sheet_name;
use super::style::{Kind, Look};
use crate::xlsx::address::{Address, Area, Reference};

/// The height of an ordinary row, in pixels.
pub(super) const ROW_PIXELS: u32 = 20;
/// The pixels between charts.
const BETWEEN: u32 = 8;
const LINE_POINTS: f64 = 13.0;

#[derive(Debug)]
pub(super) struct Written {
    pub column: u32,
    pub look: Look,
    pub kind: Kind,
    pub formula: Option<Box<str>>,
    pub value: Value,
}

impl Written {
    pub fn format(&self) -> (Look, Kind) {
        (
            self.look,
            self.kind.fitting(self.value.number().unwrap_or(0.0)),
        )
    }
}

/// What may be typed into an input cell.
#[derive(Clone, Debug)]
pub enum Rule {
    Between(f64, f64),
    Whole(u64, u64),
    OneOf(Vec<String>),
    /// A number in a range, or one word.
    BetweenOr(f64, f64, &'static str),
    Date,
}

/// A What-If data table. Its input cells must be on its own sheet.
#[derive(Clone, Debug)]
pub struct DataTable {
    pub results: Area,
    /// The cell that the left column feeds.
    pub column_input: Address,
    /// The cell that the top row feeds, in a two-way table.
    pub row_input: Option<Address>,
}

/// A Solver model that maximises or minimises one cell.
#[derive(Clone, Debug)]
pub struct Solver {
    pub objective: Cell,
    pub maximise: bool,
    pub changing: Vec<Cell>,
    /// Pairs of a cell and the cell that holds its lower bound.
    pub at_least: Vec<(Cell, Cell)>,
}

#[derive(Debug, Default)]
pub struct Sheet {
    pub(super) name: &'static str,
    pub(super) rows: Vec<Vec<Written>>,
    pub(super) widths: Vec<f64>,
    pub(super) heights: Vec<(u32, f64)>,
    pub(super) merges: Vec<Area>,
    pub(super) names: Vec<(String, Reference)>,
    pub(super) rules: Vec<(Area, Rule)>,
    pub(super) verdicts: Vec<Area>,
    pub(super) column_kinds: Vec<(u32, Kind)>,
    pub(super) charts: Vec<(Address, u32, Chart)>,
    pub(super) data_tables: Vec<DataTable>,
    pub(super) solver: Option<Solver>,
    pub(super) frozen_header: Option<u32>,
    pub(super) repeated_header: Option<u32>,
    pub(super) page_breaks: Vec<u32>,
    pub(super) print_area: Option<Area>,
    pub(super) landscape: bool,
    pub(super) one_page: bool,
    /// Formulas whose value is not the engine's. One of the two is wrong, so the book is not saved.
    pub(super) faults: Vec<String>,
    /// How many columns a heading or paragraph spans.
    span: u32,
    next_row: u32,
}

impl Sheet {
    /// `widths` are in characters. Headings and paragraphs span all those columns.
    pub fn new(name: &str, widths: &[f64]) -> Self {
        Self {
            name: sheet_name::intern(name),
            widths: widths.to_vec(),
            span: widths.len() as u32,
            ..Self::default()
        }
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Makes later headings and paragraphs span the first `columns` only.
    pub fn span(&mut self, columns: u32) {
        self.span = columns;
    }

    pub fn landscape(&mut self) {
        self.landscape = true;
    }

    pub fn print_on_one_page(&mut self) {
        self.one_page = true;
    }

    /// Leaves out of print whatever is written after this, and the columns from `columns` on.
    pub fn end_print(&mut self, columns: u32) {
        self.print_area = Some(Area::new(
            Address::default(),
            Address::new(self.next_row.max(1) - 1, columns - 1),
        ));
    }

    /// Freezes the row just written, and repeats it on every printed page.
    pub fn freeze(&mut self) {
        self.frozen_header = Some(self.next_row - 1);
        self.repeat_in_print();
    }

    /// For a header too far down to freeze.
    pub fn repeat_in_print(&mut self) {
        self.repeated_header = Some(self.next_row - 1);
    }

    pub fn break_page(&mut self) {
        self.page_breaks.push(self.next_row);
    }

    pub fn print_at_most(&mut self, rows: u32) {
        let whole = Area::new(
            Address::default(),
            Address::new(
                self.rows.len().max(self.next_row as usize) as u32,
                self.widths.len() as u32 - 1,
            ),
        );
        let last = self.print_area.unwrap_or(whole).last;
        self.print_area = Some(Area::new(
            Address::default(),
            Address::new(last.row.min(rows), last.column),
        ));
    }

    /// Of the next row, in points.
    pub fn set_height(&mut self, points: f64) {
        self.heights.push((self.next_row, points));
    }

    /// A program may save only 15 digits of a number. From the row `first` on, one that needs more gets them as text
    /// far to its right, for `Grid::with_exact_digits` to put back.
    pub fn keep_exact_digits(&mut self, first: u32) {
        for cells in self.rows.iter_mut().skip(first as usize) {
            let as_text = |cell: &Written| {
                let number = cell.value.number().filter(|number| {
                    cell.formula.is_none() && format!("{number:.14e}").parse() != Ok(*number)
                })?;
                Some(Written {
                    column: cell.column + crate::xlsx::grid::EXACT_DIGITS,
                    look: Look::Note,
                    kind: Kind::Text,
                    formula: None,
                    value: format!("{number:e}").into(),
                })
            };
            let texts: Vec<Written> = cells.iter().filter_map(as_text).collect();
            cells.extend(texts);
        }
    }

    pub fn next_row(&self) -> u32 {
        self.next_row
    }

    pub fn skip_to(&mut self, row: u32) {
        self.next_row = self.next_row.max(row);
    }

    /// Returns to rows that were skipped, to fill them with formulas that had to wait.
    pub fn go_back_to(&mut self, row: u32) {
        self.next_row = row;
    }

    pub fn gap(&mut self) {
        self.next_row += 1;
    }

    /// The next free row, from its first column.
    pub fn row(&mut self) -> Row<'_> {
        self.next_row += 1;
        self.row_at(Address::new(self.next_row - 1, 0))
    }

    pub fn row_at(&mut self, at: Address) -> Row<'_> {
        Row::new(self, at)
    }

    /// The next free row, after a label in its first column.
    pub fn line(&mut self, label: &str) -> Row<'_> {
        let mut row = self.row();
        row.label(label);
        row
    }

    /// A labelled constant with a note. Formulas mention it with `$` signs.
    pub fn constant(
        &mut self,
        label: &str,
        value: impl Into<Value>,
        kind: Kind,
        note: &str,
    ) -> Cell {
        let mut row = self.line(label);
        let cell = row.put(value, Look::Plain, kind).pinned();
        row.note(note);
        cell
    }

    /// The same for a formula.
    pub fn derived(
        &mut self,
        label: &str,
        formula: impl Into<Expr>,
        kind: Kind,
        note: &str,
    ) -> Cell {
        let mut row = self.line(label);
        let cell = row.formula(formula, kind).pinned();
        row.note(note);
        cell
    }

    pub fn title(&mut self, title: &str, subtitle: &str) {
        self.heights.push((self.next_row, 26.0));
        self.row().put(title, Look::Title, Kind::Text);
        self.paragraph(subtitle, Look::Note);
    }

    /// A ruled heading, after an empty row.
    pub fn heading(&mut self, text: &str) {
        self.gap();
        let span = self.span;
        let mut row = self.row();
        row.put(text, Look::Heading, Kind::Text);
        for _ in 1..span {
            row.put(Value::Blank, Look::Heading, Kind::Text);
        }
    }

    pub fn paragraph(&mut self, text: &str, look: Look) -> Cell {
        self.row().prose(text, look)
    }

    /// Merges from `at` to the end of the span, tall enough for `length` characters.
    pub(super) fn make_room(&mut self, at: Address, length: usize) {
        let last = self.span.max(at.column + 1) - 1;
        if last > at.column {
            self.merges.push(Area::new(at, Address::new(at.row, last)));
        }
        self.fit_height(
            at.row,
            length,
            1.05 * (at.column..=last)
                .map(|column| self.width(column))
                .sum::<f64>(),
        );
    }

    /// Merged cells do not grow by themselves, so the height is set from the text.
    pub(super) fn fit_height(&mut self, row: u32, length: usize, width: f64) {
        let height = ((length as f64 / width).ceil() * LINE_POINTS + 3.0).min(409.0);
        if length as f64 > width
            && !self
                .heights
                .iter()
                .any(|(other, set)| *other == row && *set >= height)
        {
            self.heights.push((row, height));
        }
    }

    pub(super) fn width(&self, column: u32) -> f64 {
        self.widths.get(column as usize).copied().unwrap_or(8.43)
    }

    /// The width of the first `columns`, in pixels.
    pub fn pixels(&self, columns: u32) -> u32 {
        (0..columns)
            .map(|column| (self.width(column) * 7.0 + 5.0) as u32)
            .sum()
    }

    pub(super) fn store(&mut self, row: u32, written: Written) {
        if self.rows.len() <= row as usize {
            self.rows.resize_with(row as usize + 1, Vec::new);
        }
        let cells = &mut self.rows[row as usize];
        debug_assert!(
            cells.iter().all(|cell| cell.column != written.column),
            "{} row {} is written twice",
            self.name,
            row + 1
        );
        cells.push(written);
    }

    pub(super) fn written(&self, at: Address) -> Option<&Written> {
        self.rows
            .get(at.row as usize)?
            .iter()
            .find(|cell| cell.column == at.column)
    }

    /// The value that will be saved in a cell.
    pub fn stored(&self, at: Address) -> Value {
        self.written(at)
            .map(|cell| cell.value.clone())
            .unwrap_or_default()
    }

    /// Cells of one row or column that hold no formulas, written or not.
    pub fn range(&self, area: Area) -> Range {
        Range {
            sheet: self.name,
            area,
            name: None,
            values: area.addresses().map(|at| self.stored(at)).collect(),
        }
    }

    /// Defines a name, which later formulas then use.
    pub fn define(&mut self, name: &str, cell: Cell) -> Cell {
        self.names.push((name.to_owned(), cell.reference()));
        Cell {
            style: Mention::Name(name.into()),
            ..cell
        }
    }

    pub fn define_range(&mut self, name: &str, range: Range) -> Range {
        self.names.push((name.to_owned(), range.reference()));
        Range {
            name: Some(name.into()),
            ..range
        }
    }

    pub fn define_area(&mut self, name: &str, area: Area) {
        self.names.push((
            name.to_owned(),
            Reference {
                sheet: self.name.to_owned(),
                area,
            },
        ));
    }

    pub fn restrict(&mut self, area: Area, rule: Rule) {
        self.rules.push((area, rule));
    }

    /// Colours the words OK, EDITED and FAIL.
    pub fn colour_verdicts(&mut self, area: Area) {
        self.verdicts.push(area);
    }

    /// Gives the empty cells of a column a format, so that rows typed later match.
    pub fn format_column(&mut self, column: u32, kind: Kind) {
        self.column_kinds.push((column, kind));
    }

    pub fn data_table(&mut self, table: DataTable) {
        self.data_tables.push(table);
    }

    pub fn solver(&mut self, solver: Solver) {
        self.solver = Some(solver);
    }

    /// Stacks charts downward from `at`, and returns the first row below them.
    pub fn charts_beside(
        &mut self,
        mut at: Address,
        charts: impl IntoIterator<Item = Chart>,
    ) -> u32 {
        for chart in charts {
            let rows = chart.height.div_ceil(ROW_PIXELS) + 1;
            self.charts.push((at, 0, chart));
            at.row += rows;
        }
        at.row
    }

    /// Skips the rows for `count` calls of `charts_across`, and returns the first.
    pub fn leave_room_for_charts(&mut self, count: u32, height: u32) -> u32 {
        let first = self.next_row;
        self.next_row += count * (height + BETWEEN).div_ceil(ROW_PIXELS);
        first
    }

    /// Shares the span's width between charts on the next free rows.
    pub fn charts_across(&mut self, charts: Vec<Chart>, height: u32) {
        let step = (self.pixels(self.span) + BETWEEN - 4) / charts.len().max(1) as u32;
        for (index, chart) in charts.into_iter().enumerate() {
            self.charts.push((
                Address::new(self.next_row, 0),
                index as u32 * step,
                chart.sized(step - BETWEEN, height),
            ));
        }
        self.next_row += (height + BETWEEN).div_ceil(ROW_PIXELS);
    }
}
