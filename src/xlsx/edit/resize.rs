//! Growing or shrinking a block of rows as a user would: formats and formulas fill down, and references follow.
//!
//! Nothing below the block is pushed down. If cells are in the way, the caller is told which.

use super::document::Document;
use super::references;
use super::sheet_xml::CellXml;
use super::tracks::{ResizedColumn, ResizedColumns};
use super::{CellRef, Datum, Region};
use crate::xlsx::address::{Address, Area, MAX_ROWS};
use crate::xlsx::{ReadError, xml};

#[derive(Debug)]
pub enum Obstacle {
    InTheWay(Vec<CellRef>),
    /// Formulas that point at single rows which would go.
    Stranded(Vec<CellRef>),
    /// An array formula or data table, or a table's total row, that would have to change size or place.
    Rigid(CellRef),
    PastLastRow,
    Unreadable(ReadError),
}

/// What a change of length did that the user should look at.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    /// Formulas that read only a part of a block, and so could have meant more than one thing.
    pub partial: Vec<CellRef>,
    /// The last typed cell of each table column that grew without values.
    pub left_blank: Vec<CellRef>,
}

impl From<ReadError> for Obstacle {
    fn from(error: ReadError) -> Self {
        Self::Unreadable(error)
    }
}

impl Document {
    /// Makes `columns`, which span the same rows of one sheet, `length` rows long.
    pub fn resize(&mut self, columns: &[Region], length: usize) -> Result<(), Obstacle> {
        let (sheet, area) = (columns[0].sheet, columns[0].area);
        let new_last = Some(u64::from(area.first.row) + length as u64 - 1)
            .filter(|last| *last < u64::from(MAX_ROWS) - 1)
            .ok_or(Obstacle::PastLastRow)? as u32;
        let track = |column: u32| ResizedColumn {
            sheet,
            column,
            first: area.first.row,
            last: area.last.row,
            new_last,
        };
        let named: Vec<ResizedColumn> = columns
            .iter()
            .map(|region| track(region.area.first.column))
            .collect();
        let in_table: Vec<ResizedColumn> =
            self.table_columns(&named)?.into_iter().map(track).collect();
        let mut tracks = ResizedColumns::new(self, named, &[]);
        let typed: Vec<ResizedColumn> = in_table
            .into_iter()
            .filter(|column| !tracks.has_column(column))
            .collect();
        let is_typed = |spot: &CellRef| {
            self.value(*spot) != Datum::Blank
                && !self.has_formula(*spot)
                && new_last > area.last.row
        };
        self.notes.left_blank.extend(
            typed
                .iter()
                .map(|track| CellRef {
                    sheet,
                    at: Address::new(track.last, track.column),
                })
                .filter(is_typed)
                .collect::<Vec<_>>(),
        );
        tracks.extend(typed);
        self.check_room(&tracks.changing(&[]))?;
        self.follow(&[], &mut |reference, sheet, holder| {
            tracks.follow(reference, sheet, holder)
        })?;
        self.fill_down(tracks, &[])
    }

    /// Ends a change of length, once references have followed. The `skip` sheets are replaced and not filled.
    pub(super) fn fill_down(
        &mut self,
        tracks: ResizedColumns,
        skip: &[usize],
    ) -> Result<(), Obstacle> {
        if !tracks.stranded.is_empty() {
            return Err(Obstacle::Stranded(tracks.stranded));
        }
        tracks
            .changing(skip)
            .iter()
            .for_each(|track| self.refill(track));
        self.notes.partial.extend(tracks.partial);
        Ok(())
    }

    /// The other columns of an Excel table that ends with the block.
    fn table_columns(&self, tracks: &[ResizedColumn]) -> Result<Vec<u32>, Obstacle> {
        let track = tracks[0];
        for link in self
            .parts
            .links(&self.tabs[track.sheet].part)?
            .iter()
            .filter(|link| link.kind == "table")
        {
            let text = self.parts.text(&link.part)?;
            let Some(table) = xml::elements(&text, |tag| tag.is("table"))
                .into_iter()
                .next()
            else {
                continue;
            };
            let Some(area) = table
                .tag
                .get("ref")
                .and_then(|area| Area::parse(&area))
                .filter(|area| area.contains(Address::new(track.last, track.column)))
            else {
                continue;
            };
            if table
                .tag
                .get("totalsRowCount")
                .is_some_and(|count| count != "0")
            {
                return Err(Obstacle::Rigid(CellRef {
                    sheet: track.sheet,
                    at: Address::new(area.last.row, track.column),
                }));
            }
            let others = (area.first.column..=area.last.column)
                .filter(|column| tracks.iter().all(|track| track.column != *column));
            return Ok(others.filter(|_| area.last.row == track.last).collect());
        }
        Ok(Vec::new())
    }

