//! The columns that change length together, and what that means for a reference into them.

use super::CellRef;
use super::document::Document;
use super::references::{self, Ref};
use crate::xlsx::address::{Address, Area};
use std::collections::BTreeMap;

/// One column that changes length.
#[derive(Clone, Copy, Debug)]
pub struct ResizedColumn {
    pub sheet: usize,
    pub column: u32,
    pub first: u32,
    pub last: u32,
    pub new_last: u32,
}

impl ResizedColumn {
    fn holds(&self, spot: CellRef) -> bool {
        spot.sheet == self.sheet
            && spot.at.column == self.column
            && (self.first..=self.last).contains(&spot.at.row)
    }

    pub fn crosses(&self, sheet: usize, area: Area) -> bool {
        sheet == self.sheet && (area.first.column..=area.last.column).contains(&self.column)
    }

    /// The row that is as far from the new end as `row` is from the old.
    fn moved(&self, row: u32) -> u32 {
        (row + self.new_last).saturating_sub(self.last)
    }

    /// Whether so many rows are most of it, and so stand for the block and not for a part.
    fn is_mostly(&self, first: u32, last: u32) -> bool {
        2 * (last + 1).saturating_sub(first) > self.last + 1 - self.first
    }
}

/// A formula that is filled down a column, or that stands alone.
struct ModelRun {
    /// Its own cells.
    cells: ResizedColumn,
    /// The unpinned rows that its last cell reads, each with its sheet and columns.
    reads: Vec<(usize, Area)>,
}

impl ModelRun {
    fn last_read(&self, track: &ResizedColumn) -> Option<u32> {
        self.reads
            .iter()
            .filter(|(sheet, area)| track.crosses(*sheet, *area))
            .map(|(_, area)| area.first.row)
            .max()
    }

    /// Its new last row, if it goes row for row with `track`.
    fn follows(&self, track: &ResizedColumn) -> Option<u32> {
        let ResizedColumn {
            sheet,
            column,
            first,
            last,
            ..
        } = self.cells;
        let beside = sheet == track.sheet && first >= track.first && last <= track.last;
        let to_the_end = beside && last + 1 >= track.last;
        // A moving average starts late, and a cell that stands alone could be anything.
        let long_enough = (track.is_mostly(first, last) || (to_the_end && last == track.last))
            && (last > first || (beside && track.last <= track.first + 1));
        match self.last_read(track).filter(|_| long_enough) {
            None => (long_enough && to_the_end && column.abs_diff(track.column) == 1)
                .then(|| track.moved(last)),
            Some(row) if to_the_end || row == track.last || (beside && row > track.last) => {
                Some(track.moved(last))
            }
            // Filled in advance for rows that were still empty, and perhaps not far enough.
            Some(row)
                if row > track.last && row.saturating_sub(last - first) <= track.first + 1 =>
            {
                Some(last + track.new_last.saturating_sub(row))
            }
            Some(row) => (row + 1 == track.last).then(|| track.moved(last)),
        }
    }
}

pub struct ResizedColumns {
    tracks: Vec<ResizedColumn>,
    /// The runs that are no tracks.
    others: Vec<ModelRun>,
    /// Formulas that point at rows which would go.
    pub stranded: Vec<CellRef>,
    /// Formulas that read a part of a track, which was taken to mean its end.
    pub partial: Vec<CellRef>,
}

impl ResizedColumns {
    /// The `named` columns, and every column of formulas outside the `skip` sheets that goes row for row with them.
    pub fn new(document: &Document, named: Vec<ResizedColumn>, skip: &[usize]) -> Self {
        let others = (0..document.tabs.len())
            .filter(|sheet| !skip.contains(sheet))
            .flat_map(|sheet| runs(document, sheet))
            .collect();
        let mut all = Self {
            tracks: Vec::new(),
            others,
            stranded: Vec::new(),
            partial: Vec::new(),
        };
        all.extend(named);
        all
    }

    pub fn extend(&mut self, mut pending: Vec<ResizedColumn>) {
        while let Some(track) = pending.pop() {
            self.others.retain(|run| {
                let last = CellRef {
                    sheet: run.cells.sheet,
                    at: Address::new(run.cells.last, run.cells.column),
                };
                let is_track = track.holds(last) || pending.iter().any(|other| other.holds(last));
                let new_last = run.follows(&track).filter(|_| !is_track);
                pending.extend(new_last.map(|row| ResizedColumn {
                    new_last: row.max(run.cells.first.saturating_sub(1)),
                    ..run.cells
                }));
                !is_track && new_last.is_none()
            });
            self.tracks.push(track);
        }
    }

