//! The settings for reading tables, and the options that follow a table's file name.

use super::settings::Settings;
use super::table::{Key, Kind, TABLE};
use crate::error::{Error, Result};
use crate::input::{
    ColumnChoice, Sign, TableFile, TableOptions, TableSource, TableSources, Timing,
};
use crate::regulation::Side;
use crate::words::quoted;
use std::path::{Path, PathBuf};

/// These may also be given for one table, as in `flows.xlsx#sheet=Life,side=assets`.
const FOR_ONE_TABLE: [Key; 10] = [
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
        let arguments = table_keys().filter_map(|key| self.text(key));
        arguments
            .map(|argument| split_options(Path::new(&argument)).0.to_owned())
            .collect()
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
            let argument = self.text(key).unwrap_or_default();
            if embedded.contains(&key) {
                Ok(TableSource::Embedded)
            } else if argument.is_empty() {
                Ok(TableSource::Absent)
            } else {
                let takes_sheet = key == Key::Curve && !has_history;
                let flags = if takes_sheet {
                    self.clone()
                } else {
                    self.without(&[Key::Sheet, Key::Unit])
                };
                flags
                    .table_among_several(Path::new(&argument))
                    .map(TableSource::File)
            }
        };

        Ok(TableSources {
            curve: source(Key::Curve)?,
            option_quotes: source(Key::OptionQuotes)?,
            cash_flows: source(Key::Cashflows)?,
            embedded_quoting: self.quoting(),
        })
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
    fn table_among_several(&self, argument: &Path) -> Result<TableFile> {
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
            options,
        })
    }
}

/// The settings that name a table's file.
pub(super) fn table_keys() -> impl Iterator<Item = Key> {
    let tables = TABLE.iter().filter(|setting| setting.kind == Kind::File);
    tables.map(|setting| setting.key)
}
