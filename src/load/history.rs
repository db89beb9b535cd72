//! Gathering a job's data and settings from its input file and its flags.

use super::inherited as carried;
use crate::compute::compare;
use crate::compute::compare::Readings;
use crate::compute::plan;
use crate::error::{Error, Result, Warning};
use crate::input::{
    DefinedNames, Edition, EmbeddedTables, Origin, PanelReading, Place, Reading, Source, Survey,
    TableKind, Tables, read_pairs,
};
use crate::models::Ability;
use crate::report;
use crate::report::names;
use crate::request::{Group, Key, Kind, Settings, TABLE};
use crate::words::{folded, quoted};
use std::path::Path;

#[derive(Default)]
pub struct Inputs {
    pub reading: Option<Reading>,
    pub several: Readings,
    pub panel: Option<PanelReading>,
    pub tables: Tables,
    /// The flags over the workbook's own settings, with the record of the reading.
    pub settings: Settings,
    /// Names the input in messages.
    pub place: Option<Place>,
    /// The input, when it is a workbook of ours.
    pub own: Option<(Source, DefinedNames)>,
    /// Of what comes from that workbook.
    pub warnings: Vec<Warning>,
}

/// For any job but a pack.
pub fn load(input: Option<&Path>, flags: &Settings) -> Result<Inputs> {
    let mut loaded = history(input, flags)?;
    carried::keep_one_model(&mut loaded, flags)?;
    loaded.with_tables(flags)
}

pub fn for_a_pack(input: Option<&Path>, flags: &Settings) -> Result<Inputs> {
    history(input, flags)?.with_tables(flags)
}

/// Without the tables that the settings name.
fn history(input: Option<&Path>, flags: &Settings) -> Result<Inputs> {
    let Some(path) = input else {
        return Ok(Inputs {
            settings: flags.clone(),
            ..Inputs::default()
        });
    };
    from_source(Source::open(path)?, flags)
}

pub fn from_source(mut source: Source, flags: &Settings) -> Result<Inputs> {
    let survey = survey(&mut source, flags)?;
    from_survey(source, survey, flags)
}

impl Inputs {
    /// In a workbook of ours, the name of a file stands for the table that was read from it, until a flag or a new
    /// name on Settings replaces it.
    pub fn with_tables(mut self, flags: &Settings) -> Result<Self> {
        let (mut shelved, has_history) =
            (Vec::new(), self.reading.is_some() || self.panel.is_some());
        let mut is_curve_name_old = false;
        self.settings = self.settings.merged();
        if let Some((source, named)) = &mut self.own {
            let then = named
                .settings(source, names::RUN_SETTING)
                .unwrap_or_default();
            let is_unchanged = |key: &Key| {
                flags.given(*key).is_none()
                    && then.given(*key).is_some()
                    && then.given(*key) == self.settings.given(*key)
            };
            shelved = TABLE
                .iter()
                .filter(|setting| setting.kind == Kind::File)
                .map(|setting| setting.key)
                .filter(is_unchanged)
                .collect();
            let mut outdated = Vec::new();
            if !shelved.contains(&Key::Curve) && self.settings.given(Key::Curve).is_some() {
                // Last quarter's date must not pass for the new curve's, nor a panel's convention.
                outdated.push(Key::ValuationDate);
                if then.given(Key::Curve).is_none() {
                    outdated.extend([Key::Quotes, Key::Compounding, Key::CouponFrequency]);
                }
            }
            if let Some([old, new]) = other_model(&then, &self.settings) {
                outdated.push(Key::Start);
                let matters =
                    |key: &Key| is_unchanged(key) && self.settings.number(*key) != Some(0.0);
                if let Some(name) = [Key::Params, Key::RiskPrice]
                    .into_iter()
                    .find(matters)
                    .map(|key| key.setting().name)
                {
                    return Err(Error::usage(format!(
                        "{}: its setting {name} was for {old}, and would mean something else under {new}. Give --{name} again, or clear it with --{name} default.",
                        source.place
                    )));
                }
            }
            self.warnings.extend(carried::beside_a_new_curve(
                &source.file_name,
                &then,
                &self.settings,
                is_unchanged,
            ));
            outdated.retain(is_unchanged);
            is_curve_name_old = then.given(Key::CurveName) == self.settings.given(Key::CurveName);
            self.settings = self
                .settings
                .filtered(|setting| !outdated.contains(&setting.key));
        }
        let mut read = |mut settings: Settings| {
            let shelf = self.own.as_mut().map(|(source, named)| EmbeddedTables {
                source,
                named,
                edition: Edition::Editable,
            });
            Tables::read(&mut settings, shelf, &shelved, has_history)
                .map(|tables| (tables, settings))
        };
        // The name that chose the old file's curve need not suit a new file with only one.
        (self.tables, self.settings) = read(self.settings.clone()).or_else(|error| match error
            .code()
        {
            "no-such-series" if is_curve_name_old && flags.given(Key::CurveName).is_none() => read(
                self.settings
                    .filtered(|setting| setting.key != Key::CurveName),
            )
            .map_err(|_| error),
            _ => Err(error),
        })?;
        let held = self
            .tables
            .origin(TableKind::Curve)
            .and_then(|origin| origin.get(Origin::SERIES))
            .map(folded);
        let other = self
            .settings
            .text(Key::CurveName)
            .filter(|name| !is_curve_name_old && held != Some(folded(name)));
        if let Some(name) = other.filter(|_| shelved.contains(&Key::Curve)) {
            return Err(Error::usage(format!(
                "--curve-name: the workbook holds one curve only. For {}, give its file with --curve too.",
                quoted(&name)
            )));
        }
        Ok(self)
    }
}