    pub fn has_column(&self, column: &ResizedColumn) -> bool {
        self.tracks.iter().any(|track| {
            track.sheet == column.sheet
                && track.column == column.column
                && track.last >= column.first
                && track.first <= column.last
        })
    }

    pub fn changing(&self, skip: &[usize]) -> Vec<ResizedColumn> {
        self.tracks
            .iter()
            .copied()
            .filter(|track| track.new_last != track.last && !skip.contains(&track.sheet))
            .collect()
    }

    pub fn is_filled_down(&self, holder: Option<CellRef>) -> bool {
        holder.is_some_and(|spot| self.tracks.iter().any(|track| track.holds(spot)))
    }

    /// Makes a reference that covers a track, or points at its end, follow it. A formula that is itself filled down
    /// moves only the rows that it pins.
    pub fn follow(&mut self, reference: &mut Ref, sheet: usize, holder: Option<CellRef>) {
        let (area, filled_down) = (reference.area(), self.is_filled_down(holder));
        let (top, bottom) = (area.first.row, area.last.row);
        let crossing = self.tracks.iter().filter(|track| {
            track.crosses(sheet, area)
                && track.new_last != track.last
                && top <= track.last
                && bottom >= track.first
        });
        let Some(track) = crossing.min_by_key(|track| track.last.abs_diff(bottom)) else {
            return;
        };
        // A short run that ends with the track is a panel of its latest rows.
        let in_panel = holder.is_some_and(|spot| {
            self.others.iter().any(|run| {
                run.cells.holds(spot)
                    && run.cells.last > run.cells.first
                    && run.last_read(track) == Some(track.last)
            })
        });
        let covers = reference.last.is_some() && track.is_mostly(top, bottom);
        let (new_top, new_bottom) = match bottom {
            _ if covers && bottom > track.last => (top, bottom.max(track.new_last)),
            _ if covers && (top <= track.first + 1 || !in_panel) => {
                (top, track.moved(bottom).max(top))
            }
            _ if track.last > track.first
                && top > track.first
                && bottom <= track.last
                && (bottom + 1 >= track.last || in_panel) =>
            {
                (
                    track.moved(top).max(track.first),
                    track.moved(bottom).max(track.first),
                )
            }
            _ => {
                self.stranded
                    .extend(holder.filter(|_| !filled_down && top > track.new_last));
                return;
            }
        };
        let before = reference.clone();
        for (corner, row) in [
            (Some(&mut reference.first), new_top),
            (reference.last.as_mut(), new_bottom),
        ] {
            corner
                .and_then(|corner| corner.row.as_mut())
                .filter(|part| part.pinned || !filled_down)
                .into_iter()
                .for_each(|part| part.index = row);
        }
        let plain = (top <= track.first + 1 && bottom + 1 >= track.last) || top == track.last;
        self.partial
            .extend(holder.filter(|_| *reference != before && !plain));
    }
}

fn runs(document: &Document, sheet: usize) -> Vec<ModelRun> {
    let formulas = document.tabs[sheet].xml.formulas();
    let by_column: BTreeMap<(u32, u32), String> = formulas
        .into_iter()
        .map(|(at, text)| ((at.column, at.row), text))
        .collect();
    let cells: Vec<_> = by_column.iter().collect();
    let run = |run: &[(&(u32, u32), &String)]| {
        let ((&(column, first), _), (&(_, last), text)) = (run[0], run[run.len() - 1]);
        let read = |reference: Ref| {
            let rows = [Some(reference.first), reference.last]
                .into_iter()
                .flatten()
                .filter_map(|corner| corner.row);
            let row = rows.filter(|row| !row.pinned).map(|row| row.index).max()?;
            let (area, sheet) = (
                reference.area(),
                reference
                    .sheet
                    .as_deref()
                    .map_or(Some(sheet), |name| document.sheet(name))?,
            );
            // A lone total over the whole block is no row of it.
            (last > first || reference.last.is_none()).then(|| {
                (
                    sheet,
                    Area::new(
                        Address::new(row, area.first.column),
                        Address::new(row, area.last.column),
                    ),
                )
            })
        };
        ModelRun {
            cells: ResizedColumn {
                sheet,
                column,
                first,
                last,
                new_last: last,
            },
            reads: references::all(text).into_iter().filter_map(read).collect(),
        }
    };
    cells
        .chunk_by(|(above, a), (below, b)| {
            **below == (above.0, above.1 + 1) && references::copied(a, 1, 0) == **b
        })
        .map(run)
        .collect()
}
