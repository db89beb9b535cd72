//! The columns that change length together, and what that means for a reference into them.

use super::document::Document;
use super::formula_runs::FormulaRun;
use super::place::CellRef;
use super::references::{Corner, Ref};
use super::resized_column::ResizedColumn;

pub struct ResizedColumns {
    columns: Vec<ResizedColumn>,
    /// These runs of formulas keep their length.
    fixed_runs: Vec<FormulaRun>,
    /// These formulas point at rows that would go.
    pub stranded: Vec<CellRef>,
    /// These formulas read a part of a column, which was taken to mean its end.
    pub partial: Vec<CellRef>,
}

impl ResizedColumns {
    /// Takes the `named` columns, and every column of formulas outside the `skip` sheets that goes
    /// row for row with them.
    pub fn new(document: &Document, named: Vec<ResizedColumn>, skip: &[usize]) -> Self {
        let fixed_runs = (0..document.tabs.len())
            .filter(|sheet| !skip.contains(sheet))
            .flat_map(|sheet| FormulaRun::all_on(document, sheet))
            .collect();
        let mut all = Self {
            columns: Vec::new(),
            fixed_runs,
            stranded: Vec::new(),
            partial: Vec::new(),
        };
        all.extend(named);
        all
    }

    /// Adds columns, along with the runs of formulas that follow them directly or through others.
    pub fn extend(&mut self, mut pending: Vec<ResizedColumn>) {
        while let Some(column) = pending.pop() {
            self.fixed_runs.retain(|run| {
                let last_cell = run.cells.cell(run.cells.last);
                let is_resized_already = column.contains(last_cell)
                    || pending.iter().any(|other| other.contains(last_cell));
                if is_resized_already {
                    return false;
                }
                let Some(row) = run.new_last_row(&column) else {
                    return true;
                };
                let new_last = row.max(run.cells.first.saturating_sub(1));
                pending.push(ResizedColumn {
                    new_last,
                    ..run.cells
                });
                false
            });
            self.columns.push(column);
        }
    }

    pub fn overlaps(&self, other: &ResizedColumn) -> bool {
        self.columns.iter().any(|column| {
            column.sheet == other.sheet
                && column.column == other.column
                && column.last >= other.first
                && column.first <= other.last
        })
    }

    /// Lists the columns outside the `skip` sheets whose length does change.
    pub fn changing(&self, skip: &[usize]) -> Vec<ResizedColumn> {
        self.columns
            .iter()
            .copied()
            .filter(|column| column.changes_length() && !skip.contains(&column.sheet))
            .collect()
    }

    pub fn is_filled_down(&self, holder: Option<CellRef>) -> bool {
        holder.is_some_and(|cell| self.columns.iter().any(|column| column.contains(cell)))
    }

    /// Moves a reference that covers a resized column, or that points at its end. A formula that is
    /// itself filled down moves only the rows that it pins.
    pub fn follow(&mut self, reference: &mut Ref, sheet: usize, holder: Option<CellRef>) {
        let area = reference.area();
        let top = area.first.row;
        let bottom = area.last.row;
        let nearest = self
            .columns
            .iter()
            .filter(|column| column.changes_length() && column.crosses(sheet, area))
            .filter(|column| top <= column.last && bottom >= column.first)
            .min_by_key(|column| column.last.abs_diff(bottom));
        let Some(&column) = nearest else {
            return;
        };

        let is_filled_down = self.is_filled_down(holder);
        let shows_latest_rows = holder.is_some_and(|cell| self.shows_latest_rows(cell, &column));
        let Some((new_top, new_bottom)) = moved_rows(reference, &column, shows_latest_rows) else {
            if !is_filled_down && top > column.new_last {
                self.stranded.extend(holder);
            }
            return;
        };

        let before = reference.clone();
        let move_to = |corner: &mut Corner, index: u32| {
            if let Some(row) = &mut corner.row
                && (row.pinned || !is_filled_down)
            {
                row.index = index;
            }
        };
        move_to(&mut reference.first, new_top);
        if let Some(last) = &mut reference.last {
            move_to(last, new_bottom);
        }

        let reads_whole_column = top <= column.first + 1 && bottom + 1 >= column.last;
        let is_unambiguous = reads_whole_column || top == column.last;
        if *reference != before && !is_unambiguous {
            self.partial.extend(holder);
        }
    }

    /// A short run of formulas that reads up to the end of a column shows its latest rows.
    fn shows_latest_rows(&self, cell: CellRef, column: &ResizedColumn) -> bool {
        self.fixed_runs.iter().any(|run| {
            run.cells.contains(cell)
                && run.cells.last > run.cells.first
                && run.last_row_read(column) == Some(column.last)
        })
    }
}

/// Returns the new top and bottom rows of a reference into `column`, or `None` if it stays.
fn moved_rows(
    reference: &Ref,
    column: &ResizedColumn,
    shows_latest_rows: bool,
) -> Option<(u32, u32)> {
    let area = reference.area();
    let top = area.first.row;
    let bottom = area.last.row;

    let covers_column = reference.last.is_some() && column.is_mostly(top, bottom);
    if covers_column && bottom > column.last {
        return Some((top, bottom.max(column.new_last)));
    }
    if covers_column && (top <= column.first + 1 || !shows_latest_rows) {
        return Some((top, column.moved(bottom).max(top)));
    }

    let is_inside = column.last > column.first && top > column.first && bottom <= column.last;
    let means_the_end = bottom + 1 >= column.last || shows_latest_rows;
    let moved = |row: u32| column.moved(row).max(column.first);
    (is_inside && means_the_end).then(|| (moved(top), moved(bottom)))
}
