//! Writing a file so that nothing is lost: all of it appears at once, or none of it does.

use crate::error::{Error, Result};
use crate::xlsx::{Book, is_sealed};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::{NamedTempFile, TempPath};

/// The temporary files that exist. They are made and renamed under this lock, so an interruption misses none.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Deletes every temporary file, for a process about to exit. No file can be begun or finished afterwards.
pub fn discard_drafts() {
    let drafts = drafts();
    for path in drafts.iter() {
        let _ = fs::remove_file(path);
    }
    std::mem::forget(drafts);
}

/// A temporary file beside its destination, which is deleted unless it is finished.
pub struct Draft {
    // Dropped in this order, so the file is listed for as long as it exists.
    file: NamedTempFile,
    listing: Listing,
}

struct Listing(PathBuf);

impl Drop for Listing {
    fn drop(&mut self) {
        drafts().retain(|path| *path != self.0);
    }
}

impl Draft {
    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    pub fn folder(&self) -> &Path {
        folder_of(self.file.path())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Gives every draft its name. If one fails, the files before it are put back as they were.
pub fn finish_together(files: Vec<(&Destination, Draft)>) -> Result<()> {
    for (destination, draft) in &files {
        draft
            .file()
            .sync_all()
            .map_err(|error| destination.unwritable(&error))?;
    }
    let (files, _listings): (Vec<_>, Vec<_>) = files
        .into_iter()
        .map(|(destination, draft)| ((destination, draft.file), draft.listing))
        .unzip();
    let _lock = drafts();
    let (count, mut replaced) = (files.len(), Vec::new());
    for (index, (destination, file)) in files.into_iter().enumerate() {
        let target = destination.target();
        // Nothing can fail after the last file, so its one rename is enough.
        let old = if index + 1 < count && target.is_file() {
            set_aside(&target).map(Some)
        } else {
            Ok(None)
        };
        let renamed = old.and_then(|old| {
            replaced.push((target.clone(), old));
            file.persist(&target).map_err(|failure| {
                replaced.pop_if(|(_, old)| old.is_none());
                failure.error
            })
        });
        if let Err(error) = renamed {
            replaced
                .into_iter()
                .for_each(|(target, old)| put_back(&target, old));
            return Err(destination.unwritable(&error));
        }
    }
    Ok(())
}

fn set_aside(target: &Path) -> io::Result<TempPath> {
    let aside = tempfile::Builder::new()
        .prefix(".ratebook-")
        .suffix(".old")
        .tempfile_in(folder_of(target))?;
    let aside = aside.into_temp_path();
    fs::rename(target, &aside).map(|()| aside)
}

fn put_back(target: &Path, old: Option<TempPath>) {
    match old {
        // An old file under a strange name is better than none.
        Some(old) => drop(old.persist(target).map_err(|failure| failure.path.keep())),
        None => drop(fs::remove_file(target)),
    }
}

/// Where a job writes its file.
#[derive(Clone, Debug)]
pub struct Destination {
    path: PathBuf,
    force: bool,
}

impl Destination {
    /// An existing file is replaced only if it is ratebook's own output, never saved since.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            force: false,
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

    /// `out.csv` becomes `out_1y.csv`.
    pub(crate) fn with_suffix(&self, suffix: &str) -> Self {
        let mut name = self.path.file_stem().unwrap_or_default().to_owned();
        name.push(format!(
            "_{suffix}.{}",
            self.path.extension().unwrap_or_default().display()
        ));
        Self {
            path: self.path.with_file_name(name),
            force: self.force,
        }
    }

    pub(crate) fn refuse(&self, code: &'static str, problem: impl std::fmt::Display) -> Error {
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
        // The temporary file's name, which the error's own text would give, means nothing to the user.
        self.refuse(
            "unwritable",
            format!("the file cannot be written ({}). {remedy}.", error.kind()),
        )
    }

    /// The file itself, where the path is a link to it.
    fn target(&self) -> PathBuf {
        fs::canonicalize(&self.path).unwrap_or_else(|_| self.path.clone())
    }

    /// Refuses early what would fail or lose something after the work is done.
    pub(crate) fn check(&self, extensions: &[&str], inputs: &[impl AsRef<Path>]) -> Result<()> {
        let existing = fs::metadata(&self.path).ok();
        if existing.as_ref().is_some_and(|file| !file.is_file()) {
            return Err(self.refuse("unwritable", "this is a folder or a device. Name a file."));
        }
        if !self.force
            && existing.is_some()
            && inputs
                .iter()
                .any(|input| fs::canonicalize(input).is_ok_and(|input| input == self.target()))
        {
            return Err(self.refuse(
                "would-replace-input",
                "this is the input. Name another file with -o, or give --force to replace it.",
            ));
        }
        if !self.path.extension().is_some_and(|own| {
            extensions
                .iter()
                .any(|extension| own.eq_ignore_ascii_case(extension))
        }) {
            return Err(Error::usage(format!(
                "{}: the output's name must end in .{}.",
                self.path.display(),
                extensions.join(" or .")
            )));
        }
        if let Some(file) = existing {
            if file.permissions().readonly() {
                return Err(self.refuse(
                    "unwritable",
                    "the file is read-only. Name another file with -o.",
                ));
            }
            if self.is_held() || !self.force && self.has_lock_file() {
                return Err(self.refuse(
                    "open-elsewhere",
                    "the file is open in a spreadsheet program. Close it, or name another file with -o.",
                ));
            }
            if !self.force && !is_sealed(&self.path) {
                return Err(self.exists());
            }
        }
        self.begin().map(drop)
    }

    /// As `check`, for output that is no new version of a ratebook workbook and so must not replace one unasked.
    pub(crate) fn check_new(&self, extensions: &[&str], inputs: &[&Path]) -> Result<()> {
        self.check(extensions, inputs)?;
        if !self.force && self.path.exists() {
            Err(self.exists())
        } else {
            Ok(())
        }
    }

    fn exists(&self) -> Error {
        self.refuse(
            "exists",
            "the file exists and may hold someone's work. Name another file with -o, or give --force to replace it.",
        )
    }

    /// On Windows, Excel denies other programs the writing of a file that it has open.
    fn is_held(&self) -> bool {
        const SHARING_VIOLATION: i32 = 32;
        let denied = |error: io::Error| error.raw_os_error() == Some(SHARING_VIOLATION);
        cfg!(windows)
            && File::options()
                .write(true)
                .open(&self.path)
                .is_err_and(denied)
    }

    /// Excel and LibreOffice each keep a lock file beside an open workbook.
    fn has_lock_file(&self) -> bool {
        let name = self.path.file_name().unwrap_or_default().to_string_lossy();
        [format!("~${name}"), format!(".~lock.{name}#")]
            .iter()
            .any(|lock| self.path.with_file_name(lock).exists())
    }

    pub(crate) fn begin(&self) -> Result<Draft> {
        let target = self.target();
        let mut builder = tempfile::Builder::new();
        // A temporary file is private by default; an output is as open as any new file, or as the one it replaces.
        #[cfg(unix)]
        builder.permissions(fs::metadata(&target).map_or_else(
            |_| std::os::unix::fs::PermissionsExt::from_mode(0o666),
            |old| old.permissions(),
        ));
        builder.prefix(".ratebook-").suffix(".tmp");
        let mut drafts = drafts();
        let file = builder
            .tempfile_in(folder_of(&target))
            .map_err(|error| self.unwritable(&error))?;
        drafts.push(file.path().to_owned());
        Ok(Draft {
            listing: Listing(file.path().to_owned()),
            file,
        })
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
        let refusal = |fault| {
            self.refuse("unsound-workbook", format!("nothing was written, because {fault}. Check for extreme parameters; `ratebook fit` still gives the estimates."))
        };
        book.to_bytes().map_err(refusal)
    }
}
