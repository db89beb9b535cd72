//! An input file, opened by its content and checked against the limits.

use super::delimited;
pub use crate::error::Place;
use crate::error::{Error, Result};
use crate::words::{quoted, tidy};
use crate::xlsx::{Format, Grid, ReadError, Workbook, is_sealed};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::rc::Rc;

const STANDARD_INPUT: &str = "standard input";
const MAX_BYTES: u64 = 200_000_000;

impl Place {
    pub fn unreadable(&self, error: ReadError) -> Error {
        refusal(self, error)
    }
}

/// The name of a file as messages show it.
fn shown_name(path: &Path) -> String {
    tidy(&path.to_string_lossy(), 400)
}

/// The name of a file without its folder, which must not reach an output.
pub fn file_name(path: &Path) -> String {
    if path == Path::new("-") {
        return STANDARD_INPUT.to_owned();
    }
    shown_name(path.file_name().map_or(path, Path::new))
}

pub struct Source {
    pub place: Place,
    /// Without its folder, which must not reach an output.
    pub file_name: String,
    file: Option<File>,
    workbook: Option<Workbook>,
    /// The grids read so far; a text file's is under the empty name.
    grids: BTreeMap<String, Rc<Grid>>,
    pub text_form: Option<delimited::Form>,
    /// It is our own output, never saved since.
    pub is_sealed: bool,
}

impl Source {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        let piped = path == Path::new("-");
        let place = if piped {
            Place::file(STANDARD_INPUT)
        } else {
            Place::file(&shown_name(path))
        };
        let file_name = file_name(path);
        let unreadable = |error: io::Error| {
            match error.kind() {
            io::ErrorKind::NotFound => place.refuse("not-found", "there is no such file. Check its name and folder."),
            io::ErrorKind::IsADirectory => place.refuse("unreadable", "this is a folder. Name a file in it."),
            _ => place.refuse("unreadable", format!("the file cannot be read ({error}). Close any program that has it open, and check your access to it.")),
        }
        };
        let (mut file, start) = seekable(path, piped).map_err(unreadable)?;
        match file.metadata().map_err(unreadable)?.len() {
            0 => return Err(place.refuse("empty", "the file is empty. Save or download it again.")),
            1..=MAX_BYTES => {}
            _ => {
                return Err(place.refuse(
                    "limit",
                    "the file is past the limit of 200 MB. Keep only the dates and the rates that you need.",
                ));
            }
        }
        let mut source = Self {
            place: place.clone(),
            file_name,
            file: None,
            workbook: None,
            grids: BTreeMap::new(),
            text_form: None,
            is_sealed: path.is_file() && is_sealed(path),
        };
        match Format::of(&start) {
            Some(format) => {
                source.workbook =
                    Some(Workbook::open(&file, format).map_err(|error| refusal(&place, error))?)
            }
            None => {
                let (grid, form) = delimited::read(&mut file, &place)?;
                source.grids.insert(String::new(), Rc::new(grid));
                source.text_form = Some(form);
            }
        }
        source.file = Some(file);
        Ok(source)
    }

    pub fn is_xlsx(&self) -> bool {
        self.workbook.as_ref().is_some_and(Workbook::is_xlsx)
    }

    /// Text with semicolons comes from a country that writes 1,5.
    pub fn may_have_decimal_commas(&self) -> bool {
        self.text_form
            .as_ref()
            .is_some_and(|form| form.delimiter == b';')
    }

    pub fn is_tabbed(&self) -> bool {
        self.text_form
            .as_ref()
            .is_some_and(|form| form.delimiter == b'\t')
    }

    pub fn bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let read = |mut file: &File| file.rewind().and_then(|()| file.read_to_end(&mut bytes));
        self.file
            .as_ref()
            .map(read)
            .transpose()
            .map_err(|error| self.place.unreadable(error.into()))?;
        Ok(bytes)
    }

    /// An edited copy of this workbook, under the same name.
    pub fn reopened(&self, bytes: &[u8]) -> Result<Self> {
        let copy = || {
            let mut file = tempfile::tempfile()?;
            io::Write::write_all(&mut file, bytes)?;
            Ok((Workbook::open(&file, Format::Zip)?, file))
        };
        let (workbook, file) = copy().map_err(|error| self.place.unreadable(error))?;
        let (place, file_name) = (self.place.clone(), self.file_name.clone());
        Ok(Self {
            place,
            file_name,
            file: Some(file),
            workbook: Some(workbook),
            grids: BTreeMap::new(),
            text_form: None,
            is_sealed: false,
        })
    }

    /// Delimited text that is already in memory.
    #[cfg(fuzzing)]
    pub fn from_text(bytes: &[u8]) -> Result<Self> {
        let place = Place::file("fuzz");
        let (grid, form) = delimited::parse(bytes.to_vec(), &place)?;
        let grids = BTreeMap::from([(String::new(), Rc::new(grid))]);
        Ok(Self {
            place,
            file_name: String::new(),
            file: None,
            workbook: None,
            grids,
            text_form: Some(form),
            is_sealed: false,
        })
    }

    pub fn workbook(&self) -> Option<&Workbook> {
        self.workbook.as_ref()
    }

    /// A text file has one sheet, with an empty name.
    pub fn sheet_names(&self) -> Vec<String> {
        self.workbook
            .as_ref()
            .map_or_else(|| vec![String::new()], Workbook::sheet_names)
    }

    pub fn grid(&mut self, sheet: &str) -> Result<Rc<Grid>> {
        if let (false, Some(workbook)) = (self.grids.contains_key(sheet), &mut self.workbook) {
            let grid = workbook
                .grid(sheet)
                .map_err(|error| refusal(&self.place.sheet(Some(sheet)), error))?;
            self.grids.insert(sheet.to_owned(), Rc::new(grid));
        }
        self.grids.get(sheet).cloned().ok_or_else(|| {
            self.place.refuse(
                "no-such-sheet",
                format!("there is no sheet {}.", quoted(sheet)),
            )
        })
    }

    /// Until the next `release`.
    pub fn restore_exact_digits(&mut self, sheet: &str) -> Result<()> {
        let exact = self.grid(sheet)?.with_exact_digits();
        self.grids.insert(sheet.to_owned(), Rc::new(exact));
        Ok(())
    }

    /// Lets go of the cells read so far.
    pub fn release(&mut self) {
        if self.workbook.is_some() {
            self.grids.clear();
        }
    }
}

