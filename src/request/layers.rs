//! Precedence: a flag beats the template, that beats the input workbook, and that the default.

use super::saved::SavedSettings;
use super::settings::Settings;
use super::table::{Group, Inherited, Key};
use crate::error::{Error, Result};
use crate::input::{SeriesChoices, SeriesOptions};

/// The settings that choose a part of a history.
const SELECTION: [Key; 5] = [Key::Series, Key::From, Key::To, Key::Resample, Key::Day];

/// Everything that has a say in a job's settings, from the strongest to the weakest.
#[derive(Clone, Debug, Default)]
pub struct Layers {
    pub(super) flags: Settings,
    pub(super) template: Settings,
    pub(super) workbook: SavedSettings,
    /// How the history was read, once it has been. It replaces what was asked for, so that the
    /// record of the run names the very sheet, series and unit.
    history: Settings,
    is_read_by_names: bool,
}

impl Layers {
    pub fn of_flags(flags: &Settings) -> Self {
        Self {
            flags: flags.clone(),
            ..Self::default()
        }
    }

    pub fn add_workbook(&mut self, saved: SavedSettings) {
        self.workbook = saved;
    }

    /// The flags over the template: all that was asked for this job in particular.
    pub(super) fn asked(&self) -> Settings {
        self.flags.over(&self.template)
    }

    /// Each setting from the strongest layer that decides it.
    pub fn merged(&self) -> Settings {
        let saved = self
            .workbook
            .cells
            .filtered(|setting| !(self.workbook.is_ours && setting.inherited == Inherited::Never));
        let mut merged = self.asked().over(&saved);
        if self.is_read_by_names {
            merged = merged.without(&[Key::Sheet, Key::Series]);
        }
        self.history.over(&merged).without(&[])
    }

    /// The sheet and the series that were asked for, whatever the input workbook says.
    pub fn asked_series(&self) -> SeriesOptions {
        self.asked().series_options()
    }

    /// The sheet on which to look for a history that has no defined names.
    pub fn sheet_to_search(&self) -> Option<String> {
        self.asked().over(&self.workbook.cells).text(Key::Sheet)
    }

    /// The history stands under `rb_dates` and `rb_rates`, so no sheet or series chooses it.
    pub fn read_by_names(&mut self) {
        self.is_read_by_names = true;
    }

    /// Records what the reader decided for a history that is read for the first time.
    pub fn record_reading(&mut self, choices: &SeriesChoices) {
        self.history = Settings::of_choices(choices);
    }

    /// A series in one of our workbooks keeps the record of how it was first read. Only a new
    /// selection of its dates is added.
    pub fn continue_reading(&mut self, recorded: &Settings) {
        let selection = self
            .asked()
            .filtered(|setting| setting.group == Group::Reading)
            .without(&[Key::Sheet, Key::Series, Key::Unit]);
        self.history =
            selection.over(&recorded.filtered(|setting| setting.group == Group::Reading));
    }

    /// A panel in one of our workbooks is used as it stands, so only the settings that first chose
    /// it may be given again.
    pub fn continue_panel(&mut self, recorded: &Settings, file_name: &str) -> Result<()> {
        let asked = self.merged();
        let is_new = |key: &Key| asked.has(*key) && asked.given(*key) != recorded.given(*key);
        if let Some(key) = SELECTION.into_iter().find(is_new) {
            return Err(Error::usage(format!(
                "--{}: the yields in {file_name} are used as they stand. Delete rows of its \
                 table, or run on the original file.",
                key.setting().name,
            )));
        }

        self.history = recorded.filtered(|setting| setting.group == Group::Reading);
        Ok(())
    }
}
