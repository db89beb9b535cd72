//! The choices that a release makes where the user makes none.
//!
//! A workbook records them. If a later release would choose otherwise, it is held to the record
//! when it verifies that workbook.

use super::settings::Settings;
use super::source::SettingSource;
use super::table::{Group, Key, TABLE};
use super::value::Value;
use crate::error::Result;
use crate::models::Model;
use crate::rates::Frequency;

/// The choice of steps is recorded under this name, as the frequency that the dates were given.
pub const FREQUENCY: &str = "frequency";
/// No workbook records these two. They undo the corrections that `FormerRules` lists.
pub const FORMER_VA: &str = "former-va";
pub const FORMER_KRONA: &str = "former-krona";
/// These defaults are results of the fit, which must be reproduced and not taken over.
const RESULTS: [Key; 4] = [Key::Start, Key::R0, Key::RiskPrice, Key::Dt];

impl Settings {
    /// Lists each choice by its setting's name. These settings are the ones that were given.
    pub(crate) fn choices(
        &self,
        used: &Self,
        model: &dyn Model,
        frequency: Option<Frequency>,
    ) -> Vec<(&'static str, String)> {
        let mut choices = Vec::new();
        if self.candidates().is_some() {
            choices.push((Key::Model.setting().name, model.name().to_owned()));
        }
        if let Some(frequency) = frequency.filter(|_| !self.has(Key::Dt)) {
            choices.push((FREQUENCY, frequency.name().to_owned()));
        }

        for setting in TABLE.iter().filter(|setting| setting.has_cell()) {
            let is_of_reading = setting.group == Group::Reading || setting.may_name_a_file();
            let is_open = self.get(setting.key).is_none();
            if is_open && !is_of_reading && !RESULTS.contains(&setting.key) {
                let value = used.get(setting.key);
                choices.extend(value.map(|value| (setting.name, value.to_string())));
            }
        }
        choices
    }

    /// Gives a setting the value that `choices` listed for it.
    pub(crate) fn hold_to(&mut self, name: &str, choice: &str) -> Result<()> {
        match name {
            FREQUENCY => self.put(
                Key::Dt,
                Value::Text(choice.to_owned()),
                SettingSource::Record,
            ),
            FORMER_VA => self.former.va = true,
            FORMER_KRONA => self.former.krona = true,
            _ => drop(self.set(name, choice)?),
        }
        Ok(())
    }
}
