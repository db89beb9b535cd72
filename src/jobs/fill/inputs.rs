//! Where the data and the settings of a fill come from: the flags, the template, or the input.

use crate::error::{Result, Warning};
use crate::input::{Named, Source};
use crate::jobs::edits;
use crate::jobs::load::{self, Loaded};
use crate::report::names;
use crate::settings::{Group, Key, Setting, Settings, TABLE};
use crate::words::listed;
use std::path::Path;

/// A workbook of ours that holds a curve brings all of these, as a template's may be left from its last filling.
const WITH_THE_CURVE: [Group; 3] = [Group::Quotes, Group::Rules, Group::Pack];

/// Also the settings that beat the template's, which it must then show. `own` says that it is a workbook of ours.
pub fn gather(
    mut template: Source,
    input: Option<&Path>,
    flags: &Settings,
    saved: &Settings,
    own: bool,
) -> Result<(Loaded, Settings)> {
    let Some(input) = input else {
        let has_place_for_data =
            Named::of(&template).is_some_and(|named| named.has(names::DATES) && named.has(names::RATES));
        let survey = if has_place_for_data { load::survey(&mut template, flags)? } else { None };
        return Ok((load::from_survey(template, survey, flags)?.with_tables(flags)?, flags.clone()));
    };
    let mut source = Source::open(input)?;
    let named = Named::of(&source).filter(load::is_own);
    let theirs = named.map(|named| named.settings(&mut source, names::SETTING)).transpose()?;
    let brings_curve = theirs.as_ref().is_some_and(|theirs| theirs.given(Key::Curve).is_some());
    let is_brought = |setting: &Setting| brings_curve && WITH_THE_CURVE.contains(&setting.group);
    // The template's unit is its own, not the input's. In our workbook, the reading settings are only a record.
    let fixed = saved.filtered(|setting| {
        setting.key != Key::Unit && !(own && setting.group == Group::Reading) && !is_brought(setting)
    });

    let mut loaded = load::from_source(source, &flags.over(&fixed))?;
    loaded.warnings.extend(theirs.and_then(|theirs| overruled(&fixed, &theirs, flags)));
    if let Some((source, named)) = &mut loaded.own {
        loaded.warnings.extend([edits::used(source, named)?, edits::unused(source, named)?].into_iter().flatten());
    }
    let shelf = Named::of(&template).filter(|_| own && !brings_curve).map(|named| (template, named));
    let loaded = Loaded { own: shelf.or(loaded.own), ..loaded }.with_tables(flags)?;

    let mut shown = flags.clone();
    let is_replaced = |setting: &&Setting| is_brought(setting) && saved.given(setting.key).is_some();
    for key in TABLE.iter().filter(is_replaced).map(|setting| setting.key).filter(|key| !flags.decides(*key)) {
        match loaded.settings.given(key) {
            Some(value) => shown.put(key, value.clone()),
            None => shown.clear(key),
        }
    }
    Ok((loaded, shown))
}

/// The reader of a report expects the figures of the workbook that it was filled from.
fn overruled(fixed: &Settings, theirs: &Settings, flags: &Settings) -> Option<Warning> {
    let open = TABLE.iter().filter(|setting| setting.group != Group::Reading && !flags.decides(setting.key));
    let differing: Vec<String> = open
        .filter_map(|setting| {
            let value = fixed.given(setting.key).filter(|value| theirs.get(setting.key).as_ref() != Some(value))?;
            Some(format!("{} ({value})", setting.name))
        })
        .collect();
    (!differing.is_empty()).then(|| {
        let differing = listed(differing, 8);
        let message = format!(
            "These settings of the template replace the input workbook's, so its figures may differ: {differing}."
        );
        Warning::new("setting-overridden", message)
    })
}
