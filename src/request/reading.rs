//! The settings for reading files, as the readers take them.

use super::settings::Settings;
use super::source::SettingSource;
use super::table::{Key, Kind, TABLE};
use super::value::Value;
use crate::input::{
    CurveOptions, DateOrder, SeriesChoices, SeriesOptions, Statement, TableSource, TableSources,
    Unit,
};
use crate::rates::{Compounding, Period};
use std::path::PathBuf;

impl Settings {
    pub(crate) fn series_options(&self) -> SeriesOptions {
        let period = |name: String| match name.as_str() {
            "weekly" => Period::Week,
            "monthly" => Period::Months(1),
            "quarterly" => Period::Months(3),
            _ => Period::Months(12),
        };
        SeriesOptions {
            sheet: self.text(Key::Sheet),
            series: self.texts(Key::Series),
            unit: self.text(Key::Unit).and_then(|name| Unit::named(&name)),
            date_order: self
                .text(Key::DateOrder)
                .and_then(|name| DateOrder::named(&name)),
            from: self.date(Key::From),
            to: self.date(Key::To),
            resample: self.text(Key::Resample).map(period),
            day: self.count(Key::Day).map(|day| day as u32),
            fill_forward: self.is_on(Key::FillForward),
        }
    }

    pub(super) fn of_choices(choices: &SeriesChoices) -> Self {
        let texts = [
            (Key::Sheet, choices.sheet.as_deref()),
            (Key::Series, choices.series.as_deref()),
            (Key::Unit, Some(choices.unit.name())),
            (Key::DateOrder, choices.date_order.map(DateOrder::name)),
        ];
        let mut settings = Self::default();
        for (key, text) in texts {
            if let Some(text) = text {
                settings.put(key, Value::Text(text.to_owned()), SettingSource::InputFile);
            }
        }
        settings
    }

    /// How the user says that rates by maturity are quoted.
    pub(super) fn quoting(&self) -> Statement {
        Statement {
            par: self.text(Key::Quotes).map(|word| word == "par"),
            compounding: self.choice(Key::Compounding, Compounding::ALL, Compounding::name),
            coupons: self.count(Key::CouponFrequency).map(|count| count as u32),
        }
    }

    /// The files that the settings name, none of which a job's output may replace.
    pub(crate) fn table_paths(&self) -> Vec<PathBuf> {
        table_keys()
            .filter_map(|key| self.text(key))
            .map(PathBuf::from)
            .collect()
    }

    /// The sources of a run that is rebuilt from its record, which holds every table.
    pub(crate) fn recorded_tables(&self) -> TableSources {
        self.table_sources(&table_keys().collect::<Vec<_>>(), true)
    }

    /// The sheet and the unit belong to the history where there is one, and otherwise to the curve.
    pub(super) fn table_sources(&self, embedded: &[Key], has_history: bool) -> TableSources {
        let source = |key: Key| match self.text(key) {
            _ if embedded.contains(&key) => TableSource::Embedded,
            Some(path) if !path.is_empty() => TableSource::File(path.into()),
            _ => TableSource::Absent,
        };
        let reading = self.series_options();

        TableSources {
            curve: source(Key::Curve),
            option_quotes: source(Key::OptionQuotes),
            cash_flows: source(Key::Cashflows),
            curve_options: CurveOptions {
                sheet: reading.sheet.filter(|_| !has_history),
                unit: reading.unit.filter(|_| !has_history),
                date_order: reading.date_order,
                name: self.text(Key::CurveName),
                quoting: self.quoting(),
                valuation_date: self.date(Key::ValuationDate),
            },
        }
    }
}

/// The settings that name a table's file.
pub(super) fn table_keys() -> impl Iterator<Item = Key> {
    let tables = TABLE.iter().filter(|setting| setting.kind == Kind::File);
    tables.map(|setting| setting.key)
}
