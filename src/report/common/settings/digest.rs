//! The settings that count toward a workbook's input digest.

use crate::request::{Group, Kind, Setting, Settings, TABLE};

/// Returns the name and the rounded value of each setting that can change a result once the inputs
/// have been read. A setting without a value has an empty text.
pub fn affecting_results(given: &Settings) -> Vec<(&'static str, String)> {
    let mut values = Vec::new();
    for setting in TABLE.iter().filter(|setting| affects_results(setting)) {
        let value = given.get(setting.key);
        let text = value.map(|value| value.rounded().to_string());
        values.push((setting.name, text.unwrap_or_default()));
    }
    values
}

fn affects_results(setting: &Setting) -> bool {
    setting.has_cell() && setting.group != Group::Reading && setting.kind != Kind::File
}
