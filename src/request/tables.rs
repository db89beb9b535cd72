//! The settings for reading tables, and the options that follow a table's file name.

use super::settings::Settings;
use super::table::{Key, TABLE};
use super::value::currency;
use crate::error::{Error, Result};
use crate::input::{
    ColumnChoice, Sign, TableFile, TableOptions, TableSource, TableSources, Timing, file_name,
};
use crate::regulation::Side;
use crate::words::quoted;
use std::path::{Path, PathBuf};

/// These may also be given for one table, as in `flows.xlsx#sheet=Life,side=assets`.
const FOR_ONE_TABLE: [Key; 11] = [
    Key::ValuationDate,
    Key::Sheet,
    Key::Unit,
    Key::DateOrder,
    Key::CurveName,
    Key::Quotes,
    Key::Compounding,
    Key::CouponFrequency,
    Key::Side,
    Key::Timing,
    Key::Sign,
];

/// Splits `FILE#OPTIONS`. The name of a file that exists is never split, whatever it holds.
pub fn split_options(argument: &Path) -> (&Path, &str) {
    let Some(text) = argument.to_str().filter(|_| !argument.exists()) else {
        return (argument, "");
    };
    let mut splits = text
        .match_indices('#')
        .map(|(at, _)| (Path::new(&text[..at]), &text[at + 1..]))
        .filter(|(_, options)| options.contains('='));

    // A file that is missing is still reported under its own name.
    let existing = splits.clone().rfind(|(path, _)| path.exists());
    existing.or(splits.next()).unwrap_or((argument, ""))
}

/// Splits `USD=FILE` or `SEGMENT=FILE`. The name of a file that exists is never split.
pub(super) fn split_label(key: Key, argument: &str) -> (Option<String>, &Path) {
    let whole = Path::new(argument);
    let split = argument
        .split_once('=')
        .filter(|(label, _)| !label.contains('#'));
    let Some((label, rest)) = split.filter(|_| !split_options(whole).0.exists()) else {
        return (None, whole);
    };
    let label = match key {
        Key::LockedIn => Some(label.trim().to_owned()),
        Key::Curve | Key::Cashflows | Key::Holdings | Key::LiabilityModel => currency(label).ok(),
        _ => None,
    };
    match label {
        Some(label) => (Some(label), Path::new(rest)),
        None => (None, whole),
    }
}

/// The record keeps a file's label and its name, but not its folder or its options.
pub(super) fn recorded_name(key: Key, argument: &str) -> String {
    if argument.is_empty() {
        return String::new();
    }
    let (label, path) = split_label(key, argument);
    let label = label.map(|label| label + "=").unwrap_or_default();
    label + &file_name(split_options(path).0)
}

/// The pairs of `a=1,b=2`. A piece without `=` belongs to the value before it, as the name of a
/// sheet or a column may hold a comma.
fn pairs(text: &str) -> Option<Vec<(String, String)>> {
    let mut pairs: Vec<(String, String)> = Vec::new();
    for piece in text.split(',').filter(|_| !text.is_empty()) {
        match piece.split_once('=') {
            Some((name, value)) => {
                pairs.push((
                    name.trim().to_lowercase().replace('_', "-"),
                    value.to_owned(),
                ));
            }
            None => pairs.last_mut()?.1 += &format!(",{piece}"),
        }
    }
    Some(pairs)
}

fn choice((field, header): (String, String), is_required: bool) -> ColumnChoice {
    ColumnChoice {
        field,
        header: header.trim().to_owned(),
        is_required,
    }
}

impl Settings {
    /// The files that the settings name, none of which a job's output may replace.
    pub(crate) fn table_paths(&self) -> Vec<PathBuf> {
        let mut paths = Vec::new();
        for key in table_keys() {
            for argument in self.texts(key) {
                let (path, options) = split_options(split_label(key, &argument).1);
                let options = pairs(options).unwrap_or_default().into_iter();
                let cases =
                    options.filter(|(name, _)| key == Key::LiabilityModel && name == "cases");
                paths.push(path.to_owned());
                paths.extend(cases.map(|(_, file)| PathBuf::from(file)));
            }
        }
        paths
    }

    /// The sources of a run that is rebuilt from its record, which holds every table.
    pub(crate) fn recorded_tables(&self) -> Result<TableSources> {
        self.table_sources(&table_keys().collect::<Vec<_>>(), true)
    }

