//! A sheet under construction: its cells, names, charts, data tables and Solver model.

use super::cell::{Cell, Mention, Range};
use super::chart::PlacedChart;
use super::page_setup::PageSetup;
use super::rule::Rule;
use super::sheet_name;
use super::solver::Solver;
use super::style::{Kind, Look};
use super::value::Value;
use crate::xlsx::address::{Address, Area, Reference};
use crate::xlsx::grid::EXACT_DIGITS_OFFSET;
use crate::xlsx::manifest::Held;

/// The height of a line of wrapped text.
const LINE_POINTS: f64 = 13.0;
/// Excel allows no taller row.
const MAX_ROW_POINTS: f64 = 409.0;
/// Excel's default width of a column, in characters.
const DEFAULT_WIDTH: f64 = 8.43;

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
        let number = self.value.number().unwrap_or(0.0);
        (self.look, self.kind.fitting(number))
    }

    pub fn held(&self, at: Address) -> Held<'_> {
        match (&self.formula, &self.value) {
            (Some(formula), _) => Held::Formula(formula, at),
            (None, Value::Number(number)) => Held::Number(*number),
            (None, Value::Text(text)) => Held::text(text),
            (None, Value::Bool(truth)) => Held::Text(if *truth { "TRUE" } else { "FALSE" }),
            (None, _) => Held::Nothing,
        }
    }

    /// Tells whether `rust_xlsxwriter` saves this cell itself, as a shared string.
    pub fn is_shared_text(&self) -> bool {
        self.formula.is_none() && matches!(&self.value, Value::Text(text) if !text.is_empty())
    }

    /// Returns the cell that keeps this one's exact digits, if it is a constant of more than 15.
    fn exact_digits(&self) -> Option<Self> {
        let number = self.value.number()?;
        if self.formula.is_some() || format!("{number:.14e}").parse() == Ok(number) {
            return None;
        }
        Some(Self {
            column: self.column + EXACT_DIGITS_OFFSET,
            look: Look::Note,
            kind: Kind::Text,
            formula: None,
            value: format!("{number:e}").into(),
        })
    }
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
    /// Each area is coloured by its numbers, and most strongly at this size.
    pub(super) heat_maps: Vec<(Area, f64)>,
    pub(super) column_kinds: Vec<(u32, Kind)>,
    pub(super) charts: Vec<PlacedChart>,
    pub(super) data_tables: Vec<DataTable>,
    pub(super) solver: Option<Solver>,
    pub(super) frozen_header: Option<u32>,
    pub(super) page: PageSetup,
    pub(super) is_hidden: bool,
    /// The rows from the first of these to the second are folded away, under the row above them.
    pub(super) folded: Option<[u32; 2]>,
    /// These formulas disagree with the engine. One of the two is wrong, so the book is not saved.
    pub(super) faults: Vec<String>,
    /// A heading or a paragraph spans this many columns.
    pub(super) span: u32,
    pub(super) next_row: u32,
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

    pub fn spanned_columns(&self) -> u32 {
        self.span
    }

    pub fn landscape(&mut self) {
        self.page.landscape = true;
    }

    pub fn print_on_one_page(&mut self) {
        self.page.one_page = true;
    }

    /// Leaves out of print whatever is written after this, and the columns from `columns` on.
    pub fn end_print(&mut self, columns: u32) {
        self.page.last_cell = Some(Address::new(self.next_row.max(1) - 1, columns - 1));
    }

    /// Returns a place in this row that is to the right of every column, and does not print.
    pub fn outside_print(&mut self, row: u32) -> Address {
        let columns = self.widths.len() as u32;
        self.page.columns = Some(columns);
        Address::new(row, columns + 1)
    }

    /// Folds away the rows from `first` to the last one written, as a group that a click opens.
    pub fn fold_from(&mut self, first: u32) {
        self.folded = (first < self.next_row).then(|| [first, self.next_row - 1]);
    }

    /// Freezes the row just written, and repeats it on every printed page.
    pub fn freeze(&mut self) {
        self.frozen_header = Some(self.next_row - 1);
        self.repeat_in_print();
    }

    /// Freezes the header that was last set to repeat in print.
    pub fn freeze_repeated(&mut self) {
        self.frozen_header = self.page.repeated_header;
    }

    /// Repeats the row just written on every printed page, for a header too far down to freeze.
    pub fn repeat_in_print(&mut self) {
        self.page.repeated_header = Some(self.next_row - 1);
    }

    pub fn break_page(&mut self) {
        self.page.breaks.push(self.next_row);
    }

    pub fn print_at_most(&mut self, rows: u32) {
        let rows_used = self.rows.len().max(self.next_row as usize) as u32;
        let end_of_sheet = Address::new(rows_used, self.widths.len() as u32 - 1);
        let last = self.page.last_cell.unwrap_or(end_of_sheet);
        self.page.last_cell = Some(Address::new(last.row.min(rows), last.column));
    }

    /// Sets the height of the next row.
    pub fn set_height(&mut self, points: f64) {
        self.heights.push((self.next_row, points));
    }

    /// A program may save only 15 digits of a number. From the row `first` on, a number that needs
    /// more gets them as text far to its right, for `Grid::with_exact_digits` to put back.
    pub fn keep_exact_digits(&mut self, first: u32) {
        for cells in self.rows.iter_mut().skip(first as usize) {
            let texts: Vec<Written> = cells.iter().filter_map(Written::exact_digits).collect();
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

    /// Merges from `at` to the end of the span, tall enough for `length` characters.
    pub(super) fn make_room(&mut self, at: Address, length: usize) {
        let last = self.span.max(at.column + 1) - 1;
        if last > at.column {
            self.merges.push(Area::new(at, Address::new(at.row, last)));
        }
        let width: f64 = (at.column..=last).map(|column| self.width(column)).sum();
        self.fit_height(at.row, length, 1.05 * width);
    }

    /// Merged cells do not grow by themselves, so the height is set from the text.
    pub(super) fn fit_height(&mut self, row: u32, length: usize, width: f64) {
        let lines = (length as f64 / width).ceil();
        let height = (lines * LINE_POINTS + 3.0).min(MAX_ROW_POINTS);
        let is_tall_enough = |&(other, points): &(u32, f64)| other == row && points >= height;
        if length as f64 > width && !self.heights.iter().any(is_tall_enough) {
            self.heights.push((row, height));
        }
    }

    pub(super) fn width(&self, column: u32) -> f64 {
        self.widths
            .get(column as usize)
            .copied()
            .unwrap_or(DEFAULT_WIDTH)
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

    /// Lists the cells row by row.
    pub(super) fn cells(&self) -> impl Iterator<Item = (Address, &Written)> {
        (0..).zip(&self.rows).flat_map(|(row, cells)| {
            cells
                .iter()
                .map(move |cell| (Address::new(row, cell.column), cell))
        })
    }

    pub(super) fn written(&self, at: Address) -> Option<&Written> {
        self.rows
            .get(at.row as usize)?
            .iter()
            .find(|cell| cell.column == at.column)
    }

    /// Returns the value that will be saved in a cell.
    pub fn stored(&self, at: Address) -> Value {
        self.written(at)
            .map(|cell| cell.value.clone())
            .unwrap_or_default()
    }

    /// Takes cells of one row or column, written or not. They must hold no formulas.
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
            mention: Mention::Name(name.into()),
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
        let sheet = self.name.to_owned();
        self.names
            .push((name.to_owned(), Reference { sheet, area }));
    }

    pub fn restrict(&mut self, area: Area, rule: Rule) {
        self.rules.push((area, rule));
    }

    /// Colours the words OK, EDITED and FAIL.
    pub fn colour_verdicts(&mut self, area: Area) {
        self.verdicts.push(area);
    }

    /// Shades numbers from blue at `-largest`, through white, to orange at `largest`.
    pub fn colour_by_size(&mut self, area: Area, largest: f64) {
        self.heat_maps.push((area, largest));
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
}