/// The titles of the earlier run's model and of this one's, where they differ.
fn other_model(then: &Settings, now: &Settings) -> Option<[&'static str; 2]> {
    let [old, new] =
        [then, now].map(|settings| plan::model(settings).ok().map(|model| model.title()));
    Some([old?, new?]).filter(|[old, new]| old != new)
}

/// The inputs of a workbook's own run, from its record.
pub fn from_record(source: &mut Source, named: &DefinedNames) -> Result<Inputs> {
    source.restore_exact_digits(report::CHECKS_SHEET)?;
    let (mut settings, reading, place) = (
        named.settings(source, names::RUN_SETTING)?,
        recorded(source, named)?,
        source.place.clone(),
    );
    let files: Vec<Key> = TABLE
        .iter()
        .filter(|setting| setting.kind == Kind::File)
        .map(|setting| setting.key)
        .collect();
    let mut shelf = EmbeddedTables {
        source,
        named,
        edition: Edition::Recorded,
    };
    let (panel, tables) = (
        shelf.panel()?,
        Tables::read(&mut settings, Some(shelf), &files, true)?,
    );
    Ok(Inputs {
        reading,
        panel,
        tables,
        settings,
        place: Some(place),
        ..Inputs::default()
    })
}

/// The names of a workbook that has a place for its data, unless the flags point elsewhere in it.
fn named_data(source: &Source, flags: &Settings) -> Option<DefinedNames> {
    let named = DefinedNames::of(source)
        .filter(|named| named.has(names::DATES) && named.has(names::RATES))?;
    let on_its_sheet = |sheet: String| {
        named
            .reference(names::DATES)
            .is_some_and(|place| folded(&place.sheet) == folded(&sheet))
    };
    // Our own workbook holds one series, so the flags that first chose it need not be taken off.
    (is_own(&named)
        && flags
            .text(Key::Sheet)
            .is_none_or(|sheet| !source.sheet_names().contains(&sheet) || on_its_sheet(sheet))
        || flags.given(Key::Series).is_none() && flags.text(Key::Sheet).is_none_or(on_its_sheet))
    .then_some(named)
}

pub fn is_own(named: &DefinedNames) -> bool {
    named.has(names::CHECKS) && named.has(&format!("{}model", names::RUN_SETTING))
}

