//! Lists the series of a file, and picks the one that is meant.

use super::layout::{self, Block, RawSeries};
use super::reading::{self, SeriesReading};
use crate::error::{Error, Result};
use crate::input::file::Source;
use crate::input::options::SeriesOptions;
use crate::input::text::cell::is_number;
use crate::math::stats;
use crate::words::{folded, listed, quoted, suggestion};
use chrono::NaiveDate;
use std::collections::HashMap;
use std::rc::Rc;

/// A series as `ratebook inspect` lists it.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Candidate {
    pub name: String,
    pub sheet: Option<String>,
    pub count: usize,
    pub first_date: Option<NaiveDate>,
    pub last_date: Option<NaiveDate>,
    /// The longest header line describes a series whose name is a bare code.
    pub description: Option<String>,
}

/// Many series share a block, so its dates are worked out once.
type DatesByBlock = HashMap<*const Block, Vec<NaiveDate>>;

impl Candidate {
    fn of(series: &RawSeries, dates_by_block: &mut DatesByBlock) -> Self {
        let mut dates = Vec::new();
        let mut undated = 0;
        for part in &series.parts {
            let row_dates = dates_by_block
                .entry(Rc::as_ptr(&part.block))
                .or_insert_with(|| part.block.rough_dates());

            if row_dates.is_empty() {
                let cells = part.cells(&series.grid);
                undated += cells
                    .filter(|(_, content)| content.is_some_and(is_number))
                    .count();
            } else {
                let numbers = part.dated_numbers(&series.grid, row_dates);
                dates.extend(numbers.into_iter().map(|(date, _)| date));
            }
        }
        dates.sort_unstable();
        dates.dedup();

        let longest_label = series.labels.iter().max_by_key(|label| label.len());
        Self {
            name: series.name.clone(),
            sheet: series.grid.sheet.clone(),
            count: dates.len() + undated,
            first_date: dates.first().copied(),
            last_date: dates.last().copied(),
            description: longest_label
                .filter(|label| label.len() > series.name.len())
                .cloned(),
        }
    }
}

/// Every series on the sheets that were searched.
pub struct SeriesList {
    pub(super) series: Vec<RawSeries>,
}

impl SeriesList {
    /// Searches the sheet that is named, or else all of them. A file without a series is refused.
    pub fn of(source: &mut Source, sheet: Option<&str>) -> Result<Self> {
        let sheets = source.sheets_to_search(sheet)?;

        let mut series = Vec::new();
        for sheet in &sheets {
            series.extend(layout::find_series(&source.grid(sheet)?));
        }
        if series.is_empty() {
            return Err(explain_no_series(source, &sheets)?);
        }
        Ok(Self { series })
    }

    pub fn candidates(&self) -> Vec<Candidate> {
        let mut dates_by_block = DatesByBlock::new();
        likely_rates(&self.series)
            .into_iter()
            .map(|series| Candidate::of(series, &mut dates_by_block))
            .collect()
    }

    pub fn has_several(&self) -> bool {
        likely_rates(&self.series).len() > 1
    }

    pub fn read(&self, source: &Source, options: &SeriesOptions) -> Result<SeriesReading> {
        let series = self.choose(source, options.only_series())?;
        let mut reading = reading::read(source, series, &self.series, options)?;

        if !series.may_be_rates && stats::standard_deviation(reading.series.rates()) > 0.0 {
            let message = format!(
                "The series {} looks like a count, a volume or a code. \
                 Check that it holds interest rates.",
                quoted(&series.name)
            );
            reading.origin.warn("maybe-not-rates", message);
        }
        Ok(reading)
    }

    pub(super) fn choose(&self, source: &Source, wanted: Option<&str>) -> Result<&RawSeries> {
        let matching = match wanted {
            Some(wanted) => self.called(wanted),
            None => likely_rates(&self.series),
        };
        match (matching.as_slice(), wanted) {
            ([only], _) => Ok(only),
            ([], Some(wanted)) => Err(self.no_such_series(source, wanted)),
            (several, _) => Err(several_series(source, several)),
        }
    }

