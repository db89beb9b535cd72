//! The settings of a job workbook, with each of its tables turned into a file to read.

use super::job::JobTable;
use super::saved;
use super::settings::Settings;
use super::source::SettingSource;
use super::table::{Key, Setting};
use super::tables::{split_label, split_options, table_keys};
use super::value::Value;
use crate::error::{Place, Result};
use crate::input::{DefinedNames, Source};
use crate::words::quoted;
use std::path::{Path, PathBuf};

/// Finds the file that a cell names, from the workbook's `folder`. Any `#options` stay after it.
pub fn file_beside(folder: &Path, name: &str, cell: &Place) -> Result<PathBuf> {
    // Explorer's "Copy as path" puts quotation marks around a name.
    let path = folder.join(name.trim().trim_matches('"'));
    if split_options(&path).0.is_file() {
        return Ok(path);
    }
    let problem = format!(
        "there is no file {}. Its name is taken from the folder of this workbook. Correct it, or \
         clear the cell.",
        quoted(name)
    );
    Err(cell.refuse("bad-setting", problem))
}

/// Does the same for a setting's text, which may start with `USD=` or `SEGMENT=`.
fn argument_beside(folder: &Path, argument: &str, cell: &Place) -> Result<String> {
    let whole = file_beside(folder, argument, cell);
    let (label, path) = match argument
        .split_once('=')
        .filter(|(label, _)| !label.contains('#'))
    {
        Some((label, name)) if whole.is_err() => {
            (format!("{label}="), file_beside(folder, name, cell)?)
        }
        _ => (String::new(), whole?),
    };

    // A liability model names its table of cases among its options.
    let (file, options) = split_options(&path);
    let option = |option: &str| match option.strip_prefix("cases=") {
        Some(name) => Ok(format!(
            "cases={}",
            file_beside(folder, name, cell)?.display()
        )),
        None => Ok(option.to_owned()),
    };
    let options: Vec<String> = options
        .split_terminator(',')
        .map(option)
        .collect::<Result<_>>()?;
    Ok(match options.is_empty() {
        true => format!("{label}{}", file.display()),
        false => format!("{label}{}#{}", file.display(), options.join(",")),
    })
}

impl Settings {
    /// Reads the cells of a job workbook that stands in `folder`.
    pub(crate) fn of_job(source: &mut Source, names: &DefinedNames, folder: &Path) -> Result<Self> {
        let mut settings = saved::read(
            source,
            names,
            Setting::defined_name,
            SettingSource::Workbook,
        )?;
        for key in table_keys() {
            let from = settings.source(key).clone();
            let SettingSource::Workbook(cell) = &from else {
                continue;
            };
            let find = |argument: &String| argument_beside(folder, argument, cell);
            let files: Vec<String> = settings
                .texts(key)
                .iter()
                .map(find)
                .collect::<Result<_>>()?;
            if let Some(twice) = files
                .iter()
                .find(|file| files.iter().filter(|other| other == file).count() > 1)
            {
                let problem = format!(
                    "{} is named twice, and would count twice. Name it once.",
                    quoted(twice)
                );
                return Err(cell.refuse("bad-setting", problem));
            }
            match &files[..] {
                [] => {}
                [only] => settings.put(key, Value::Text(only.clone()), from.clone()),
                _ => settings.put(key, Value::Texts(files), from.clone()),
            }
        }
        Ok(settings)
    }

    /// The value that someone gave, and not a default.
    pub(crate) fn given_value(&self, setting: &Setting) -> Option<Value> {
        self.given(setting.key).cloned()
    }

    /// Gives the cell that names a file in place of a setting's sheet. A file that is marked with a
    /// currency or a segment is read beside the sheet.
    pub(crate) fn cell_that_replaces(&self, setting: &Setting) -> Option<Place> {
        let files = self.texts(setting.key);
        let replaces = files
            .iter()
            .any(|file| split_label(setting.key, file).0.is_none());
        match self.source(setting.key) {
            SettingSource::Workbook(cell) if replaces => Some(cell.clone()),
            _ => None,
        }
    }

    /// Has a setting's table read from its sheet of `workbook`, before any files that it names.
    pub(crate) fn read_from_sheet(&mut self, table: &JobTable, workbook: &Path, sheet: Place) {
        let from = SettingSource::Workbook(sheet);
        let Some(setting) = table.setting() else {
            return self.put(Key::Sheet, Value::Text(table.sheet.to_owned()), from);
        };
        let text = format!("{}#sheet={}", workbook.display(), table.sheet);
        let value = match self.texts(setting.key) {
            files if files.is_empty() => Value::Text(text),
            files => Value::Texts([vec![text], files].concat()),
        };
        self.put(setting.key, value, from);
    }

    /// Gives the ending of a scenario file's name that suits the layout.
    pub(crate) fn usual_extension(&self) -> &'static str {
        match self.text(Key::Layout).as_deref() {
            Some("wide") => "fac",
            Some("academy" | "academy-par") => "csv",
            _ => "xlsx",
        }
    }

    /// Leaves out what makes scenarios, for a job that reads them from a file.
    pub(crate) fn without_a_model(&self) -> Self {
        self.without(&[Key::Model, Key::Params, Key::OptionQuotes, Key::Paths])
    }
}
