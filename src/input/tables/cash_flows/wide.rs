//! Tables with their periods across the top, and labels such as product and variable at the left.
//!
//! Each is turned, so that it is read like any other.

use super::super::reader::{Column, Table, TableOptions};
use super::fields;
use super::periods::{self, CalendarPeriod};
use super::schedule::is_timing;
use super::{labels, wording};
use crate::error::{Place, Result};
use crate::input::text::{date, number, tenor};
use crate::words::folded;
use crate::xlsx::{Content, Grid, Shown};
use std::collections::BTreeSet;
use std::rc::Rc;

const HEADER_ROWS: usize = 60;
/// A row without a label among labelled ones can only be their total.
pub const UNNAMED: &str = "Unnamed total";
/// Stands for the field of a row that has columns of labels.
const LABELLED: &str = "row";

pub struct Block {
    /// The times run down its rows.
    pub table: Table,
    /// The columns that label the rows of a wide table, unless one name for each row is all it has.
    /// Its rows are the columns of `table`.
    pub labels: Option<Table>,
    /// The headers among the periods that are none, such as a present value.
    pub left_out: Vec<String>,
}

impl Block {
    pub fn long(table: Table) -> Self {
        Self {
            table,
            labels: None,
            left_out: Vec::new(),
        }
    }
}

/// Whether a text is a period in words, such as "Year 3" or 2026Q3.
pub fn is_period(text: &str) -> bool {
    periods::numbered(text).is_some() || CalendarPeriod::parse(text).is_some()
}

/// The blocks of a grid. A further one starts where the header's first label or period is repeated.
pub fn blocks(grid: &Rc<Grid>, place: &Place, options: &TableOptions) -> Result<Vec<Block>> {
    let entries = grid
        .columns()
        .flat_map(|(_, entries)| entries.iter().take(HEADER_ROWS));
    let rows: BTreeSet<u32> = entries.map(|entry| entry.row).collect();
    let header = |row: u32| Some((row, first_period(grid, row)?));
    let Some((top, start)) = rows.into_iter().take(HEADER_ROWS).find_map(header) else {
        return Ok(Vec::new());
    };

    // Amounts may be 1, 2 and 3 by chance, but hardly a run of calendar periods.
    let is_distinctive = grid
        .get(top, start)
        .is_some_and(|first| first.describe().len() > 3);
    let is_repeat = |row: &u32| {
        let is_same = |index: u32| grid.get(*row, index) == grid.get(top, index);
        (start.saturating_sub(1)..=start + 1).all(is_same)
            || is_distinctive && (start..=start + 2).all(is_same)
    };
    let rows = grid.part(start, top, u32::MAX).iter();
    let headers: Vec<u32> = rows.map(|entry| entry.row).filter(is_repeat).collect();

    let finder = Finder {
        grid,
        turned: Rc::new(grid.turn()),
        place,
        options,
        start,
    };
    let mut blocks = Vec::new();
    for (at, header) in headers.iter().enumerate() {
        let end = headers.get(at + 1).map_or(u32::MAX, |next| next - 1);
        blocks.extend(finder.block(*header, end, top)?);
    }
    Ok(blocks)
}

/// The column in which a row's periods start, if it is a row of periods.
fn first_period(grid: &Grid, row: u32) -> Option<u32> {
    let cells = grid
        .columns()
        .filter_map(|(index, _)| Some((index, grid.get(row, index)?)));
    let cells: Vec<(u32, Content)> = cells.collect();
    let is_dated = |content: Content| match content {
        Content::Number(_, Shown::Date) => true,
        _ => {
            let text = content.describe();
            let is_compact =
                text.len() == 8 && text.starts_with("20") && text.parse::<u32>().is_ok();
            is_period(&text) || is_compact || date::parse(&text).is_some() || tenor::is_bare(&text)
        }
    };
    let value = |content: Content| Some(number::parse(&content.describe())?.value);
    let is_due = |(_, content): &&(u32, Content)| is_dated(*content) || value(*content).is_some();

    let start = cells.iter().position(|cell| is_due(&cell))?;
    let run: Vec<Content> = cells[start..]
        .iter()
        .take_while(is_due)
        .map(|(_, content)| *content)
        .collect();
    let is_headed = start > 0 && is_timing(&Column::new(0, cells[start - 1].1.describe()));
    let values: Option<Vec<f64>> = run.iter().map(|content| value(*content)).collect();
    let is_rising = values
        .as_ref()
        .is_none_or(|values| values.is_sorted_by(|one, next| one < next));
    let counts = values.is_some_and(|values| {
        values[0] <= 1.0 && values.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
    });

    let is_periods = is_headed || counts || run.iter().all(|content| is_dated(*content));
    (run.len() >= 2 && is_rising && is_periods).then_some(cells[start].0)
}

