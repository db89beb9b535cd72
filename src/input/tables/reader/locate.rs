//! Finding tables: on which sheet, under which header, and where one block ends and the next begins.

use super::block::{Table, is_data, is_number, texts_in};
use super::column::{Column, Field};
use super::options::TableOptions;
use crate::error::{Place, Result};
use crate::input::file::Source;
use crate::words::{folded, listed, quoted, suggestion};
use crate::xlsx::{Content, Grid};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::rc::Rc;

/// A header is looked for in no more rows than this, counting only those that hold anything.
const HEADER_ROWS: usize = 60;
/// A sheet with more blocks than this is no table of blocks.
const MOST_BLOCKS: usize = 2000;
/// A header has no more rows of units or filler under it than this.
const MOST_UNIT_ROWS: usize = 3;

/// What a kind of table declares: its columns, and which of them make a row its header.
pub struct TableShape {
    pub fields: &'static [Field],
    pub is_header: fn(&[Column]) -> bool,
}

impl TableShape {
    /// The blocks of this shape in a grid, from the top left. Blocks stand below or beside each
    /// other, each under its own header. A grid without such a header has none.
    pub fn blocks(
        &self,
        grid: &Rc<Grid>,
        place: &Place,
        options: &TableOptions,
    ) -> Result<Vec<Table>> {
        let finder = Finder {
            shape: self,
            grid,
            place,
            options,
        };
        let header =
            first_rows(grid).find_map(|row| Some((row, finder.header(row, &(0..=u32::MAX))?)));
        let Some((row, columns)) = header else {
            return Ok(Vec::new());
        };

        let mut blocks = Vec::new();
        for span in finder.spans(&columns) {
            blocks.extend(finder.stacked(row, span)?);
        }
        blocks.retain(|block| !block.rows.is_empty());
        Ok(blocks)
    }

    /// Refuses a choice of column that names no field of this kind, or no column of `table`.
    pub fn check_choices(&self, table: &Table, options: &TableOptions) -> Result<()> {
        for choice in options.columns.iter().filter(|choice| choice.is_required) {
            let names = self.fields.iter().map(|field| field.name);
            if !names.clone().any(|name| name == choice.field) {
                let problem = format!(
                    "this kind of table has no column {}.{} It has {}.",
                    quoted(&choice.field),
                    suggestion(&choice.field, names.clone()),
                    names.collect::<Vec<_>>().join(", ")
                );
                return Err(table.place.refuse("no-such-column", problem));
            }

            let headers = table.columns.iter().map(|column| column.header.as_str());
            if !headers
                .clone()
                .any(|header| folded(header) == folded(&choice.header))
            {
                let problem = format!(
                    "no column is headed {}.{} The headers are {}.",
                    quoted(&choice.header),
                    suggestion(&choice.header, headers.clone()),
                    listed(headers.map(quoted), 20)
                );
                return Err(table.place.refuse("no-such-column", problem));
            }
        }
        Ok(())
    }
}

/// What `find` makes of the one sheet on which it finds anything. `what` is the kind of table in
/// the plural, for the refusal when several sheets have one.
pub fn search_sheets<T>(
    source: &mut Source,
    options: &TableOptions,
    what: &str,
    find: impl Fn(&Rc<Grid>, &Place) -> Result<Option<T>>,
) -> Result<Option<T>> {
    let mut finds = Vec::new();
    let mut first_error = None;
    for sheet in source.sheets_to_search(options.sheet.as_deref())? {
        match find(&source.grid(&sheet)?, &source.place) {
            Ok(Some(table)) => finds.push((sheet, Some(table))),
            Ok(None) => {}
            // A sheet that is refused still has such a table, and may be the one that is meant.
            Err(error) => {
                first_error.get_or_insert(error);
                finds.push((sheet, None));
            }
        }
    }

    if finds.len() > 1 {
        let problem = format!(
            "there are {what} on the sheets {}. Name one after the file, as in FILE#sheet=NAME, or \
             with --sheet.",
            listed(finds.iter().map(|(sheet, _)| quoted(sheet)), 8)
        );
        return Err(source.place.refuse("several-tables", problem));
    }
    match first_error {
        Some(error) => Err(error),
        None => Ok(finds.pop().and_then(|(_, table)| table)),
    }
}

/// The first rows of a grid that hold anything.
fn first_rows(grid: &Grid) -> impl Iterator<Item = u32> {
    let entries = grid
        .columns()
        .flat_map(|(_, entries)| entries.iter().take(HEADER_ROWS));
    let rows: BTreeSet<u32> = entries.map(|entry| entry.row).collect();
    rows.into_iter().take(HEADER_ROWS)
}