    pub(super) fn check_room(&self, tracks: &[ResizedColumn]) -> Result<(), Obstacle> {
        let mut in_the_way = Vec::new();
        for track in tracks {
            let sheet = &self.tabs[track.sheet].xml;
            let spot = |row: u32| CellRef {
                sheet: track.sheet,
                at: Address::new(row, track.column),
            };
            let changing = Area::new(
                spot(track.last.min(track.new_last)).at,
                spot(track.last.max(track.new_last)).at,
            );
            let overlaps = |area: &Area| {
                track.crosses(track.sheet, *area)
                    && area.first.row <= changing.last.row
                    && area.last.row >= changing.first.row
            };
            if let Some((area, _)) = sheet
                .blocks()
                .find(|(area, _)| area.first != area.last && overlaps(area))
            {
                return Err(Obstacle::Rigid(CellRef {
                    sheet: track.sheet,
                    at: area.first,
                }));
            }
            let merged = xml::elements(&sheet.tail, |tag| tag.is("mergeCell"))
                .into_iter()
                .filter_map(|merge| Area::parse(&merge.tag.get("ref")?));
            in_the_way.extend(
                merged
                    .filter(|area| overlaps(area) && area.first.row > track.last)
                    .map(|area| CellRef {
                        sheet: track.sheet,
                        at: area.first,
                    }),
            );
            in_the_way.extend(
                (track.last + 1..=track.new_last)
                    .map(spot)
                    .filter(|spot| sheet.cells.get(&spot.at).is_some_and(CellXml::is_filled)),
            );
        }
        in_the_way.sort_unstable();
        in_the_way.dedup();
        if in_the_way.is_empty() {
            Ok(())
        } else {
            Err(Obstacle::InTheWay(in_the_way))
        }
    }

    /// The last row keeps its own look, such as a closing border, and the rows above take that of the last but one.
    fn refill(&mut self, track: &ResizedColumn) {
        let at = |row: u32| Address::new(row, track.column);
        let sheet = self.sheet_mut(track.sheet);
        sheet.unshare();
        let formula = sheet
            .cells
            .get(&at(track.last))
            .and_then(|cell| cell.formula.clone());
        let inner = if track.last > track.first + 1 {
            track.last - 1
        } else {
            track.last
        };
        let [inner_style, last_style] = [inner, track.last].map(|row| sheet.style(at(row)));
        let beyond = sheet
            .cells
            .get(&at(track.last + 1))
            .filter(|cell| !cell.is_filled())
            .cloned();
        for row in track.new_last + 1..=track.last {
            sheet.cells.remove(&at(row));
            sheet
                .cells
                .extend(beyond.clone().map(|blank| (at(row), blank)));
        }
        for row in track.last.min(track.new_last).max(track.first)..=track.new_last {
            let cell = sheet.cells.entry(at(row)).or_default();
            cell.attributes.set(
                "s",
                if row == track.new_last {
                    &last_style
                } else {
                    &inner_style
                }
                .as_deref(),
            );
            if let Some(mut copy) = formula.clone().filter(|_| row > track.last) {
                copy.text = references::copied(&copy.text, (row - track.last).into(), 0);
                copy.attributes.set(
                    "ref",
                    copy.is("array").then(|| at(row).to_string()).as_deref(),
                );
                cell.formula = Some(copy);
            }
        }
        self.formulas_removed |= track.new_last < track.last && formula.is_some();
        self.touched.extend(
            (track.last.min(track.new_last) + 1..=track.last.max(track.new_last)).map(|row| {
                CellRef {
                    sheet: track.sheet,
                    at: at(row),
                }
            }),
        );
    }
}
