//! Comparing how a sheet shows its cells: number formats, merges, hidden lines and charts.

use crate::results::{Finding, FindingKind};
use crate::words::counted;
use crate::xlsx::manifest::{Entry, SheetManifest, plain_format};
use crate::xlsx::{Address, Area, CellRef, CellStyle, Document, ReadError, column_letters};
use rustc_hash::FxHashSet;

pub struct Looking<'a> {
    pub document: &'a Document,
    pub listed: &'a SheetManifest,
    pub sheet: usize,
    pub entries: &'a [Entry],
}

pub fn hidden(sheet: &str, at: Option<Address>, what: &str) -> Finding {
    Finding {
        at,
        stored: what.into(),
        expected: "in sight".into(),
        ..Finding::of_sheet(sheet, FindingKind::Hidden)
    }
}

impl Looking<'_> {
    pub fn findings(&self, styles: &[CellStyle]) -> Result<Vec<Finding>, ReadError> {
        let findings = [
            self.formats(styles),
            self.conditional_formats()?,
            self.merges(),
            self.hidden_rows(),
            self.hidden_columns(),
            self.charts()?,
        ];
        Ok(findings.concat())
    }

    fn filled(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| entry.role.has_content())
    }

    fn first_in(&self, area: Area) -> Option<Address> {
        let start = self.entries.partition_point(|entry| entry.at < area.first);
        let rows = self.entries[start..]
            .iter()
            .take_while(|entry| entry.at <= area.last);
        let mut filled = rows.filter(|entry| entry.role.has_content());
        filled.find_map(|entry| area.contains(entry.at).then_some(entry.at))
    }

    fn finding(&self, kind: FindingKind, at: Option<Address>, now: &str, then: &str) -> Finding {
        Finding {
            at,
            stored: now.into(),
            expected: then.into(),
            ..Finding::of_sheet(&self.listed.name, kind)
        }
    }

    /// Of the cells of one column that were given one style, only the first is listed.
    fn formats(&self, styles: &[CellStyle]) -> Vec<Finding> {
        let codes: Vec<String> = styles
            .iter()
            .map(|style| plain_format(&style.code))
            .collect();
        let mut seen = FxHashSet::default();
        let mut findings = Vec::new();
        for entry in self.filled() {
            let style = self
                .document
                .style_number(CellRef::new(self.sheet, entry.at));
            let now = codes.get(style).map_or("general", String::as_str);
            let then = self.listed.formats.get(usize::from(entry.format));
            let then = then.map_or("", String::as_str);
            let is_cleared = || self.document.is_empty(CellRef::new(self.sheet, entry.at));
            if now != then && !is_cleared() && seen.insert((entry.at.column, style)) {
                findings.push(self.finding(FindingKind::Format, Some(entry.at), now, then));
            }
        }
        findings
    }

    /// Our own conditional formats only colour.
    fn conditional_formats(&self) -> Result<Vec<Finding>, ReadError> {
        let rules = self.document.conditional_number_formats(self.sheet)?;
        let finding = |(ranges, code): (String, String)| {
            let first = ranges.split(' ').next().and_then(Area::parse);
            let now = format!("{code} by a condition in {ranges}");
            self.finding(FindingKind::Format, first.map(|area| area.first), &now, "")
        };
        Ok(rules.into_iter().map(finding).collect())
    }

    /// A merge among empty cells only makes room for a note.
    fn merges(&self) -> Vec<Finding> {
        let ours: FxHashSet<Area> = (self.listed.merges.iter())
            .filter_map(|text| Area::parse(text))
            .collect();
        let theirs: FxHashSet<Area> = self.document.merged_areas(self.sheet).into_iter().collect();
        let added = theirs
            .difference(&ours)
            .filter(|area| self.first_in(**area).is_some());
        let added = added.map(|area| (area.first, format!("{area} merged"), "apart"));
        let removed =
            (ours.difference(&theirs)).map(|area| (area.first, format!("{area} apart"), "merged"));
        let mut changes: Vec<_> = added.chain(removed).collect();
        changes.sort();
        let finding = |(at, now, then): (Address, String, &str)| {
            self.finding(FindingKind::Merge, Some(at), &now, then)
        };
        changes.into_iter().map(finding).collect()
    }

    fn hidden_rows(&self) -> Vec<Finding> {
        let mut rows = self.document.unseen_rows(self.sheet);
        if let Some([first, last]) = self.listed.folded {
            rows.retain(|row| !(first..=last).contains(row));
        }
        let finding = |rows: &[u32]| {
            let (first, last) = (rows[0], rows[rows.len() - 1]);
            let start = self.entries.partition_point(|entry| entry.at.row < first);
            let entry = self
                .entries
                .get(start)
                .filter(|entry| entry.at.row <= last)?;
            let what = format!(
                "{} hidden from row {}",
                counted(rows.len(), "row"),
                first + 1
            );
            Some(hidden(&self.listed.name, Some(entry.at), &what))
        };
        rows.chunk_by(|a, b| a + 1 == *b)
            .filter_map(finding)
            .collect()
    }

    fn hidden_columns(&self) -> Vec<Finding> {
        let finding = |columns: std::ops::RangeInclusive<u32>| {
            let entry = self
                .filled()
                .find(|entry| columns.contains(&entry.at.column))?;
            let what = format!("column {} hidden", column_letters(entry.at.column));
            Some(hidden(&self.listed.name, Some(entry.at), &what))
        };
        let columns = self.document.unseen_columns(self.sheet);
        columns.into_iter().filter_map(finding).collect()
    }

    fn charts(&self) -> Result<Vec<Finding>, ReadError> {
        let mut theirs = self.document.chart_ranges(self.sheet)?;
        let mut lost = Vec::new();
        for ours in &self.listed.charts {
            match theirs.iter().position(|other| other == ours) {
                Some(position) => drop(theirs.remove(position)),
                None => lost.push(ours),
            }
        }

        let mut theirs = theirs.into_iter();
        let mut findings = Vec::new();
        for ours in lost {
            let now = theirs.next().unwrap_or_else(|| "removed".to_owned());
            findings.push(self.finding(FindingKind::Chart, None, &now, ours));
        }
        let added = theirs.len() + self.document.count_shapes(self.sheet)?;
        if added > 0 {
            let now = format!("{} added", counted(added, "drawing"));
            findings.push(self.finding(FindingKind::AddedDrawing, None, &now, ""));
        }

        // Our own charts stand on empty cells.
        for area in self.document.covered_areas(self.sheet)? {
            let covered = self.first_in(area);
            let now = format!("a drawing covers {area}");
            findings.extend(
                covered.map(|at| self.finding(FindingKind::AddedDrawing, Some(at), &now, "")),
            );
        }
        Ok(findings)
    }
}