/// The file and its first bytes. A pipe is spooled to a temporary file, so that its size is known before it is held.
fn seekable(path: &Path, piped: bool) -> io::Result<(File, Vec<u8>)> {
    let spool = |stream: &mut dyn Read| -> io::Result<File> {
        let mut copy = tempfile::tempfile()?;
        io::copy(&mut stream.take(MAX_BYTES + 1), &mut copy)?;
        Ok(copy)
    };
    let mut file = match piped {
        true => spool(&mut io::stdin().lock())?,
        false if path.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        false if path.is_file() => File::open(path)?,
        false => spool(&mut File::open(path)?)?,
    };
    let mut start = Vec::new();
    file.rewind()?;
    (&file).take(8).read_to_end(&mut start)?;
    file.rewind()?;
    Ok((file, start))
}

fn refusal(place: &Place, error: ReadError) -> Error {
    match error {
        ReadError::Password => place.refuse(
            "password",
            "the workbook is protected by a password. Open it in Excel and save a copy without one.",
        ),
        ReadError::TooLargeUnpacked => place.refuse(
            "limit",
            "the workbook is past the limit of 1 GB unpacked. Copy the dates and rates into a new one.",
        ),
        ReadError::TooManyCells => {
            place.refuse("limit", "the file is past the limit of 5,000,000 cells for ods. Save it as xlsx or CSV.")
        }
        ReadError::NotAWorkbook => place.refuse(
            "unreadable",
            "this is a zip file but not a workbook. Unpack it, and name the file that holds the rates.",
        ),
        ReadError::Damaged(cause) => place.refuse(
            "damaged-file",
            format!("the workbook is damaged or cut off ({}). Download or save it again.", tidy(&cause, 200)),
        ),
    }
}