/// `None` for a workbook whose place for data is empty.
pub fn survey(source: &mut Source, flags: &Settings) -> Result<Option<Survey>> {
    if let Some(named) = DefinedNames::of(source) {
        check_format(source, &named)?;
        if is_own(&named) && !named.has(names::DATES) {
            return Ok(None);
        }
    }
    match named_data(source, flags) {
        Some(named) => named.survey(source, names::DATES, names::RATES, Edition::Editable),
        None => {
            let own = DefinedNames::of(source)
                .map(|named| named.settings(source, names::SETTING))
                .transpose()?
                .unwrap_or_default();
            Survey::of(source, &flags.over(&own)).map(Some)
        }
    }
}

pub fn check_format(source: &mut Source, named: &DefinedNames) -> Result<()> {
    match named
        .text(source, names::FORMAT)?
        .and_then(|text| text.parse::<f64>().ok())
    {
        Some(format) if format > f64::from(report::FORMAT) => {
            let problem = format!(
                "the workbook has format {format}, and this ratebook reads formats up to {}. Install a newer ratebook.",
                report::FORMAT
            );
            Err(source.place.refuse("newer-format", problem))
        }
        _ => Ok(()),
    }
}

pub fn from_survey(mut source: Source, survey: Option<Survey>, flags: &Settings) -> Result<Inputs> {
    let (named, by_name) = (
        DefinedNames::of(&source),
        named_data(&source, flags).is_some(),
    );
    let own = named.as_ref().is_some_and(is_own);
    let saved = named
        .as_ref()
        .map(|named| named.settings(&mut source, names::SETTING))
        .transpose()?
        .unwrap_or_default();
    let mut settings =
        flags.over(&saved.filtered(|setting| !own || setting.group != Group::Reading));
    if by_name {
        settings = settings.filtered(|setting| ![Key::Sheet, Key::Series].contains(&setting.key));
    }
    let panel = panel(&mut source, named.as_ref(), survey.as_ref(), &settings)?;
    if let Some(panel) = panel {
        let (settings, place) = (panel.used.over(&settings), Some(source.place.clone()));
        let own = named.filter(|_| own).map(|named| (source, named));
        return Ok(Inputs {
            panel: Some(panel),
            settings,
            place,
            own,
            ..Inputs::default()
        });
    }
    let mut several = survey
        .as_ref()
        .map(|survey| compare::read(survey, &source, &settings))
        .transpose()?
        .unwrap_or_default();
    // The first series that can be read leads the run.
    several.sort_by_key(|(_, reading)| reading.is_err());
    let leader = several.first().map(|(_, reading)| reading.clone());
    let mut reading = leader
        .or_else(|| survey.map(|survey| survey.read(&source, &settings)))
        .transpose()?;
    if let (Some(reading), Some(named), true) = (&mut reading, &named, own && by_name) {
        continue_record(reading, &mut source, named, flags)?;
    }
    if let Some(reading) = &reading {
        settings = reading.used.over(&settings);
    }
    let place = Some(source.place.clone());
    let own = named.filter(|_| own).map(|named| (source, named));
    Ok(Inputs {
        reading,
        several,
        settings,
        place,
        own,
        ..Inputs::default()
    })
}

/// The yields of several tenors: those in a workbook of ours, or a file's when the model is fitted to such.
fn panel(
    source: &mut Source,
    named: Option<&DefinedNames>,
    survey: Option<&Survey>,
    settings: &Settings,
) -> Result<Option<PanelReading>> {
    let Some(survey) = survey else {
        return named.map_or(Ok(None), |named| own_panel(source, named, settings));
    };
    let model = plan::model(settings)?;
    let problem = format!(
        "{} is fitted to the yields of several tenors. Give a column for each, headed like 3M or 10Y, or take vasicek for one series.",
        model.title()
    );
    let read = || {
        survey
            .panel(source, settings)?
            .ok_or_else(|| source.place.refuse("no-tenors", problem))
    };
    model.can(Ability::Panel).then(read).transpose()
}

