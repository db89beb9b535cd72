//! What a job takes over from one of our workbooks, and telling the user of it.

use super::load::Loaded;
use super::{plan, rebuild};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::models::Ability;
use crate::settings::{Group, Key, Settings, TABLE};
use crate::words::listed;

/// These belong to a date, so last quarter's are seldom this quarter's.
const DATED: [Key; 4] = [Key::Cashflows, Key::OptionQuotes, Key::Va, Key::R0];

pub fn beside_a_new_curve(
    file: &str,
    then: &Settings,
    now: &Settings,
    is_unchanged: impl Fn(&Key) -> bool,
) -> Option<Warning> {
    then.given(Key::Curve).and(now.given(Key::Curve))?;
    let has_moved = !is_unchanged(&Key::Curve) || then.given(Key::ValuationDate) != now.given(Key::ValuationDate);
    // A published adjustment comes with the new curve.
    let is_fixed = |key: &Key| *key != Key::Va || now.number(Key::Va).is_some_and(|va| va != 0.0);
    let kept: Vec<String> = (DATED.into_iter().filter(&is_unchanged).filter(is_fixed))
        .filter_map(|key| Some(format!("{} ({})", key.setting().name, now.given(key)?)))
        .collect();
    (has_moved && !kept.is_empty()).then(|| {
        let kept = listed(kept, DATED.len());
        let message = format!("The curve or its date is new, but these are still those of {file}: {kept}. Give new ones if they have changed.");
        Warning::new("inputs-carried", message)
    })
}

/// A pack may hold two models: one of its history, and one of its option quotes. Other jobs take the one that is named.
pub fn keep_one_model(loaded: &mut Loaded, flags: &Settings) -> Result<()> {
    let is_pack = loaded.own.as_mut().is_some_and(|(source, named)| rebuild::is_pack(source, named));
    if !is_pack || loaded.tables.option_quotes.is_none() {
        return Ok(());
    }
    if plan::model(&loaded.settings)?.can(Ability::ExactCurve) {
        (loaded.reading, loaded.panel) = (None, None);
        let of_history = [Group::Reading, Group::TimeStep, Group::Market];
        loaded.settings =
            loaded.settings.filtered(|setting| flags.decides(setting.key) || !of_history.contains(&setting.group));
    } else if !flags.decides(Key::OptionQuotes) {
        loaded.tables.option_quotes = None;
        loaded.settings = loaded.settings.filtered(|setting| setting.key != Key::OptionQuotes);
    }
    Ok(())
}

/// Does `job`. A refusal that names a flag which the user never typed then says where it came from.
pub fn explaining<T>(loaded: Loaded, flags: &Settings, job: impl FnOnce(Loaded) -> Result<T>) -> Result<T> {
    let (place, saved) = (loaded.place.clone(), loaded.settings.filtered(|setting| !flags.decides(setting.key)));
    job(loaded).map_err(|error| {
        let message = error.to_string();
        let is_named =
            |name: &str| message.split([' ', ':', '.', ',']).any(|word| word.strip_prefix("--") == Some(name));
        let is_chosen = |key: Key| saved.get(key) != Settings::default().get(key);
        let blamed = (TABLE.iter().filter(|setting| setting.group != Group::Reading))
            .find(|setting| is_chosen(setting.key) && is_named(setting.name));
        match blamed.zip(place).filter(|_| error.kind() == ErrorKind::Usage) {
            Some((setting, place)) => {
                let (name, cell) = (setting.name, setting.defined_name());
                Error::usage(format!(
                    "{message} That setting comes from {cell} in {place}, and --{name} default clears it."
                ))
            }
            None => error,
        }
    })
}
