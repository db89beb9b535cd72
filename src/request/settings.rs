//! Values of settings by their keys: the text front door of every job.

use super::source::{Attribution, SettingSource, Sourced};
use super::table::{DefaultValue, Key, Kind, Setting, TABLE};
use super::value::{Invalid, Value};
use crate::error::{Error, Result, Warning};
use crate::words::{quoted, suggestion};
use chrono::NaiveDate;
use std::collections::{BTreeMap, BTreeSet};

/// The settings that were given for a job. The rest take their defaults.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    given: BTreeMap<Key, (Value, SettingSource)>,
    /// These were put back to their defaults, whatever a workbook holds.
    cleared: BTreeSet<Key>,
    pub(super) former: FormerRules,
    /// What a job workbook's own cells and sheets call for, which its result must carry.
    pub(crate) warnings: Vec<Warning>,
}

/// These bring back results of release 1.0.0 that have been corrected, to verify its workbooks.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FormerRules {
    /// The 2027 shocked curves take the base curve's gap for the volatility adjustment.
    pub va: bool,
    /// The Swedish krona has the euro's defaults.
    pub krona: bool,
}

impl Settings {
    /// Sets one setting by the name and text of its flag, as in `set("params", "speed=0.4")`.
    /// Setting `series` again adds a series to compare. The text `default` clears what an input
    /// workbook holds.
    ///
    /// # Errors
    /// When there is no such setting, or the text is no value of it.
    pub fn set(&mut self, name: &str, text: &str) -> Result<&mut Self> {
        let setting = setting_named(name)?;
        let flag = setting.name;

        let mut names = self.texts(setting.key);
        if setting.kind == Kind::Names && !names.is_empty() {
            names.push(text.trim().to_owned());
            self.put(setting.key, Value::Texts(names), SettingSource::Flag);
            return Ok(self);
        }

        // A sheet or a series may really be called "default".
        let is_a_name = matches!(setting.kind, Kind::Text | Kind::Names);
        if text.trim() == "default" && !is_a_name {
            self.given.remove(&setting.key);
            self.cleared.insert(setting.key);
            return Ok(self);
        }

        let value = Value::parse(setting, text).map_err(|invalid| match invalid {
            Invalid::Wrong(cause) => Error::usage(format!("--{flag}: {cause}")),
            Invalid::PastLimit(cause) => Error::input("limit", format!("--{flag}: {cause}")),
        })?;
        self.put(setting.key, value, SettingSource::Flag);
        Ok(self)
    }

    /// Gives a setting one more value, as repeating its flag does: another table for `cashflows`,
    /// `holdings`, `curve` or `locked-in`, or another currency's figure, as in `add("va", "GBP=35bp")`.
    ///
    /// # Errors
    /// As for [`set`](Self::set), and when the setting takes only one value.
    pub fn add(&mut self, name: &str, text: &str) -> Result<&mut Self> {
        let setting = setting_named(name)?;
        let flag = setting.name;
        match self.given(setting.key) {
            Some(earlier @ Value::ByCurrency(_)) => self.set(name, &format!("{earlier},{text}")),
            Some(_) if setting.takes_several_files() => {
                let mut files = self.texts(setting.key);
                if files.iter().any(|file| file == text.trim()) {
                    return Err(Error::usage(format!(
                        "--{flag}: {} is given twice, and would count twice. Give it once.",
                        quoted(text)
                    )));
                }
                files.push(text.trim().to_owned());
                self.put(setting.key, Value::Texts(files), SettingSource::Flag);
                Ok(self)
            }
            Some(_) if setting.kind != Kind::Names => Err(Error::usage(format!(
                "--{flag} is given twice. Give it once."
            ))),
            _ => self.set(name, text),
        }
    }

    /// The value given, or else the default unless that depends on the data.
    pub(crate) fn get(&self, key: Key) -> Option<Value> {
        self.given(key).cloned().or_else(|| default(key))
    }

    /// The number of threads that was asked for.
    pub(crate) fn threads(&self) -> Option<usize> {
        self.count(Key::Threads).map(|threads| threads as usize)
    }

    pub(crate) fn seed(&self) -> u64 {
        with_default(self.count(Key::Seed))
    }

    pub(super) fn put(&mut self, key: Key, value: Value, source: SettingSource) {
        self.given.insert(key, (value, source));
    }

    /// Whether the setting is given or cleared, so that a weaker layer has no say.
    pub(super) fn decides(&self, key: Key) -> bool {
        self.given.contains_key(&key) || self.cleared.contains(&key)
    }

    /// These settings, with `weaker` filling in what they leave open.
    pub(super) fn over(&self, weaker: &Self) -> Self {
        let mut both = weaker.filtered(|setting| !self.decides(setting.key));
        both.given.extend(self.given.clone());
        both.cleared.extend(self.cleared.union(&weaker.cleared));
        both
    }

