//! A workbook of one table of numbers, written a row at a time in constant memory.

use super::render::timeless_properties;
use super::style::{self, Kind, Look};
use crate::xlsx::address::MAX_ROWS;
use rust_xlsxwriter::{Workbook, XlsxError};
use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;

/// Past this many cells the sheet's XML may outgrow the 4 GB of a plain zip entry.
const ZIP64_CELLS: u64 = 60_000_000;

pub struct Stream {
    workbook: Workbook,
    rows: u32,
    cells: u64,
}

impl Stream {
    /// This is Excel's limit, less the header.
    pub const MAX_ROWS: u64 = MAX_ROWS as u64 - 1;

    /// The rows wait in a nameless file in `folder`, which vanishes however the process ends.
    pub fn new(sheet: &str, columns: &[(String, Kind)], folder: &Path) -> io::Result<Self> {
        let workbook = begin(sheet, columns, folder).map_err(to_io)?;
        Ok(Self {
            workbook,
            rows: 0,
            cells: 0,
        })
    }

    pub fn row(&mut self, numbers: &[f64]) -> io::Result<()> {
        self.rows += 1;
        self.cells += numbers.len() as u64;
        let sheet = self.workbook.worksheet_from_index(0).map_err(to_io)?;
        guarded(|| {
            sheet
                .write_row(self.rows, 0, numbers.iter().copied())
                .map(drop)
        })
    }

    pub fn save(mut self, file: impl Write + Send) -> io::Result<()> {
        guarded(|| {
            self.workbook
                .use_zip_large_file(self.cells > ZIP64_CELLS)
                .save_to_writer(file)
        })
    }
}

fn begin(name: &str, columns: &[(String, Kind)], folder: &Path) -> Result<Workbook, XlsxError> {
    let mut workbook = Workbook::new();
    workbook.set_zip_compression_level(1).set_tempdir(folder)?;
    workbook.set_properties(&timeless_properties()?);

    let sheet = workbook
        .add_worksheet_with_constant_memory()?
        .set_name(name)?
        .set_freeze_panes(1, 0)?;
    let header = style::format(Look::Header, Kind::Word);
    for (column, (title, kind)) in (0..).zip(columns) {
        sheet
            .set_column_width(column, 16)?
            .set_column_format(column, &style::format(Look::Plain, *kind))?;
        sheet.write_string_with_format(0, column, title, &header)?;
    }
    Ok(workbook)
}

/// Turns a panic into an error, as the writer panics when its file of rows cannot grow.
fn guarded(write: impl FnOnce() -> Result<(), XlsxError>) -> io::Result<()> {
    panic::catch_unwind(AssertUnwindSafe(write))
        .map_err(|_| io::ErrorKind::StorageFull)?
        .map_err(to_io)
}

fn to_io(error: XlsxError) -> io::Error {
    match error {
        XlsxError::IoError(error) | XlsxError::TempFileError(_, error) => error,
        other => io::Error::other(other),
    }
}
