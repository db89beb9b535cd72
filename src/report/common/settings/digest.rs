//! The settings that count toward a workbook's input digest.

use crate::request::{Group, Key, Kind, Setting, Settings, TABLE, Value};

/// Returns the name and the rounded value of each setting that can change a result once the inputs
/// have been read. A setting without a value has an empty text.
pub fn affecting_results(given: &Settings) -> Vec<(&'static str, String)> {
    let defaults = Settings::default();
    let mut values = Vec::new();
    for setting in TABLE.iter().filter(|setting| affects_results(setting)) {
        let value = given.get(setting.key);
        // Signers have noted digests that were made without the later settings.
        let is_a_file = setting.kind == Kind::NumberOrFile && matches!(value, Some(Value::Text(_)));
        if is_since_first_release(setting) && (is_a_file || value == defaults.get(setting.key)) {
            continue;
        }
        let text = value.map(|value| value.rounded().to_string());
        values.push((setting.name, text.unwrap_or_default()));
    }
    values
}

fn affects_results(setting: &Setting) -> bool {
    setting.has_cell() && setting.group != Group::Reading && setting.kind != Kind::File
}

fn is_since_first_release(setting: &Setting) -> bool {
    setting.group.is_of_a_pack()
        || [Key::Currency, Key::ConvergencePeriod, Key::Smooth].contains(&setting.key)
}
