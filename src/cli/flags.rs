//! Flags that several commands share. Those for settings come from the table of settings.

use crate::error::Result;
use crate::models;
use crate::output::Destination;
use crate::request::{DefaultValue, Group, Kind, Setting, Settings, TABLE};
use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, ValueHint, value_parser};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

pub fn of_settings(groups: &[Group]) -> impl Iterator<Item = Arg> {
    TABLE
        .iter()
        .filter(|setting| groups.contains(&setting.group))
        .map(flag)
}

/// The flags that say how a curve's file is read, without those that name further files.
pub fn describing_a_curve() -> Vec<Arg> {
    let describes = |setting: &&Setting| setting.is_for_reading_quotes();
    TABLE.iter().filter(describes).map(flag).collect()
}

/// The flags of a pack that make further curves.
pub fn making_curves() -> Vec<Arg> {
    Setting::making_curves()
        .map(|setting| flag(setting).requires("output"))
        .into()
}

pub fn flag(setting: &Setting) -> Arg {
    let arg = Arg::new(setting.name)
        .long(setting.name)
        .help_heading(setting.group.title());
    let arg = if setting.is_repeatable() {
        arg.action(ArgAction::Append)
    } else {
        arg
    };
    let value_name = match setting.kind {
        // `--fill-forward=no` overrides a workbook that says yes.
        Kind::Switch => {
            return arg
                .help(setting.help)
                .num_args(0..=1)
                .require_equals(true)
                .default_missing_value("yes")
                .value_name("yes|no");
        }
        Kind::Text | Kind::Names => "NAME".to_owned(),
        Kind::File => "FILE".to_owned(),
        Kind::NumberOrFile => "NUMBER|FILE".to_owned(),
        Kind::Currency => "CODE".to_owned(),
        Kind::Currencies => "CODE,...".to_owned(),
        Kind::ExchangeRates => "CODE=RATE,...".to_owned(),
        Kind::Choice(choices) => choices.join("|"),
        Kind::Model => "MODEL".to_owned(),
        Kind::Date => "DATE".to_owned(),
        Kind::Rate => "RATE".to_owned(),
        Kind::Adjustment => "RATE|published".to_owned(),
        Kind::Number => "NUMBER".to_owned(),
        Kind::Years => "YEARS".to_owned(),
        Kind::Step => "YEARS|actual".to_owned(),
        Kind::Count { .. } => "N".to_owned(),
        Kind::YearsList => "YEARS,...".to_owned(),
        Kind::Parameters => "NAME=VALUE,...".to_owned(),
    };
    let (DefaultValue::Value(default) | DefaultValue::Derived(default)) = setting.fallback;
    let choices = if setting.kind == Kind::Model {
        format!(": {}", models::names().join(", "))
    } else {
        String::new()
    };
    let numeric = matches!(
        setting.kind,
        Kind::Rate
            | Kind::Adjustment
            | Kind::Number
            | Kind::NumberOrFile
            | Kind::Years
            | Kind::Step
            | Kind::Count { .. }
            | Kind::YearsList
    );
    let arg = match setting.kind {
        Kind::Choice(choices) => arg.value_parser(Suggested(choices.to_vec())),
        Kind::Model => {
            arg.value_parser(Suggested([models::names(), vec!["all", "every"]].concat()))
        }
        Kind::File | Kind::NumberOrFile => arg.value_hint(ValueHint::FilePath),
        _ => arg.value_hint(ValueHint::Other),
    };
    arg.value_name(value_name)
        .hide_possible_values(true)
        .allow_hyphen_values(numeric)
        .help(format!("{}{choices} [default: {default}]", setting.help))
}

/// Offers its values to the shell's completion. It takes any text, as the settings check it and
/// know its other spellings.
#[derive(Clone)]
struct Suggested(Vec<&'static str>);

impl TypedValueParser for Suggested {
    type Value = String;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&Arg>,
        value: &OsStr,
    ) -> std::result::Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(PossibleValue::new)))
    }
}

pub fn settings(matches: &ArgMatches) -> Result<Settings> {
    let mut settings = Settings::default();
    for setting in TABLE {
        for text in matches
            .try_get_many::<String>(setting.name)
            .ok()
            .flatten()
            .into_iter()
            .flatten()
        {
            settings.add(setting.name, text)?;
        }
    }
    Ok(settings)
}

