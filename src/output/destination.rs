//! The path that a job writes to, and the ways of writing to it.

use super::draft::{self, Draft, Target};
use crate::error::{Error, Result};
use crate::xlsx::Book;
use std::fmt::Display;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

/// Where a job writes its file.
#[derive(Clone, Debug)]
pub struct Destination {
    pub(super) path: PathBuf,
    pub(super) force: bool,
    /// What stood at the path when the job began.
    at_start: Arc<Mutex<Option<Occupant>>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Occupant {
    Nothing,
    File {
        size: u64,
        saved: Option<SystemTime>,
    },
}

/// Linux follows at most so many links in a row.
const MOST_LINKS: usize = 40;

impl Destination {
    /// An existing file is replaced only if it is ratebook's own output, never saved since.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            force: false,
            at_start: Arc::default(),
        }
    }

    /// Allows any existing file to be replaced, even the input.
    #[must_use]
    pub fn force(self, force: bool) -> Self {
        Self { force, ..self }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// With the suffix `1y`, `out.csv` becomes `out_1y.csv`.
    pub(crate) fn with_suffix(&self, suffix: &str) -> Self {
        let extension = self.path.extension().unwrap_or_default();
        let mut name = self.path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("_{suffix}.{}", extension.display()));
        Self::new(self.path.with_file_name(name)).force(self.force)
    }

    /// Gives a file beside `input` that does not exist yet: `NAME-ratebook`, then `NAME-ratebook-2`.
    pub(crate) fn new_beside(input: &Path, extension: &str) -> Self {
        const MARK: &str = "-ratebook";
        let stem = input.file_stem().unwrap_or_default().to_string_lossy();
        // A result that is run again does not get the mark twice.
        let without_number = stem
            .trim_end_matches(|letter: char| letter.is_ascii_digit())
            .trim_end_matches('-');
        let stem = without_number.strip_suffix(MARK).unwrap_or(&stem);

        let mut path = input.with_file_name(format!("{stem}{MARK}.{extension}"));
        let is_taken = |path: &Path| {
            // A set of scenario files is named after its destination, with a suffix for each.
            let prefix = format!("{}_", path.file_stem().unwrap_or_default().display());
            let folder = path
                .parent()
                .filter(|folder| !folder.as_os_str().is_empty());
            let mut files = fs::read_dir(folder.unwrap_or(Path::new(".")))
                .into_iter()
                .flatten()
                .flatten();
            path.symlink_metadata().is_ok()
                || files.any(|file| file.file_name().to_string_lossy().starts_with(&prefix))
        };
        for number in 2.. {
            if !is_taken(&path) {
                break;
            }
            path = input.with_file_name(format!("{stem}{MARK}-{number}.{extension}"));
        }
        Self::new(path)
    }

    /// Gives a file of another name in the same folder.
    pub(crate) fn beside(&self, name: &str) -> Self {
        Self::new(self.path.with_file_name(name)).force(self.force)
    }

    pub(crate) fn has_extension(&self, wanted: &str) -> bool {
        self.path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
    }

    pub(crate) fn refuse(&self, code: &'static str, problem: impl Display) -> Error {
        Error::output(code, format!("{}: {problem}", self.path.display()))
    }

    pub(crate) fn unwritable(&self, error: &io::Error) -> Error {
        let remedy = match error.kind() {
            io::ErrorKind::NotFound => "Create its folder first",
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                "Free some space, or write elsewhere"
            }
            _ => "If it is open in Excel, close it; otherwise check your access to the folder",
        };
        // The error's own text would name the temporary file, which means nothing to the user.
        let problem = format!("the file cannot be written ({}). {remedy}.", error.kind());
        self.refuse("unwritable", problem)
    }

    /// Returns the file itself, where the path is a link to it. The file need not exist yet.
    pub(super) fn target(&self) -> PathBuf {
        if let Ok(file) = fs::canonicalize(&self.path) {
            return file;
        }
        let followed = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
        let chain = std::iter::successors(Some(self.path.clone()), followed);
        chain.take(MOST_LINKS).last().unwrap_or_default()
    }

    /// Notes what stands at the path, which alone may then be replaced without force.
    pub(crate) fn note_occupant(&self) {
        *self.occupant_at_start() = Some(self.occupant());
    }

    fn occupant(&self) -> Occupant {
        fs::metadata(&self.path).map_or(Occupant::Nothing, |file| Occupant::File {
            size: file.len(),
            saved: file.modified().ok(),
        })
    }

    fn occupant_at_start(&self) -> MutexGuard<'_, Option<Occupant>> {
        self.at_start.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Tells whether a file may be replaced now, and refuses one that was saved during the job.
    fn may_replace(&self) -> Result<bool> {
        let at_start = *self.occupant_at_start();
        match self.occupant() {
            _ if self.force => Ok(true),
            Occupant::Nothing => Ok(false),
            now if at_start == Some(now) => Ok(true),
            _ => Err(self.saved_meanwhile()),
        }
    }

    fn saved_meanwhile(&self) -> Error {
        self.refuse(
            "exists",
            "a file was saved here while ratebook ran, and is left as it is. \
             Name another file with -o, or give --force to replace it.",
        )
    }

    pub(crate) fn begin(&self) -> Result<Draft> {
        Draft::beside(&self.target()).map_err(|error| self.unwritable(&error))
    }

    pub(crate) fn draft_of(&self, bytes: &[u8]) -> Result<Draft> {
        let draft = self.begin()?;
        draft
            .file()
            .write_all(bytes)
            .map_err(|error| self.unwritable(&error))?;
        Ok(draft)
    }

    pub(crate) fn write(&self, bytes: &[u8]) -> Result<()> {
        finish_together(vec![(self, self.draft_of(bytes)?)])
    }

    pub(crate) fn write_book(&self, book: Book) -> Result<()> {
        self.write(&self.book_bytes(&book)?)
    }

    pub(crate) fn book_bytes(&self, book: &Book) -> Result<Vec<u8>> {
        book.to_bytes().map_err(|fault| {
            let problem = format!(
                "nothing was written, because {fault}. \
                 Check for extreme parameters; `ratebook fit` still gives the estimates."
            );
            self.refuse("unsound-workbook", problem)
        })
    }
}

/// Gives every draft its name. If one fails, the files before it are put back as they were.
pub fn finish_together(files: Vec<(&Destination, Draft)>) -> Result<()> {
    for (destination, draft) in &files {
        draft
            .file()
            .sync_all()
            .map_err(|error| destination.unwritable(&error))?;
    }

    let (destinations, drafts): (Vec<_>, Vec<_>) = files.into_iter().unzip();
    let mut targets = Vec::new();
    for destination in &destinations {
        targets.push(Target {
            path: destination.target(),
            may_replace: destination.may_replace()?,
        });
    }
    draft::rename_all(drafts, &targets).map_err(|(index, error)| match error.kind() {
        io::ErrorKind::AlreadyExists => destinations[index].saved_meanwhile(),
        _ => destinations[index].unwritable(&error),
    })
}