    /// The plain sheet and unit belong to the history where there is one, and otherwise to the
    /// curve. The other tables take theirs from after their file's name.
    pub(super) fn table_sources(
        &self,
        embedded: &[Key],
        has_history: bool,
    ) -> Result<TableSources> {
        let source = |key: Key| -> Result<TableSource> {
            let mut arguments = self.texts(key);
            arguments.retain(|argument| !argument.is_empty());
            if embedded.contains(&key) {
                return Ok(TableSource::Embedded);
            }

            let mut files = Vec::new();
            for argument in &arguments {
                let (label, path) = split_label(key, argument);
                let is_main_curve = key == Key::Curve && (label.is_none() || arguments.len() == 1);
                let flags = self.for_table(key, is_main_curve, has_history);
                files.push(TableFile {
                    label,
                    ..flags.table_among_several(path)?
                });
            }
            Ok(TableSource::Files(files))
        };

        let converted = self.by_currency(Key::Fx).into_iter().map(|(code, _)| code);
        Ok(TableSources {
            curve: source(Key::Curve)?,
            option_quotes: source(Key::OptionQuotes)?,
            cash_flows: source(Key::Cashflows)?,
            holdings: source(Key::Holdings)?,
            liability_model: source(Key::LiabilityModel)?,
            stresses: source(Key::Stresses)?,
            runoff: source(Key::ScrRunoff)?,
            premium: source(Key::IlliquidityPremium)?,
            locked_in: source(Key::LockedIn)?,
            embedded_quoting: self.quoting(),
            currency: self.text(Key::Currency),
            converted_currencies: converted.collect(),
        })
    }

    /// The plain flags that apply to one table.
    fn for_table(&self, key: Key, is_main_curve: bool, has_history: bool) -> Self {
        let mut others = Vec::new();
        if !is_main_curve || has_history {
            others.extend([Key::Sheet, Key::Unit]);
        }
        if !is_main_curve {
            others.push(Key::CurveName);
        }
        // A locked-in curve has its own date, and need not be quoted as today's is.
        if key == Key::LockedIn {
            others.extend([
                Key::ValuationDate,
                Key::Quotes,
                Key::Compounding,
                Key::CouponFrequency,
            ]);
        }
        self.without(&others)
    }

    /// The table of instruments that `price` values.
    pub(crate) fn instruments_table(&self, argument: &Path) -> Result<TableFile> {
        self.without(&[Key::Sheet, Key::Unit])
            .table_among_several(argument)
    }

    /// The one table of `inspect`, to which every setting applies.
    pub(crate) fn only_table(&self, argument: &Path) -> Result<TableFile> {
        let mut table = self.table_among_several(argument)?;
        let options = &mut table.options;
        options.date_order = options.date_order.or(options.usual_date_order);
        options.frequency = options.quoting.coupons;
        for choice in &mut options.columns {
            choice.is_required = true;
        }
        Ok(table)
    }

    /// The choices of `--columns`, each of which must suit one of a job's tables.
    pub(crate) fn column_choices(&self) -> Result<Vec<ColumnChoice>> {
        let text = self.text(Key::Columns).unwrap_or_default();
        let pairs = pairs(&text).ok_or_else(|| {
            let example = "time=Period,liabilities=NET_CF";
            Error::usage(format!(
                "--columns: write {} like {example}.",
                quoted(&text)
            ))
        })?;
        Ok(pairs.into_iter().map(|pair| choice(pair, false)).collect())
    }

    /// The options after a file's name beat these settings.
    pub(super) fn table_among_several(&self, argument: &Path) -> Result<TableFile> {
        let (path, text) = split_options(argument);
        let refuse = |problem: String| Error::usage(format!("{}: {problem}", argument.display()));
        let pairs = pairs(text)
            .ok_or_else(|| refuse("write the options like #sheet=Flows,side=assets.".to_owned()))?;

        let mut for_this_table = Self::default();
        let mut columns = Vec::new();
        for (name, value) in pairs {
            if FOR_ONE_TABLE.iter().any(|key| key.setting().name == name) {
                for_this_table
                    .set(&name, &value)
                    .map_err(|error| refuse(error.to_string()))?;
            } else {
                columns.push(choice((name, value), true));
            }
        }
        let mut for_all = self.column_choices()?;
        for_all.retain(|general| columns.iter().all(|choice| choice.field != general.field));
        columns.extend(for_all);

        let settings = for_this_table.over(self);
        let reading = settings.series_options();
        let options = TableOptions {
            sheet: reading.sheet,
            unit: reading.unit,
            date_order: for_this_table.series_options().date_order,
            usual_date_order: reading.date_order,
            columns,
            valuation_date: settings.date(Key::ValuationDate),
            curve_name: settings.text(Key::CurveName),
            quoting: settings.quoting(),
            is_discount_factors: settings.is(Key::Quotes, "discount"),
            frequency: for_this_table.quoting().coupons,
            side: settings.choice(Key::Side, [Side::Assets, Side::Liabilities], Side::name),
            timing: settings.choice(Key::Timing, Timing::ALL, Timing::name),
            sign: if settings.is(Key::Sign, "income") {
                Sign::Income
            } else {
                Sign::Outgo
            },
        };
        Ok(TableFile {
            path: path.to_owned(),
            label: None,
            options,
        })
    }
}

/// The settings that name a table's file.
pub(super) fn table_keys() -> impl Iterator<Item = Key> {
    let tables = TABLE.iter().filter(|setting| setting.may_name_a_file());
    tables.map(|setting| setting.key)
}
