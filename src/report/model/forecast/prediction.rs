//! The Forecast sheet's table of the prediction range.

use super::fan::{QUANTILE_LABELS, RangeCells};
use crate::estimation::RateForecast;
use crate::report::common::rate_or_words;
use crate::results::names;
use crate::words::counted;
use crate::xlsx::{Kind, Look, Range, Sheet};

pub struct PredictionCells {
    /// These are the rows up to the horizon.
    rows: Vec<RangeCells>,
    /// These are the rows of one year and of the horizon.
    pub key_ranges: Vec<RangeCells>,
    pub at_horizon: RangeCells,
}

impl PredictionCells {
    pub fn write(sheet: &mut Sheet, rate_forecast: &RateForecast) -> Option<Self> {
        let prediction = rate_forecast.prediction.as_ref()?;
        sheet.heading("Prediction range, which allows for the error in the parameters");
        let mut row = sheet.row();
        row.headers(0, ["Time (years)"]);
        row.headers(0, QUANTILE_LABELS);

        let mut rows = Vec::new();
        for point in &prediction.points {
            let mut row = sheet.row();
            let shown = |rate: f64| rate_or_words(&rate_forecast.plausible, rate);
            rows.push(RangeCells {
                time: row.engine(point.time, Kind::Term),
                quantiles: point
                    .quantiles
                    .map(|rate| row.engine(shown(rate), Kind::Rate)),
            });
        }
        let note = format!(
            "Each of {} has its own draw of the parameters, moved against the bias of a fitted \
             speed. The table does not follow the parameters' cells.",
            counted(prediction.paths as usize, "path")
        );
        sheet.paragraph(&note, Look::Note);

        let mut named = |name: &str, time: f64| {
            let range = rows.iter().find(|row| row.time.number() == time)?.clone();
            for (ending, cell) in names::QUANTILE_ENDINGS.iter().zip(&range.quantiles) {
                sheet.define(&format!("{name}{ending}"), cell.clone());
            }
            Some(range)
        };
        let in_one_year = named(names::ONE_YEAR_PREDICTION, 1.0)?;
        let at_horizon = named(names::PREDICTION, prediction.horizon)?;

        let mut key_ranges = vec![in_one_year, at_horizon.clone()];
        key_ranges.dedup_by_key(|range| range.time.at());
        rows.retain(|row| row.time.number() <= prediction.horizon);
        Some(Self {
            rows,
            key_ranges,
            at_horizon,
        })
    }

    pub fn times(&self) -> Range {
        Range::of(self.rows.iter().map(|row| &row.time))
    }

    /// Returns the column of one of `QUANTILE_LABELS`.
    pub fn quantile(&self, index: usize) -> Range {
        Range::of(self.rows.iter().map(|row| &row.quantiles[index]))
    }
}
