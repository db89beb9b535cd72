//! What a job takes over from one of our workbooks, and telling the user of it.

use super::history::Inputs;
use crate::audit::rebuild;
use crate::compute::plan;
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::models::Ability;
use crate::report::names;
use crate::request::{Group, Key, Setting, Settings, TABLE};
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
    let has_moved = !is_unchanged(&Key::Curve)
        || then.given(Key::ValuationDate) != now.given(Key::ValuationDate);
    // A published adjustment comes with the new curve.
    let is_fixed = |key: &Key| *key != Key::Va || now.number(Key::Va).is_some_and(|va| va != 0.0);
    let kept: Vec<String> = (DATED.into_iter().filter(&is_unchanged).filter(is_fixed))
        .filter_map(|key| Some(format!("{} ({})", key.setting().name, now.given(key)?)))
        .collect();
    (has_moved && !kept.is_empty()).then(|| {
        let kept = listed(kept, DATED.len());
        let message = format!("The curve or its date was given anew, but these are still those of {file}: {kept}. Give new ones if they have changed.");
        Warning::new("inputs-carried", message)
    })
}

/// A pack may hold two models: one of its history, and one of its option quotes. Other jobs take the one that is
/// named, and set the other's inputs aside. This comes before the tables are read.
pub fn keep_one_model(loaded: &mut Inputs, flags: &Settings) -> Result<()> {
    let Some((source, named)) = &mut loaded.own else {
        return Ok(());
    };
    if !rebuild::is_pack(source, named) || loaded.settings.given(Key::OptionQuotes).is_none() {
        return Ok(());
    }
    let is_exact =
        |settings: &Settings| plan::model(settings).map(|model| model.can(Ability::ExactCurve));
    let wants_exact = is_exact(&loaded.settings)?;
    let is_stand_in = wants_exact != is_exact(&named.settings(source, names::SETTING)?)?;
    let is_others = |setting: &Setting| match setting.key {
        Key::Params | Key::Start | Key::Measure => is_stand_in,
        Key::OptionQuotes => !wants_exact,
        _ => {
            wants_exact && [Group::Reading, Group::TimeStep, Group::Market].contains(&setting.group)
        }
    };
    loaded.settings = loaded
        .settings
        .filtered(|setting| flags.decides(setting.key) || !is_others(setting));
    if wants_exact {
        (loaded.reading, loaded.panel) = (None, None);
    }
    Ok(())
}

/// Does `job`. A refusal that names a flag which the user never typed then says where it came from.
pub fn explaining<T>(
    loaded: Inputs,
    flags: &Settings,
    job: impl FnOnce(Inputs) -> Result<T>,
) -> Result<T> {
    let (place, saved) = (
        loaded.place.clone(),
        loaded
            .settings
            .filtered(|setting| !flags.decides(setting.key)),
    );
    job(loaded).map_err(|error| {
        let message = error.to_string();
        let is_named =
            |name: &str| message.split([' ', ':', '.', ',']).any(|word| word.strip_prefix("--") == Some(name));
        let blamed = (TABLE.iter().filter(|setting| setting.group != Group::Reading))
            .find(|setting| !saved.is_default(setting.key) && is_named(setting.name));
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
