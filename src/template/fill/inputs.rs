//! Where the data and the settings of a fill come from: the flags, the template, or the input.

use crate::audit::edits;
use crate::error::{Result, Warning};
use crate::input::{DefinedNames, Edition, EmbeddedTables, Source, TableKind};
use crate::load::history as load;
use crate::load::history::Inputs;
use crate::load::inherited as carried;
use crate::report::names;
use crate::request::{Group, Key, Setting, Settings, TABLE};
use crate::words::listed;
use std::path::Path;

/// A workbook of ours that holds a curve brings all of these, as a template's may be left from its last filling.
const WITH_THE_CURVE: [Group; 3] = [Group::Quotes, Group::Rules, Group::Pack];

/// Also the settings that beat the template's, which it must then show.
pub fn gather(
    mut template: Source,
    input: Option<&Path>,
    flags: &Settings,
    saved: &Settings,
    is_pack: bool,
) -> Result<(Inputs, Settings)> {
    let Some(input) = input else {
        let has_place_for_data = DefinedNames::of(&template)
            .is_some_and(|named| named.has(names::DATES) && named.has(names::RATES));
        let survey = if has_place_for_data {
            load::survey(&mut template, flags)?
        } else {
            None
        };
        return Ok((
            load::from_survey(template, survey, flags)?.with_tables(flags)?,
            flags.clone(),
        ));
    };
    let (mut source, own) = (
        Source::open(input)?,
        DefinedNames::of(&template).filter(load::is_own),
    );
    let named = DefinedNames::of(&source).filter(load::is_own);
    let theirs = named
        .map(|named| named.settings(&mut source, names::SETTING))
        .transpose()?;
    let brings_curve = theirs
        .as_ref()
        .is_some_and(|theirs| theirs.given(Key::Curve).is_some());
    let is_brought = |setting: &Setting| brings_curve && WITH_THE_CURVE.contains(&setting.group);
    // The template's unit is its own, not the input's. In our workbook, the reading settings are only a record.
    let fixed = saved.filtered(|setting| {
        setting.key != Key::Unit
            && !(own.is_some() && setting.group == Group::Reading)
            && !is_brought(setting)
    });

    let decided = flags.over(&fixed);
    let mut loaded = load::from_source(source, &decided)?;
    if let Some(((source, named), theirs)) = loaded.own.as_mut().zip(theirs) {
        let kept =
            "The template's settings replace the input workbook's, so its figures may differ";
        let replaced =
            "The input workbook's curve comes with its own settings, which replace the template's";
        let found = [
            disagreement(kept, &fixed, &theirs, flags),
            disagreement(replaced, &saved.filtered(is_brought), &theirs, flags),
            edits::used(source, named)?,
            edits::unused(source, named)?,
        ];
        loaded.warnings.extend(found.into_iter().flatten());
    }
    if !is_pack {
        carried::keep_one_model(&mut loaded, &decided)?;
    }
    let loaded = match own {
        Some(named) if brings_curve => {
            let mut loaded = loaded.with_tables(flags)?;
            let mut shelf = EmbeddedTables {
                source: &mut template,
                named: &named,
                edition: Edition::Editable,
            };
            loaded.tables.instruments = shelf
                .instruments(TableKind::Instruments)?
                .or(loaded.tables.instruments);
            loaded
        }
        Some(named) => Inputs {
            own: Some((template, named)),
            ..loaded
        }
        .with_tables(flags)?,
        None => loaded.with_tables(flags)?,
    };

    let mut shown = flags.clone();
    for setting in TABLE
        .iter()
        .filter(|setting| is_brought(setting) && !flags.decides(setting.key))
    {
        match loaded.settings.given(setting.key) {
            Some(value) => shown.put(setting.key, value.clone()),
            None => shown.clear(setting.key),
        }
    }
    Ok((loaded, shown))
}

/// Lists the `template`'s settings that the input workbook has otherwise.
fn disagreement(
    outcome: &str,
    template: &Settings,
    theirs: &Settings,
    flags: &Settings,
) -> Option<Warning> {
    let open = TABLE
        .iter()
        .filter(|setting| setting.group != Group::Reading && !flags.decides(setting.key));
    let differing: Vec<String> = open
        .filter_map(|setting| {
            let other = theirs.get(setting.key);
            let value = template
                .given(setting.key)
                .filter(|value| other.as_ref() != Some(value))?;
            let other = other.map_or("none".to_owned(), |other| other.to_string());
            Some(format!(
                "{} ({value} in the template, {other} in the input)",
                setting.name
            ))
        })
        .collect();
    (!differing.is_empty()).then(|| {
        Warning::new(
            "setting-overridden",
            format!("{outcome}: {}.", listed(differing, 8)),
        )
    })
}