    /// The values that pass a test. What was cleared is simply absent from them.
    pub(super) fn filtered(&self, keep: impl Fn(&Setting) -> bool) -> Self {
        let mut given = self.given.clone();
        given.retain(|key, _| keep(key.setting()));
        Self {
            given,
            cleared: BTreeSet::new(),
            former: self.former,
            warnings: self.warnings.clone(),
        }
    }

    pub(super) fn without(&self, keys: &[Key]) -> Self {
        self.filtered(|setting| !keys.contains(&setting.key))
    }

    pub(super) fn given(&self, key: Key) -> Option<&Value> {
        self.given.get(&key).map(|(value, _)| value)
    }

    pub(super) fn has(&self, key: Key) -> bool {
        self.given.contains_key(&key)
    }

    pub(super) fn source(&self, key: Key) -> &SettingSource {
        self.given
            .get(&key)
            .map_or(&SettingSource::Default, |(_, source)| source)
    }

    pub(super) fn is_default(&self, key: Key) -> bool {
        self.get(key) == default(key)
    }

    pub(super) fn attribution(&self, key: Key) -> Attribution {
        Attribution {
            key,
            source: self.source(key).clone(),
            is_default: self.is_default(key),
        }
    }

    /// What `read` makes of a setting, together with where that came from.
    pub(super) fn sourced<T>(&self, key: Key, read: impl FnOnce(&Self, Key) -> T) -> Sourced<T> {
        Sourced {
            value: read(self, key),
            from: self.attribution(key),
        }
    }

    pub(super) fn text(&self, key: Key) -> Option<String> {
        match self.get(key)? {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    pub(super) fn texts(&self, key: Key) -> Vec<String> {
        match self.get(key) {
            Some(Value::Texts(texts)) => texts,
            Some(Value::Text(text)) => vec![text],
            _ => Vec::new(),
        }
    }

    pub(super) fn is(&self, key: Key, choice: &str) -> bool {
        self.text(key).is_some_and(|text| text == choice)
    }

    /// The one of `choices` whose name the setting holds.
    pub(super) fn choice<T: Copy>(
        &self,
        key: Key,
        choices: impl IntoIterator<Item = T>,
        name: fn(T) -> &'static str,
    ) -> Option<T> {
        let text = self.text(key)?;
        choices.into_iter().find(|choice| name(*choice) == text)
    }

    pub(super) fn date(&self, key: Key) -> Option<NaiveDate> {
        match self.get(key)? {
            Value::Date(date) => Some(date),
            _ => None,
        }
    }

    pub(super) fn is_on(&self, key: Key) -> bool {
        self.get(key) == Some(Value::Switch(true))
    }

    pub(super) fn number(&self, key: Key) -> Option<f64> {
        match self.get(key)? {
            Value::Number(number) => Some(number),
            _ => None,
        }
    }

    pub(super) fn count(&self, key: Key) -> Option<u64> {
        match self.get(key)? {
            Value::Count(count) => Some(count),
            _ => None,
        }
    }

    pub(super) fn numbers(&self, key: Key) -> Vec<f64> {
        match self.get(key) {
            Some(Value::Numbers(numbers)) => numbers,
            _ => Vec::new(),
        }
    }

    /// The numbers that were given by currency.
    pub(super) fn by_currency(&self, key: Key) -> Vec<(String, f64)> {
        let Some(Value::ByCurrency(values)) = self.get(key) else {
            return Vec::new();
        };
        let as_number = |(code, value)| match value {
            Value::Number(number) => Some((code, number)),
            _ => None,
        };
        values.into_iter().filter_map(as_number).collect()
    }

    pub(super) fn parameters(&self, key: Key) -> Vec<(String, f64)> {
        match self.get(key) {
            Some(Value::Parameters(pairs)) => pairs,
            _ => Vec::new(),
        }
    }
}

fn setting_named(name: &str) -> Result<&'static Setting> {
    let flag = name.replace('_', "-");
    TABLE
        .iter()
        .find(|setting| setting.name == flag)
        .ok_or_else(|| {
            let hint = suggestion(name, TABLE.iter().map(|setting| setting.name));
            Error::usage(format!("There is no setting {}.{hint}", quoted(name)))
        })
}

fn default(key: Key) -> Option<Value> {
    match key.setting().fallback {
        DefaultValue::Value(text) => Value::parse(key.setting(), text).ok(),
        DefaultValue::Derived(_) => None,
    }
}

/// The value of a setting whose line in the table states a default, so that it always has one.
pub(super) fn with_default<T>(value: Option<T>) -> T {
    value.expect("the table of settings states a default")
}
