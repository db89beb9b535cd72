//! Entry points for the fuzz targets in `fuzz/`. Built only by `cargo fuzz`.

use crate::input::{self, Source, Survey};
use crate::rates::{Clock, data_warnings};
use crate::request::{Key, Settings};

pub fn date(text: &str) {
    if let Some(date) = input::date::parse(text) {
        assert!(date.year <= 9999 && date.month < 100 && date.day < 100);
    }
}

pub fn number(text: &str) {
    if let Some(number) = input::number::parse(text) {
        assert!(number.value.is_finite() && !input::number::is_missing(text));
    }
}

/// Reads the first few series of any bytes, as they are and resampled.
pub fn layout(bytes: &[u8]) {
    let Ok(mut source) = Source::from_text(bytes) else {
        return;
    };
    let Ok(survey) = Survey::of(&mut source, &Settings::default()) else {
        return;
    };
    for (index, candidate) in survey.candidates().into_iter().take(3).enumerate() {
        let mut settings = Settings::default();
        settings.put_text(Key::Series, &candidate.name);
        if index == 1 {
            settings.put_text(Key::Resample, "monthly");
        }
        if let Ok(reading) = survey.read(&source, &settings) {
            data_warnings(
                &reading.series,
                &Clock::new(reading.series.dates(), None, false),
            );
        }
    }
}
