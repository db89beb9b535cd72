//! The settings for reading files, as the readers take them.

use super::settings::Settings;
use super::source::SettingSource;
use super::table::Key;
use super::value::Value;
use crate::input::{DateOrder, SeriesChoices, SeriesOptions, Statement, Unit};
use crate::rates::{Compounding, Period};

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

    pub(crate) fn history_compounding(&self) -> Option<Compounding> {
        self.choice(Key::HistoryCompounding, Compounding::ALL, Compounding::name)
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
            par: self
                .text(Key::Quotes)
                .filter(|word| word != "discount")
                .map(|word| word == "par"),
            compounding: self.choice(Key::Compounding, Compounding::ALL, Compounding::name),
            coupons: self.count(Key::CouponFrequency).map(|count| count as u32),
        }
    }
}
