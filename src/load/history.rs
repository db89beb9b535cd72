//! The past rates that a job has read.

use crate::error::{Place, Result};
use crate::input::{Origin, PanelReading, SeriesList, SeriesOptions, SeriesReading, Source};
use crate::rates::{Compounding, Series};
use crate::words::folded;

/// A job has one series, or a panel of yields, or neither.
#[derive(Clone, Default)]
pub struct History {
    pub series: Option<SeriesReading>,
    /// Every series of a run on several, starting with `series`. It is empty for a run on one.
    pub several: Vec<NamedReading>,
    pub panel: Option<PanelReading>,
    /// The input file, even if it has no rates.
    pub place: Option<Place>,
}

#[derive(Clone)]
pub struct NamedReading {
    pub name: String,
    pub reading: Result<SeriesReading>,
}

impl History {
    pub fn is_empty(&self) -> bool {
        self.series.is_none() && self.panel.is_none()
    }

    /// Turns each series into continuously compounded rates, unless an earlier run has.
    pub(super) fn make_continuous(&mut self, compounding: Compounding, file: &Place) -> Result<()> {
        let refuse = |problem: &str| file.refuse("bad-compounding", problem);
        if self.panel.is_some() {
            return Err(refuse(
                "--history-compounding is for one series. For yields of several tenors, give --compounding.",
            ));
        }

        let account = match compounding {
            Compounding::Continuous => "Stated to be continuously compounded.".to_owned(),
            _ => format!(
                "Converted from {} to continuous compounding.",
                compounding.name()
            ),
        };
        let others = self
            .several
            .iter_mut()
            .filter_map(|named| named.reading.as_mut().ok());
        for reading in self.series.iter_mut().chain(others) {
            match reading.origin.get(Origin::QUOTES) {
                Some(earlier) if earlier == account => continue,
                Some(_) => {
                    return Err(refuse(
                        "these rates have their compounding already. To give another, run on the original file.",
                    ));
                }
                None => reading.origin.add(Origin::QUOTES, &account),
            }
            let observations = reading.series.observations();
            reading.series = Series::new(
                observations.map(|(date, rate)| (date, compounding.to_continuous(rate))),
            )
            .ok_or_else(|| {
                refuse("a rate of -100% or below has no continuous form. Check the unit.")
            })?;
        }
        Ok(())
    }

    /// Reads the series that `options` ask for: one, several by name, or all.
    pub(super) fn of_series(
        series_list: &SeriesList,
        source: &Source,
        options: &SeriesOptions,
    ) -> Result<Self> {
        let mut several = read_several(series_list, source, options)?;
        // The first series that can be read leads the run.
        several.sort_by_key(|series| series.reading.is_err());
        let leader = match several.first() {
            Some(first) => first.reading.clone()?,
            None => series_list.read(source, options)?,
        };

        Ok(Self {
            series: Some(leader),
            several,
            ..Self::default()
        })
    }
}

fn read_several(
    series_list: &SeriesList,
    source: &Source,
    options: &SeriesOptions,
) -> Result<Vec<NamedReading>> {
    let read = |name: String| {
        let options = SeriesOptions {
            series: vec![name.clone()],
            ..options.clone()
        };
        let reading = series_list.read(source, &options);
        NamedReading { name, reading }
    };

    match options.series.as_slice() {
        [only] if folded(only) == "all" => {
            let candidates = series_list.candidates();
            // A series that is really called "all" is meant as itself.
            if candidates
                .iter()
                .any(|series| folded(&series.name) == "all")
            {
                return Ok(Vec::new());
            }
            Ok(candidates
                .into_iter()
                .map(|series| read(series.name))
                .collect())
        }
        [] | [_] => Ok(Vec::new()),
        // A series that was named must be readable, where one that `all` takes in is only reported.
        names => names
            .iter()
            .map(|name| match read(name.clone()) {
                NamedReading {
                    reading: Err(error),
                    ..
                } => Err(error),
                readable => Ok(readable),
            })
            .collect(),
    }
}

/// A rerun keeps the account of where the data first came from, and adds what has happened since.
pub(super) fn continue_origin(
    reading: &mut SeriesReading,
    earlier: SeriesReading,
    file_name: &str,
) {
    let is_settled = [
        Origin::FILE,
        Origin::SHEET,
        Origin::SERIES,
        Origin::UNIT,
        Origin::DATES,
    ];
    let mut news = std::mem::take(&mut reading.origin.lines);
    news.retain(|line| {
        !is_settled.contains(&line.0.as_str()) && !earlier.origin.lines.contains(line)
    });
    reading.origin = earlier.origin;

    // Saving in a spreadsheet program keeps 15 digits.
    let is_close = |(now, then): (&f64, &f64)| (now - then).abs() <= 1e-14 * now.abs();
    let is_unchanged = reading.series.dates() == earlier.series.dates()
        && reading
            .series
            .rates()
            .iter()
            .zip(earlier.series.rates())
            .all(is_close);
    let is_selected = news.iter().any(|(label, _)| label == Origin::SELECTION);
    if !is_unchanged && !is_selected {
        let text = format!(
            "The Data sheet of {file_name} was changed by hand. It had {} rows, and then {}.",
            earlier.series.count(),
            reading.series.count()
        );
        reading.origin.add(Origin::EDITED, text);
    }
    reading.origin.lines.extend(news);
}
