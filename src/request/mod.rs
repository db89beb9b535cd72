//! The settings of a job.

mod table;
mod value;

pub use table::{DefaultValue, Group, Key, Kind, Setting, TABLE};
pub use value::{Invalid, Value, number};

use crate::error::{Error, Result};
use crate::words::{quoted, suggestion};
use chrono::NaiveDate;
use std::collections::{BTreeMap, BTreeSet};

/// The settings that were given for a job. The rest take their defaults.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    given: BTreeMap<Key, Value>,
    /// Put back to their defaults, whatever a workbook holds.
    cleared: BTreeSet<Key>,
}

impl Settings {
    /// Sets one setting by the name and text of its flag, as in `set("params", "speed=0.4")`.
    /// Setting `series` again adds a series to compare. The text `default` clears what an input workbook holds.
    ///
    /// # Errors
    /// When there is no such setting, or the text is no value of it.
    pub fn set(&mut self, name: &str, text: &str) -> Result<&mut Self> {
        let Some(setting) = TABLE
            .iter()
            .find(|setting| setting.name == name.replace('_', "-"))
        else {
            let hint = suggestion(name, TABLE.iter().map(|setting| setting.name));
            return Err(Error::usage(format!(
                "There is no setting {}.{hint}",
                quoted(name)
            )));
        };
        if let (Kind::Names, earlier @ [_, ..]) = (setting.kind, &self.texts(setting.key)[..]) {
            self.put(
                setting.key,
                Value::Texts([earlier, &[text.trim().to_owned()]].concat()),
            );
            return Ok(self);
        }
        // A sheet or a series may really have that name.
        if text.trim() == "default" && !matches!(setting.kind, Kind::Text | Kind::Names) {
            self.clear(setting.key);
            return Ok(self);
        }
        self.parse(setting.key, text)
            .map_err(|invalid| match invalid {
                Invalid::Wrong(cause) => Error::usage(format!("--{}: {cause}", setting.name)),
                Invalid::PastLimit(cause) => {
                    Error::input("limit", format!("--{}: {cause}", setting.name))
                }
            })?;
        Ok(self)
    }

    pub(crate) fn parse(&mut self, key: Key, text: &str) -> std::result::Result<(), Invalid> {
        self.put(
            key,
            Value::parse(
                key.setting().kind,
                text,
                [Key::To, Key::ValuationDate].contains(&key),
            )?,
        );
        Ok(())
    }

    pub(crate) fn put(&mut self, key: Key, value: Value) {
        self.given.insert(key, value);
    }

    pub(crate) fn clear(&mut self, key: Key) {
        self.given.remove(&key);
        self.cleared.insert(key);
    }

    /// Given or cleared.
    pub(crate) fn decides(&self, key: Key) -> bool {
        self.given.contains_key(&key) || self.cleared.contains(&key)
    }

    pub(crate) fn put_text(&mut self, key: Key, text: &str) {
        self.put(key, Value::Text(text.to_owned()));
    }

    /// These settings, with `weaker` filling in what they leave open.
    pub(crate) fn over(&self, weaker: &Self) -> Self {
        let mut both = weaker.filtered(|setting| !self.decides(setting.key));
        both.given.extend(self.given.clone());
        both.cleared.extend(self.cleared.union(&weaker.cleared));
        both
    }

    /// Only the values: once a workbook's settings are merged in, there is nothing left to clear.
    pub(crate) fn merged(self) -> Self {
        Self {
            given: self.given,
            ..Self::default()
        }
    }

    pub(crate) fn filtered(&self, keep: impl Fn(&Setting) -> bool) -> Self {
        let given = self
            .given
            .clone()
            .into_iter()
            .filter(|(key, _)| keep(key.setting()))
            .collect();
        Self {
            given,
            ..Self::default()
        }
    }

    pub(crate) fn given(&self, key: Key) -> Option<&Value> {
        self.given.get(&key)
    }

    /// The value given, or else the default unless that depends on the data.
    pub(crate) fn get(&self, key: Key) -> Option<Value> {
        self.given(key)
            .cloned()
            .or_else(|| match key.setting().fallback {
                DefaultValue::Value(text) => Value::parse(key.setting().kind, text, false).ok(),
                DefaultValue::Derived(_) => None,
            })
    }

    pub(crate) fn is_default(&self, key: Key) -> bool {
        self.get(key) == Self::default().get(key)
    }

    pub(crate) fn text(&self, key: Key) -> Option<String> {
        if let Value::Text(text) = self.get(key)? {
            Some(text)
        } else {
            None
        }
    }

    pub(crate) fn texts(&self, key: Key) -> Vec<String> {
        if let Some(Value::Texts(texts)) = self.get(key) {
            texts
        } else {
            self.text(key).into_iter().collect()
        }
    }

    pub(crate) fn is(&self, key: Key, choice: &str) -> bool {
        self.text(key).is_some_and(|text| text == choice)
    }

    pub(crate) fn date(&self, key: Key) -> Option<NaiveDate> {
        if let Value::Date(date) = self.get(key)? {
            Some(date)
        } else {
            None
        }
    }

    pub(crate) fn is_on(&self, key: Key) -> bool {
        self.get(key) == Some(Value::Switch(true))
    }

    pub(crate) fn number(&self, key: Key) -> Option<f64> {
        if let Value::Number(number) = self.get(key)? {
            Some(number)
        } else {
            None
        }
    }

    pub(crate) fn count(&self, key: Key) -> Option<u64> {
        if let Value::Count(count) = self.get(key)? {
            Some(count)
        } else {
            None
        }
    }

    pub(crate) fn numbers(&self, key: Key) -> Vec<f64> {
        if let Some(Value::Numbers(numbers)) = self.get(key) {
            numbers
        } else {
            Vec::new()
        }
    }

    pub(crate) fn parameters(&self, key: Key) -> Vec<(String, f64)> {
        if let Some(Value::Parameters(pairs)) = self.get(key) {
            pairs
        } else {
            Vec::new()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_stated_default_is_a_value_of_its_setting() {
        for setting in TABLE
            .iter()
            .filter(|setting| matches!(setting.fallback, DefaultValue::Value(_)))
        {
            assert!(
                Settings::default().get(setting.key).is_some(),
                "{}",
                setting.name
            );
        }
    }
}