struct Finder<'a> {
    shape: &'a TableShape,
    grid: &'a Rc<Grid>,
    place: &'a Place,
    options: &'a TableOptions,
}

impl Finder<'_> {
    /// The columns of a row within `span`, if they make a header.
    fn header(&self, row: u32, span: &RangeInclusive<u32>) -> Option<Vec<Column>> {
        let column = |index: u32| {
            let mut column = Column::new(index, self.grid.get(row, index)?.describe());
            column.chosen_as = self.chosen_field(&column.header);
            Some(column)
        };
        let indices = self.grid.columns().map(|(index, _)| index);
        let columns: Vec<Column> = indices
            .filter(|index| span.contains(index))
            .filter_map(column)
            .collect();
        (self.shape.is_header)(&columns).then_some(columns)
    }

    fn chosen_field(&self, header: &str) -> Option<&'static str> {
        let mut choices = self.options.columns.iter();
        let mut names = self.shape.fields.iter().map(|field| field.name);
        let choice = choices.find(|choice| folded(&choice.header) == folded(header))?;
        names.find(|name| *name == choice.field)
    }

    fn is_known(&self, column: &Column) -> bool {
        let alone = std::slice::from_ref(column);
        self.shape.fields.iter().any(|field| field.is_among(alone))
    }

    /// The leftmost column that the kind knows. Its header is what a further block repeats.
    fn key<'c>(&self, columns: &'c [Column]) -> &'c Column {
        columns
            .iter()
            .find(|column| self.is_known(column))
            .unwrap_or(&columns[0])
    }

    /// The columns of each block in a header row. There are several where the row repeats itself.
    fn spans(&self, columns: &[Column]) -> Vec<RangeInclusive<u32>> {
        let first = folded(&columns[0].header);
        let mut starts: Vec<usize> = (0..columns.len())
            .filter(|at| folded(&columns[*at].header) == first)
            .collect();
        starts.push(columns.len());
        let parts: Vec<&[Column]> = starts
            .windows(2)
            .map(|pair| &columns[pair[0]..pair[1]])
            .collect();

        let is_block = |part: &&[Column]| part.len() > 1 && (self.shape.is_header)(part);
        if parts.len() == 1 || parts.len() > MOST_BLOCKS || !parts.iter().all(is_block) {
            return vec![0..=u32::MAX];
        }
        parts
            .iter()
            .map(|part| part[0].index..=part[part.len() - 1].index)
            .collect()
    }

    /// The blocks from the header in `first_row` downwards.
    fn stacked(&self, first_row: u32, span: RangeInclusive<u32>) -> Result<Vec<Table>> {
        let Some(columns) = self.header(first_row, &span) else {
            return Ok(Vec::new());
        };
        let key = self.key(&columns).clone();
        let repeats = |content| matches!(content, Content::Text(text) if text.eq_ignore_ascii_case(&key.header));

        let mut headers = vec![(first_row, columns)];
        for entry in self.grid.part(key.index, first_row + 1, u32::MAX) {
            if repeats(self.grid.content(entry)) && headers.len() < MOST_BLOCKS {
                headers.extend(
                    self.header(entry.row, &span)
                        .map(|columns| (entry.row, columns)),
                );
            }
        }

        let mut blocks = Vec::new();
        let mut notes_from = 0;
        for (index, (row, columns)) in headers.iter().enumerate() {
            let next_header = headers.get(index + 1).map(|(row, _)| *row);
            let end = next_header.map_or(u32::MAX, |row| row - 1);
            let mut block = self.block(*row, columns.clone(), end, &span)?;
            if next_header.is_some() {
                // The lines after its last row of data are the next block's title.
                let last = block.rows.iter().rposition(|row| has_number(&block, *row));
                block.rows.truncate(last.map_or(0, |last| last + 1));
            }

            block.notes = texts_in(self.grid, 0..first_row);
            if index > 0 {
                block
                    .notes
                    .splice(..0, texts_in(self.grid, notes_from..*row));
            }
            block.title = self.title(notes_from..*row, &span);
            notes_from = block.rows.last().unwrap_or(row) + 1;
            blocks.push(block);
        }
        Ok(blocks)
    }

    fn block(
        &self,
        header_row: u32,
        mut columns: Vec<Column>,
        end: u32,
        span: &RangeInclusive<u32>,
    ) -> Result<Table> {
        columns.truncate(self.count_before_side_note(&columns, header_row, end));
        self.add_upper_header(&mut columns, header_row);
        let is_alone = *span.end() == u32::MAX;

        let mut table = Table::new(self.grid, self.place, columns, header_row + 1..=end)?;
        take_unit_rows(&mut table);
        if is_alone {
            table.check_widths()?;
            table.side_notes = self.side_notes(&table.columns, header_row..=end);
        }
        Ok(table)
    }

    /// Cells in the header's row belong to a note if an empty column sets them apart, the kind does
    /// not know them, and little stands under them.
    fn count_before_side_note(&self, columns: &[Column], header_row: u32, end: u32) -> usize {
        let filled = |index: u32| self.grid.part(index, header_row, end).len();
        let height = filled(self.key(columns).index);
        let is_note =
            |column: &Column| !self.is_known(column) && 2 * filled(column.index) <= height;

        let follows_a_gap = |at: &usize| filled(columns[*at].index - 1) == 0;
        (1..columns.len())
            .filter(follows_a_gap)
            .find(|at| {
                columns[*at..].iter().all(is_note) && (self.shape.is_header)(&columns[..*at])
            })
            .unwrap_or(columns.len())
    }

    /// A line of several labels right above the header is part of it. A label that was merged over
    /// several columns stands in the first.
    fn add_upper_header(&self, columns: &mut [Column], header_row: u32) {
        let label =
            |column: &Column| match self.grid.get(header_row.checked_sub(1)?, column.index)? {
                Content::Text(text) => Some(text.to_owned()),
                Content::Number(..) => None,
            };
        if columns.iter().filter_map(label).count() < 2 {
            return;
        }
        let mut current = String::new();
        for column in columns {
            current = label(column).unwrap_or(current);
            column.above = current.clone();
        }
    }

    /// The last of `rows` that holds one text and nothing else within `span`.
    fn title(&self, rows: std::ops::Range<u32>, span: &RangeInclusive<u32>) -> Option<String> {
        let last = rows.end.checked_sub(1)?;
        let lines = self.lines(rows.start..=last, span.clone());
        let mut lone = lines.into_values().filter(|cells| cells.len() == 1);
        lone.next_back()?.pop()
    }

    fn side_notes(&self, columns: &[Column], rows: RangeInclusive<u32>) -> Vec<String> {
        let first = columns[columns.len() - 1].index + 1;
        let lines = self.lines(rows, first..=u32::MAX).into_values();
        lines
            .take(HEADER_ROWS)
            .map(|cells| cells.join(": "))
            .collect()
    }

    /// The cells of an area as text, by row.
    fn lines(
        &self,
        rows: RangeInclusive<u32>,
        span: RangeInclusive<u32>,
    ) -> BTreeMap<u32, Vec<String>> {
        let mut lines = BTreeMap::<u32, Vec<String>>::new();
        for (index, _) in self
            .grid
            .columns()
            .filter(|(index, _)| span.contains(index))
        {
            let entries = self.grid.part(index, *rows.start(), *rows.end());
            for entry in entries.iter().take(HEADER_ROWS) {
                let text = self.grid.content(entry).describe();
                lines.entry(entry.row).or_default().push(text);
            }
        }
        lines
    }
}