/// Its yields are used as they stand, so only the flags that first chose them may be given again.
fn own_panel(
    source: &mut Source,
    named: &DefinedNames,
    flags: &Settings,
) -> Result<Option<PanelReading>> {
    let Some(panel) = (EmbeddedTables {
        source,
        named,
        edition: Edition::Editable,
    })
    .panel()?
    else {
        return Ok(None);
    };
    let used = named
        .settings(source, names::RUN_SETTING)
        .unwrap_or_default()
        .filtered(|setting| setting.group == Group::Reading);
    let selecting = [Key::Series, Key::From, Key::To, Key::Resample, Key::Day];
    match selecting.into_iter().find(|key| {
        flags
            .given(*key)
            .is_some_and(|value| used.given(*key) != Some(value))
    }) {
        Some(key) => Err(Error::usage(format!(
            "--{}: the yields in {} are used as they stand. Delete rows of its table, or run on the original file.",
            key.setting().name,
            source.file_name
        ))),
        None => Ok(Some(PanelReading { used, ..panel })),
    }
}

/// The series of the earlier run, as its record holds it.
pub fn recorded(source: &mut Source, named: &DefinedNames) -> Result<Option<Reading>> {
    let Some(survey) = named.survey(
        source,
        names::RUN_DATES,
        names::RUN_RATES,
        Edition::Recorded,
    )?
    else {
        return Ok(None);
    };
    let mut as_decimals = Settings::default();
    as_decimals.put_text(Key::Unit, "decimal");
    let reading = survey.read(source, &as_decimals)?;
    let used = named
        .settings(source, names::RUN_SETTING)?
        .filtered(|setting| setting.group == Group::Reading);
    Ok(Some(Reading {
        origin: Origin {
            lines: read_pairs(named, source, names::RUN_ORIGIN)?,
        },
        used,
        ..reading
    }))
}

/// A re-run keeps the story of where the data first came from, and adds what has happened to it since.
fn continue_record(
    reading: &mut Reading,
    source: &mut Source,
    named: &DefinedNames,
    flags: &Settings,
) -> Result<()> {
    // A damaged record loses the story, but the Data sheet is still good.
    let Ok(Some(earlier)) = recorded(source, named) else {
        return Ok(());
    };
    if let Some(wanted) = flags.text(Key::Series).filter(|wanted| {
        earlier
            .used
            .text(Key::Series)
            .is_some_and(|name| folded(&name) != folded(wanted) && wanted != "all")
    }) {
        let problem = format!(
            "this workbook holds one series, and it is not \"{wanted}\". Leave out --series, or run on the original file."
        );
        return Err(source.place.refuse("no-such-series", problem));
    }
    let is_news = |(label, _): &(String, String)| {
        ![
            Origin::FILE,
            Origin::SHEET,
            Origin::SERIES,
            Origin::UNIT,
            Origin::DATES,
        ]
        .contains(&label.as_str())
    };
    let news: Vec<_> = reading
        .origin
        .lines
        .drain(..)
        .filter(|line| is_news(line) && !earlier.origin.lines.contains(line))
        .collect();
    reading.origin = earlier.origin;
    let close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-14 * a.abs();
    let same = reading.series.dates() == earlier.series.dates()
        && reading
            .series
            .rates()
            .iter()
            .zip(earlier.series.rates())
            .all(close);
    if !same && !news.iter().any(|(label, _)| label == Origin::SELECTION) {
        let (before, now) = (earlier.series.count(), reading.series.count());
        reading.origin.add(
            Origin::EDITED,
            format!(
                "The Data sheet of {} was changed by hand. It had {before} rows, and then {now}.",
                source.file_name
            ),
        );
    }
    reading.origin.lines.extend(news);
    let selection = flags.filtered(|setting| {
        setting.group == Group::Reading
            && ![Key::Sheet, Key::Series, Key::Unit].contains(&setting.key)
    });
    reading.used = selection.over(&earlier.used);
    Ok(())
}