    /// Returns the series with this name, or failing that those with this label.
    fn called(&self, wanted: &str) -> Vec<&RawSeries> {
        let wanted = folded(wanted);
        let is_wanted = |text: &String| folded(text) == wanted;

        let by_name: Vec<&RawSeries> = self
            .series
            .iter()
            .filter(|series| is_wanted(&series.name))
            .collect();
        if !by_name.is_empty() {
            return by_name;
        }
        let by_label = likely_rates(
            self.series
                .iter()
                .filter(|series| series.labels.iter().any(is_wanted)),
        );
        if !by_label.is_empty() {
            return by_label;
        }

        // A label with the series' first cell, as in "Rate at E2", names it too.
        let is_at_cell = |series: &&RawSeries| {
            let with_cell = |label: &String| format!("{label} at {}", series.first_cell());
            series
                .labels
                .last()
                .is_some_and(|label| is_wanted(&with_cell(label)))
        };
        self.series.iter().filter(is_at_cell).collect()
    }

    fn no_such_series(&self, source: &Source, wanted: &str) -> Error {
        let known_names = self
            .series
            .iter()
            .flat_map(|series| [&series.name].into_iter().chain(&series.labels))
            .map(String::as_str);
        let hint = suggestion(wanted, known_names);
        let all = list_names(&likely_rates(&self.series));

        let problem = format!(
            "there is no series {}.{hint} The file has {all}.",
            quoted(wanted)
        );
        source.place.refuse("no-such-series", problem)
    }
}

/// Returns the series that may be rates, or all of them if none may be.
fn likely_rates<'a>(series: impl IntoIterator<Item = &'a RawSeries>) -> Vec<&'a RawSeries> {
    let (rates, others): (Vec<_>, Vec<_>) =
        series.into_iter().partition(|series| series.may_be_rates);
    if rates.is_empty() { others } else { rates }
}

fn several_series(source: &Source, several: &[&RawSeries]) -> Error {
    let flags = if are_on_several_sheets(several) {
        "--sheet and --series"
    } else {
        "--series"
    };
    let problem = format!(
        "there are {} series to choose from: {}. \
         Name one with {flags}; `ratebook inspect` lists them all.",
        several.len(),
        list_names(several)
    );
    source.place.refuse("several-series", problem)
}

fn are_on_several_sheets(series: &[&RawSeries]) -> bool {
    series
        .iter()
        .any(|other| other.grid.sheet != series[0].grid.sheet)
}

fn list_names(series: &[&RawSeries]) -> String {
    let needs_sheets = are_on_several_sheets(series);
    let name = |series: &&RawSeries| match &series.grid.sheet {
        Some(sheet) if needs_sheets => {
            format!("{} on sheet {}", quoted(&series.name), quoted(sheet))
        }
        _ => quoted(&series.name),
    };
    listed(series.iter().map(name), 20)
}

fn explain_no_series(source: &mut Source, sheets: &[String]) -> Result<Error> {
    let mut is_empty = true;
    for sheet in sheets {
        let grid = source.grid(sheet)?;
        is_empty &= grid.is_empty();

        if let Some((at, _)) = grid.formulas.iter().find(|(_, formula)| !formula.has_value) {
            let cell = source.place.sheet(Some(sheet)).cell(*at);
            return Ok(cell.refuse(
                "stale-formulas",
                "no dated rates were found, and this formula has no stored result. \
                 Open the file in Excel, save it, and run again.",
            ));
        }
    }

    let only_sheet = match sheets {
        [name] if !name.is_empty() => Some(name.as_str()),
        _ => None,
    };
    let place = source.place.sheet(only_sheet);
    if is_empty {
        return Ok(place.refuse(
            "empty",
            "no cell is filled. Enter a column of dates and a column of rates.",
        ));
    }
    Ok(place.refuse(
        "no-data",
        "no dated rates were found. The file needs a column (or row) of dates, such as \
         2024-01-31, with numbers beside it.",
    ))
}