fn has_number(table: &Table, row: u32) -> bool {
    let mut cells = table
        .columns
        .iter()
        .filter_map(|column| table.content(row, column));
    cells.any(is_number)
}

/// Moves the rows between the header and the data into the columns' `units`. Such a row has no
/// number, date or term, and is more than a title in the first column.
fn take_unit_rows(table: &mut Table) {
    // In a row of units, '000 stands for thousands.
    let is_unit = |content: Content| {
        !is_data(content)
            || matches!(content, Content::Text(text) if text.trim_start_matches('\'') == "000")
    };
    let is_unit_row = |row: &&u32| {
        let cells = || {
            table
                .columns
                .iter()
                .map(|column| table.content(**row, column))
        };
        cells().flatten().all(is_unit) && cells().skip(1).flatten().next().is_some()
    };
    let count = table.rows.iter().take_while(is_unit_row).count();
    if count > MOST_UNIT_ROWS || count == table.rows.len() {
        return;
    }

    for row in table.rows.drain(..count) {
        for column in &mut table.columns {
            let Some(text) = table.grid.get(row, column.index).map(Content::describe) else {
                continue;
            };
            let text = text.trim_matches(['(', ')', '[', ']', '-', '–', ' ']);
            column.units = format!("{} {text}", column.units).trim().to_owned();
        }
    }
}
