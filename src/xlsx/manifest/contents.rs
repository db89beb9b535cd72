//! The manifest as a whole, and its form in cells.
//!
//! Its bytes are a line of JSON, and then the entries of each sheet. They are deflated, written in
//! Base64 and cut into cells. Its digest is the SHA-256 of the bytes before any of that.

use super::entries::{self, Entry, EntryWriter};
use super::fingerprint::hex;
use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::read::{DeflateDecoder, DeflateEncoder};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

/// This stays well below the 32,767 characters that a cell holds.
const CHARACTERS_IN_A_CELL: usize = 8_000;
/// This starts each cell, so that none looks like a formula or a number.
const CELL_MARK: char = 'm';
/// The largest workbook that we write has a manifest of about a tenth of this.
const MOST_BYTES: u64 = 1 << 30;

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Manifest {
    /// The version of ratebook that wrote the workbook.
    pub release: String,
    /// The calculation options that do not have their defaults.
    pub options: Vec<String>,
    pub names: BTreeMap<String, String>,
    pub sheets: Vec<SheetManifest>,
}

/// No column or sheet of ours is hidden, so there is no list of those.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct SheetManifest {
    pub name: String,
    /// The digest of what the cells hold.
    pub digest: String,
    pub formats: Vec<String>,
    pub merges: Vec<String>,
    /// Each chart is as `chart_ranges` gives it.
    pub charts: Vec<String>,
    /// The rows from the first of these to the second were folded away when they were written.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub folded: Option<[u32; 2]>,
    /// The lengths of the two parts of the entries.
    lengths: [usize; 2],
    #[serde(skip)]
    bytes: Vec<u8>,
}

impl SheetManifest {
    pub fn with_entries(name: &str, entries: EntryWriter) -> Self {
        Self {
            name: name.to_owned(),
            lengths: [entries.layout.len(), entries.checks.len()],
            bytes: [entries.layout, entries.checks].concat(),
            ..Self::default()
        }
    }

    /// Gives `None` if they are damaged.
    pub fn entries(&self) -> Option<Vec<Entry>> {
        let (layout, checks) = self.bytes.split_at(self.lengths[0]);
        entries::read(layout, checks)
    }
}

/// Describes a chart by the ranges of its series, and by those along its x axis.
pub fn chart_ranges(x_ranges: Vec<String>, y_ranges: Vec<String>) -> String {
    let x_ranges = Vec::from_iter(BTreeSet::from_iter(x_ranges));
    let text = format!("{} by {}", y_ranges.join(", "), x_ranges.join(", "));
    text.replace(['$', '\''], "")
}

impl Manifest {
    /// Returns the texts of the manifest's cells, and its digest.
    pub fn to_cells(&self) -> (Vec<String>, String) {
        let mut bytes = serde_json::to_vec(self).expect("texts and counts can be written as JSON");
        bytes.push(b'\n');
        for sheet in &self.sheets {
            bytes.extend(&sheet.bytes);
        }

        let mut packed = Vec::new();
        DeflateEncoder::new(&bytes[..], Compression::default())
            .read_to_end(&mut packed)
            .expect("memory can be read");
        let text = BASE64_STANDARD.encode(packed);
        let cell = |start: usize| {
            let end = text.len().min(start + CHARACTERS_IN_A_CELL);
            format!("{CELL_MARK}{}", &text[start..end])
        };
        let cells = (0..text.len()).step_by(CHARACTERS_IN_A_CELL).map(cell);
        (cells.collect(), hex(&Sha256::digest(&bytes)))
    }

    /// Returns the manifest and its digest, or `None` if the cells are damaged.
    pub fn from_cells(cells: &[String]) -> Option<(Self, String)> {
        let pieces = cells.iter().map(|cell| cell.strip_prefix(CELL_MARK));
        let packed = BASE64_STANDARD.decode(pieces.collect::<Option<String>>()?);
        let mut bytes = Vec::new();
        DeflateDecoder::new(&packed.ok()?[..])
            .take(MOST_BYTES)
            .read_to_end(&mut bytes)
            .ok()?;

        let (header, mut rest) = bytes.split_at(memchr::memchr(b'\n', &bytes)? + 1);
        let mut manifest: Self = serde_json::from_slice(header).ok()?;
        for sheet in &mut manifest.sheets {
            let length = sheet.lengths[0].checked_add(sheet.lengths[1])?;
            sheet.bytes = rest.split_off(..length)?.to_vec();
        }
        Some((manifest, hex(&Sha256::digest(&bytes))))
    }
}