pub fn file(id: &'static str, help: &'static str) -> Arg {
    Arg::new(id).value_parser(value_parser!(PathBuf)).help(help)
}

pub fn input(required: bool) -> Arg {
    file(
        "INPUT",
        "A workbook or delimited text with dated rates, or - for standard input",
    )
    .required(required)
}

fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name)
        .long(name)
        .action(ArgAction::SetTrue)
        .help(help)
}

pub fn json() -> Arg {
    switch("json", "Print one JSON object instead of a summary").global(true)
}

pub fn force() -> Arg {
    switch(
        "force",
        "Replace the output even if it may hold someone's work",
    )
}

/// `-o`, `--force` and `--open`, for a command that always writes a file.
pub fn output(help: &'static str) -> Vec<Arg> {
    let path = file("output", help)
        .short('o')
        .long("output")
        .value_name("FILE");
    vec![
        path,
        force(),
        switch("open", "Open the output in your spreadsheet program"),
    ]
}

/// The same flags, for a command that writes nothing without `-o`.
pub fn optional_output(help: &'static str) -> Vec<Arg> {
    let complete = |arg: Arg| {
        if arg.get_id() == "open" {
            arg.requires("output")
        } else {
            arg
        }
    };
    output(help).into_iter().map(complete).collect()
}

pub fn required_output() -> Vec<Arg> {
    let complete = |arg: Arg| {
        if arg.get_id() == "output" {
            arg.required(true)
        } else {
            arg
        }
    };
    output("The workbook to write")
        .into_iter()
        .map(complete)
        .collect()
}

pub fn wants_opening(matches: &ArgMatches) -> bool {
    matches!(matches.try_get_one::<bool>("open"), Ok(Some(true)))
}

pub fn path<'a>(matches: &'a ArgMatches, id: &str) -> Option<&'a Path> {
    matches.get_one::<PathBuf>(id).map(PathBuf::as_path)
}

/// A path that clap has already required.
pub fn required_path<'a>(matches: &'a ArgMatches, id: &str) -> &'a Path {
    path(matches, id).unwrap_or(Path::new(""))
}

pub fn destination(matches: &ArgMatches) -> Option<Destination> {
    path(matches, "output").map(|path| Destination::new(path).force(matches.get_flag("force")))
}

/// The output given, or else `INPUT-suffix.xlsx` in the current folder.
pub fn destination_or(matches: &ArgMatches, input: Option<&Path>, suffix: &str) -> Destination {
    destination(matches).unwrap_or_else(|| {
        let mut name = input
            .filter(|input| *input != Path::new("-"))
            .and_then(Path::file_stem)
            .unwrap_or_default()
            .to_owned();
        name.push(format!(
            "{}{suffix}.xlsx",
            if name.is_empty() { "" } else { "-" }
        ));
        Destination::new(name).force(matches.get_flag("force"))
    })
}

pub fn required_destination(matches: &ArgMatches) -> Destination {
    destination_or(matches, None, "ratebook")
}

pub fn text(name: &'static str, value_name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value_name).help(help)
}

/// The values of a flag that may be repeated.
pub fn texts<'a>(matches: &'a ArgMatches, name: &str) -> Vec<&'a str> {
    matches
        .get_many::<String>(name)
        .into_iter()
        .flatten()
        .map(String::as_str)
        .collect()
}

/// The workbook, the output, `--set` and the seed of RAND.
pub fn for_editing() -> Vec<Arg> {
    let seed = flag(Setting::seed()).help("The seed of RAND [default: 1]");
    [
        vec![
            file("BOOK", "An xlsx or xlsm workbook").required(true),
            assignments(),
            seed,
        ],
        required_output(),
    ]
    .concat()
}

pub fn assignments() -> Arg {
    text(
        "set",
        "CELL=VALUE",
        "Type a value into a defined name or Sheet!A1; may be repeated",
    )
    .action(ArgAction::Append)
}

pub fn owned_texts(matches: &ArgMatches, name: &str) -> Vec<String> {
    texts(matches, name)
        .into_iter()
        .map(str::to_owned)
        .collect()
}