struct Finder<'a> {
    grid: &'a Rc<Grid>,
    turned: Rc<Grid>,
    place: &'a Place,
    options: &'a TableOptions,
    /// The column of the first period.
    start: u32,
}

impl Finder<'_> {
    fn block(&self, header: u32, end: u32, top: u32) -> Result<Option<Block>> {
        let grid = self.grid;
        let has_labels = |index: &u32| !grid.part(*index, header + 1, end).is_empty();
        let label = |index: u32| self.column(index, self.text(header, index).unwrap_or_default());
        let label_columns: Vec<Column> = (0..self.start).filter(has_labels).map(label).collect();
        let corner = label_columns.last().cloned().unwrap_or_default();
        let is_named_by_rows = match &label_columns[..] {
            [only] => labels::field_of(only).is_none(),
            several => several.is_empty(),
        };

        // A row with a label and no amounts is the heading of those under it.
        let mut columns = vec![self.time_column(header, &corner)];
        let mut heading = String::new();
        let rows = self.turned.columns().map(|(row, _)| row);
        for row in rows.filter(|row| (header + 1..=end).contains(row)) {
            let names = label_columns
                .iter()
                .filter_map(|label| self.text(row, label.index));
            let name = names.collect::<Vec<_>>().join(" ");
            if self.turned.part(row, self.start, u32::MAX).is_empty() {
                heading = name;
            } else {
                let is_unnamed = name.is_empty() && !label_columns.is_empty();
                let mut column =
                    self.column(row, if is_unnamed { UNNAMED.to_owned() } else { name });
                column.above = heading.clone();
                if !is_named_by_rows {
                    // Its labels say what it is, so that a product called Term is not the time.
                    column.chosen_as = Some(LABELLED);
                }
                columns.push(column);
            }
        }
        let data_rows: Vec<u32> = columns[1..].iter().map(|column| column.index).collect();
        if data_rows.is_empty() {
            return Ok(None);
        }

        let mut table = Table::new(&self.turned, self.place, columns, self.start..=u32::MAX)?;
        table.notes = (0..top).flat_map(|row| self.line(row)).collect();
        table.title = (header.saturating_sub(3)..header).rev().find_map(|row| {
            let mut line = self.line(row);
            line.pop().filter(|_| line.is_empty())
        });
        let left_out = set_aside_other_headers(&mut table);

        let mut labels = None;
        if !is_named_by_rows {
            let mut of_rows = Table::new(grid, self.place, label_columns, header + 1..=end)?;
            of_rows.rows = data_rows;
            labels = Some(of_rows);
        }
        Ok(Some(Block {
            table,
            labels,
            left_out,
        }))
    }

    /// The periods take their header from the corner. Failing that they are headed "Period", and a
    /// label above the first may give their length.
    fn time_column(&self, header: u32, corner: &Column) -> Column {
        let mut column = self.column(header, corner.header.clone());
        if !is_timing(&column) {
            column = self.column(header, "Period".to_owned());
            let above = header
                .checked_sub(1)
                .and_then(|row| self.text(row, self.start));
            let is_period_name = |text: &String| is_timing(&Column::new(0, text.clone()));
            column.units = above.filter(is_period_name).unwrap_or_default();
        }
        column
    }

    fn column(&self, index: u32, header: String) -> Column {
        let mut choices = self.options.columns.iter();
        let choice = choices.find(|choice| folded(&choice.header) == folded(&header));
        let mut names = fields::ALL.iter().map(|field| field.name);
        let mut column = Column::new(index, header);
        column.chosen_as = choice.and_then(|choice| names.find(|name| *name == choice.field));
        column
    }

    fn text(&self, row: u32, column: u32) -> Option<String> {
        self.grid.get(row, column).map(Content::describe)
    }

    fn line(&self, row: u32) -> Vec<String> {
        let entries = self.turned.part(row, 0, u32::MAX).iter();
        entries
            .map(|entry| self.turned.content(entry).describe())
            .collect()
    }
}

/// Takes out what stands beside the periods and is no flow. A header such as "Thereafter" stays, to
/// be refused.
fn set_aside_other_headers(table: &mut Table) -> Vec<String> {
    let is_other = |row: &u32| {
        let Some(Content::Text(header)) = table.content(*row, &table.columns[0]) else {
            return false;
        };
        let has_amounts = |column: &Column| table.has_amounts(&[*row], column);
        let is_due = header.contains(|letter: char| letter.is_ascii_digit());
        !is_due
            && !wording::mentions_total(header)
            && (wording::is_no_flow(header) || !table.columns[1..].iter().any(has_amounts))
    };
    let (others, rows): (Vec<u32>, Vec<u32>) = table.rows.iter().copied().partition(is_other);
    table.rows = rows;
    let header = |row: u32| table.text(row, &table.columns[0]);
    others.into_iter().filter_map(header).collect()
}
