//! These are the entry points for the fuzz targets in `fuzz/`. Only `cargo fuzz` builds them.

use crate::input::{self, SeriesList, SeriesOptions, Source};
use crate::rates::{Clock, DataQuality, Period};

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
    let Ok(survey) = SeriesList::of(&mut source, None) else {
        return;
    };
    for (index, candidate) in survey.candidates().into_iter().take(3).enumerate() {
        let options = SeriesOptions {
            series: vec![candidate.name],
            resample: (index == 1).then_some(Period::Months(1)),
            ..SeriesOptions::default()
        };
        if let Ok(reading) = survey.read(&source, &options) {
            let clock = Clock::new(reading.series.dates(), None, false);
            DataQuality::of(&reading.series, &clock);
        }
    }
}
