//! Listing a finished book in a manifest, which goes on a hidden sheet of its own.

use super::book::Book;
use super::chart::PlacedChart;
use super::sheet::Sheet;
use super::style::{Kind, Look};
use super::value::Value;
use crate::xlsx::address::{Address, Area, Reference};
use crate::xlsx::manifest::{
    Entry, EntryWriter, Fingerprints, Held, MANIFEST_SHEET, Manifest, Role, SheetManifest,
    chart_ranges, plain_format,
};
use rayon::prelude::*;

/// The defined names of the cells that a manifest treats apart.
pub struct ManifestNames {
    /// This name is given to the manifest's own cells.
    pub manifest: &'static str,
    /// The manifest's digest is written into this cell.
    pub digest: &'static str,
    /// The manifest has its own note of the version, and so does not depend on this cell.
    pub version: &'static str,
}

impl Book {
    /// Nothing on the book's sheets may change after this.
    pub fn add_manifest(&mut self, names: &ManifestNames) {
        let place_of = |wanted: &str| {
            let (_, place) = self.names().find(|(name, _)| *name == wanted)?;
            Some(place.clone())
        };
        let digest_place = place_of(names.digest).expect("the book has a cell for its digest");
        let unlisted = [Some(digest_place.clone()), place_of(names.version)];
        let unlisted: Vec<Reference> = unlisted.into_iter().flatten().collect();

        let name = |(name, place): (&str, &Reference)| (name.to_owned(), place.to_string());
        let sheets = self.sheets.par_iter().with_max_len(1);
        let manifest = Manifest {
            release: env!("CARGO_PKG_VERSION").to_owned(),
            options: Vec::new(),
            names: self.names().map(name).collect(),
            sheets: sheets.map(|sheet| listed(sheet, &unlisted)).collect(),
        };

        let (texts, digest) = manifest.to_cells();
        self.overwrite(&digest_place, digest.into());
        self.push(manifest_sheet(texts, names.manifest));
    }

    fn overwrite(&mut self, place: &Reference, value: Value) {
        let at = place.area.first;
        let sheets = self.sheets.iter_mut();
        let cell = sheets
            .filter(|sheet| sheet.name == place.sheet)
            .flat_map(|sheet| &mut sheet.rows[at.row as usize])
            .find(|cell| cell.column == at.column);
        cell.expect("a named cell has been written").value = value;
    }
}

/// The sheet gets no print area, as LibreOffice would then print it though it is hidden.
fn manifest_sheet(texts: Vec<String>, name: &str) -> Sheet {
    let mut sheet = Sheet::new(MANIFEST_SHEET, &[100.0]);
    sheet.is_hidden = true;
    let subtitle = "ratebook verify reads this list of what the workbook held when it was \
        written. Leave it as it is.";
    sheet.title("Manifest", subtitle);

    let first = Address::new(sheet.next_row(), 0);
    let last = first.offset(texts.len() as u32 - 1, 0);
    for text in texts {
        sheet.row().engine(text, Kind::Text);
    }
    sheet.define_area(name, Area::new(first, last));
    sheet
}

fn listed(sheet: &Sheet, unlisted: &[Reference]) -> SheetManifest {
    let unlisted = unlisted.iter().filter(|place| place.sheet == sheet.name);
    let unlisted: Vec<Address> = unlisted.map(|place| place.area.first).collect();
    let mut entries = EntryWriter::default();
    let mut fingerprints = Fingerprints::default();
    let mut kinds: Vec<Kind> = Vec::new();

    for (at, cell) in sheet.cells() {
        let is_in_table = (sheet.data_tables.iter()).any(|table| table.results.contains(at));
        let held = cell.held(at);
        let role = match (held, cell.look) {
            _ if unlisted.contains(&at) => Role::Unlisted,
            (Held::Nothing, Look::Input) => Role::EmptyInput,
            (Held::Nothing, _) => continue,
            (Held::Formula(..), _) => Role::Formula,
            _ if is_in_table => Role::TableResult,
            (_, Look::Input) => Role::Input,
            _ => Role::Constant,
        };

        let (_, kind) = cell.format();
        let format = kinds.iter().position(|known| *known == kind);
        let format = format.unwrap_or_else(|| {
            kinds.push(kind);
            kinds.len() - 1
        });
        let check = role
            .has_content()
            .then(|| fingerprints.add(at.column, role, held));
        entries.push(Entry {
            at,
            role,
            format: format as u8,
            check: check.unwrap_or(0),
        });
    }

    let mut manifest = SheetManifest::with_entries(sheet.name, entries);
    manifest.digest = fingerprints.finish();
    manifest.formats = (kinds.iter().map(|kind| plain_format(kind.number_format()))).collect();
    manifest.merges = sheet.merges.iter().map(Area::to_string).collect();
    manifest.folded = sheet.folded;
    manifest.charts = sheet.charts.iter().map(ranges_of).collect();
    manifest
}

fn ranges_of(placed: &PlacedChart) -> String {
    let lines = placed.chart.lines.iter();
    let ranges = lines.map(|line| {
        (
            line.x.reference().to_string(),
            line.y.reference().to_string(),
        )
    });
    let (x_ranges, y_ranges) = ranges.unzip();
    chart_ranges(x_ranges, y_ranges)
}
