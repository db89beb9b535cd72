//! Formulas that are filled down a column, and whether they go row for row with a resized column.

use super::document::Document;
use super::place::Region;
use super::references::{self, Ref};
use super::resized_column::ResizedColumn;
use crate::xlsx::address::{Address, Area};

/// A formula that is filled down a column, or that stands alone.
pub struct FormulaRun {
    pub cells: ResizedColumn,
    /// The unpinned rows that the run's last cell reads.
    reads: Vec<Region>,
}

impl FormulaRun {
    pub fn all_on(document: &Document, sheet: usize) -> Vec<Self> {
        let mut formulas = Vec::from_iter(document.tabs[sheet].xml.formulas());
        formulas.sort_by_key(|(at, _)| (at.column, at.row));

        formulas
            .chunk_by(|(above, upper_text), (below, lower_text)| {
                *below == above.offset(1, 0) && references::copied(upper_text, 1, 0) == *lower_text
            })
            .map(|run| Self::new(document, sheet, run))
            .collect()
    }

    fn new(document: &Document, sheet: usize, formulas: &[(Address, String)]) -> Self {
        let (first, _) = &formulas[0];
        let (last, last_text) = &formulas[formulas.len() - 1];

        // A lone total over the whole block is not a row of it.
        let stands_alone = formulas.len() == 1;
        let reads = references::all(last_text)
            .iter()
            .filter(|reference| !stands_alone || reference.last.is_none())
            .filter_map(|reference| last_unpinned_row(document, sheet, reference))
            .collect();
        let cells = ResizedColumn {
            sheet,
            column: first.column,
            first: first.row,
            last: last.row,
            new_last: last.row,
        };
        Self { cells, reads }
    }

    pub fn last_row_read(&self, column: &ResizedColumn) -> Option<u32> {
        self.reads
            .iter()
            .filter(|read| column.crosses(read.sheet, read.area))
            .map(|read| read.area.first.row)
            .max()
    }

    /// Returns the run's new last row, if it goes row for row with `column`.
    pub fn new_last_row(&self, column: &ResizedColumn) -> Option<u32> {
        let ResizedColumn { first, last, .. } = self.cells;
        let is_beside =
            self.cells.sheet == column.sheet && first >= column.first && last <= column.last;
        let reaches_end = is_beside && last + 1 >= column.last;

        // A moving average starts late, and a cell that stands alone could be anything.
        let spans_block = column.is_mostly(first, last) || (reaches_end && last == column.last);
        let could_be_filled_down = last > first || (is_beside && column.last <= column.first + 1);
        if !spans_block || !could_be_filled_down {
            return None;
        }

        let Some(row_read) = self.last_row_read(column) else {
            let is_adjacent = self.cells.column.abs_diff(column.column) == 1;
            return (reaches_end && is_adjacent).then(|| column.moved(last));
        };
        let reads_past_end = row_read > column.last;
        if reaches_end || row_read == column.last || (is_beside && reads_past_end) {
            return Some(column.moved(last));
        }

        // The run may have been filled in advance for rows that were still empty, and perhaps not
        // far enough.
        let reads_from_start = row_read.saturating_sub(last - first) <= column.first + 1;
        if reads_past_end && reads_from_start {
            return Some(last + column.new_last.saturating_sub(row_read));
        }
        (row_read + 1 == column.last).then(|| column.moved(last))
    }
}

/// A reference that names no sheet points into `home`.
fn last_unpinned_row(document: &Document, home: usize, reference: &Ref) -> Option<Region> {
    let row = std::iter::once(reference.first)
        .chain(reference.last)
        .filter_map(|corner| corner.row)
        .filter(|row| !row.pinned)
        .map(|row| row.index)
        .max()?;
    let sheet = match &reference.sheet {
        Some(name) => document.sheet(name)?,
        None => home,
    };

    let Area { first, last } = reference.area();
    let area = Area::new(
        Address::new(row, first.column),
        Address::new(row, last.column),
    );
    Some(Region { sheet, area })
}
