//! Where the value of a setting came from.

use super::table::{Key, Setting};
use crate::error::{Error, ErrorKind, Place, SavedSetting};
use std::ops::Deref;

#[derive(Clone, Debug, PartialEq)]
pub enum SettingSource {
    Flag,
    /// An `rb_set_` cell of the template that is being filled.
    Template(Place),
    /// An `rb_set_` cell of the input workbook.
    Workbook(Place),
    /// The record of an earlier run, on the Checks sheet of its workbook.
    Record,
    /// The data decided it.
    InputFile,
    Default,
}

/// Which setting a value belongs to, and who decided it.
#[derive(Clone, Debug)]
pub struct Attribution {
    pub(super) key: Key,
    pub(super) source: SettingSource,
    /// The value equals the default, even if someone wrote it down.
    pub(super) is_default: bool,
}

/// A typed value that knows where it came from.
#[derive(Clone, Debug)]
pub struct Sourced<T> {
    pub value: T,
    pub from: Attribution,
}

impl<T> Sourced<T> {
    pub fn setting(&self) -> &'static Setting {
        self.from.key.setting()
    }

    pub fn is_default(&self) -> bool {
        self.from.is_default
    }
}

impl<T> Deref for Sourced<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

/// Ties a usage error to the settings that its message names. If one of them was not typed but
/// came from a workbook's cell, the error says so, as the user would otherwise look for a flag.
pub fn blame(error: Error, named: &[&Attribution]) -> Error {
    let saved = named.iter().filter_map(|from| match &from.source {
        SettingSource::Template(place) | SettingSource::Workbook(place) if !from.is_default => {
            Some((from.key, place))
        }
        _ => None,
    });

    match saved.min_by_key(|(key, _)| *key) {
        Some((key, place)) if error.kind() == ErrorKind::Usage => error.caused_by(SavedSetting {
            name: key.setting().name,
            defined_name: key.setting().defined_name(),
            place: place.clone(),
        }),
        _ => error,
    }
}
