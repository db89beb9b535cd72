//! Listing the series of a file, and picking the one that is meant.

use super::layout::{self, Block, Found};
use super::options::SeriesOptions;
use super::reading::{self, Reading};
use super::source::Source;
use crate::error::{Error, Result};
use crate::words::{folded, listed, quoted, suggestion};
use chrono::NaiveDate;
use std::collections::HashMap;
use std::rc::Rc;

#[derive(Clone, Debug, serde::Serialize)]
pub struct Candidate {
    pub name: String,
    pub sheet: Option<String>,
    pub count: usize,
    pub first_date: Option<NaiveDate>,
    pub last_date: Option<NaiveDate>,
    /// The longest header line, where the name is a bare code.
    pub description: Option<String>,
}

/// Every series on the sheets that were searched.
pub struct Survey {
    pub(super) found: Vec<Found>,
}

impl Survey {
    pub fn of(source: &mut Source, sheet: Option<&str>) -> Result<Self> {
        let mut sheets = source.sheet_names();
        if let Some(wanted) = sheet
            .map(str::to_owned)
            .filter(|_| source.workbook().is_some())
        {
            let exact = sheets.iter().find(|name| **name == wanted);
            let Some(sheet) = exact.or(sheets.iter().find(|name| folded(name) == folded(&wanted)))
            else {
                let (hint, all) = (
                    suggestion(&wanted, sheets.iter().map(String::as_str)),
                    listed(sheets.iter().map(|name| quoted(name)), 20),
                );
                return Err(source.place.refuse(
                    "no-such-sheet",
                    format!(
                        "there is no sheet {}.{hint} The sheets are {all}.",
                        quoted(&wanted)
                    ),
                ));
            };
            sheets = vec![sheet.clone()];
        }
        let mut found = Vec::new();
        for sheet in &sheets {
            found.extend(layout::find(&source.grid(sheet)?));
        }
        if found.is_empty() {
            Err(nothing_found(source, &sheets)?)
        } else {
            Ok(Self { found })
        }
    }

    /// The series that may be rates; if there are none, whatever numbers there are.
    fn likely<'a>(series: impl Iterator<Item = &'a Found>) -> Vec<&'a Found> {
        let (rates, others): (Vec<_>, Vec<_>) = series.partition(|series| series.may_be_rates);
        if rates.is_empty() { others } else { rates }
    }

    pub fn candidates(&self) -> Vec<Candidate> {
        let mut block_dates: HashMap<*const Block, Vec<NaiveDate>> = HashMap::new();
        let describe = |series: &Found| {
            let (mut dates, mut undated) = (Vec::new(), 0);
            for piece in &series.pieces {
                let known = block_dates
                    .entry(Rc::as_ptr(&piece.block))
                    .or_insert_with(|| layout::rough_dates(&piece.block));
                dates.extend(
                    piece
                        .glance(&series.grid, known)
                        .into_iter()
                        .map(|(date, _)| date),
                );
                if known.is_empty() {
                    undated += piece
                        .cells(&series.grid)
                        .filter(|(_, content)| content.is_some_and(layout::is_number))
                        .count();
                }
            }
            dates.sort_unstable();
            dates.dedup();
            let description = series
                .labels
                .iter()
                .max_by_key(|label| label.len())
                .filter(|label| label.len() > series.name.len())
                .cloned();
            let (first_date, last_date) = (dates.first().copied(), dates.last().copied());
            Candidate {
                name: series.name.clone(),
                sheet: series.grid.sheet.clone(),
                count: dates.len() + undated,
                first_date,
                last_date,
                description,
            }
        };
        Self::likely(self.found.iter())
            .into_iter()
            .map(describe)
            .collect()
    }

    pub fn has_several(&self) -> bool {
        Self::likely(self.found.iter()).len() > 1
    }

    pub fn read(&self, source: &Source, options: &SeriesOptions) -> Result<Reading> {
        let found = self.choose(source, options.only_series())?;
        let mut reading = reading::read(source, found, &self.found, options)?;
        if !found.may_be_rates
            && crate::math::stats::standard_deviation(reading.series.rates()) > 0.0
        {
            let message = format!(
                "The series {} looks like a count, a volume or a code. Check that it holds interest rates.",
                quoted(&found.name)
            );
            reading.origin.warn("maybe-not-rates", message);
        }
        Ok(reading)
    }

    pub(super) fn choose(&self, source: &Source, wanted: Option<&str>) -> Result<&Found> {
        let matching = match wanted.map(folded) {
            None => Self::likely(self.found.iter()),
            Some(wanted) => {
                let by_name: Vec<&Found> = self
                    .found
                    .iter()
                    .filter(|series| folded(&series.name) == wanted)
                    .collect();
                let by_label = self
                    .found
                    .iter()
                    .filter(|series| series.labels.iter().any(|label| folded(label) == wanted));
                if by_name.is_empty() {
                    Self::likely(by_label)
                } else {
                    by_name
                }
            }
        };
        match (matching.as_slice(), wanted) {
            ([only], _) => Ok(only),
            ([], Some(wanted)) => {
                let known = self
                    .found
                    .iter()
                    .flat_map(|series| [&series.name].into_iter().chain(&series.labels))
                    .map(String::as_str);
                let (hint, all) = (
                    suggestion(wanted, known),
                    names(&Self::likely(self.found.iter())),
                );
                Err(source.place.refuse(
                    "no-such-series",
                    format!(
                        "there is no series {}.{hint} The file has {all}.",
                        quoted(wanted)
                    ),
                ))
            }
            (several, _) => {
                let sheets_differ = several
                    .iter()
                    .any(|series| series.grid.sheet != several[0].grid.sheet);
                let flags = if sheets_differ {
                    "--sheet and --series"
                } else {
                    "--series"
                };
                let problem = format!(
                    "there are {} series to choose from: {}. Name one with {flags}; `ratebook inspect` lists them all.",
                    several.len(),
                    names(several)
                );
                Err(source.place.refuse("several-series", problem))
            }
        }
    }
}

fn names(series: &[&Found]) -> String {
    let sheets_differ = series
        .iter()
        .any(|other| other.grid.sheet != series[0].grid.sheet);
    let name = |series: &&Found| match series.grid.sheet.as_deref().filter(|_| sheets_differ) {
        Some(sheet) => format!("{} on sheet {}", quoted(&series.name), quoted(sheet)),
        None => quoted(&series.name),
    };
    listed(series.iter().map(name), 20)
}

fn nothing_found(source: &mut Source, sheets: &[String]) -> Result<Error> {
    let mut empty = true;
    for sheet in sheets {
        let grid = source.grid(sheet)?;
        empty &= grid.is_empty();
        if let Some((at, _)) = grid.formulas.iter().find(|(_, formula)| !formula.has_value) {
            let problem = "no dated rates were found, and this formula has no stored result. Open the file in Excel, save it, and run again.";
            return Ok(source
                .place
                .sheet(Some(sheet))
                .cell(*at)
                .refuse("stale-formulas", problem));
        }
    }
    let place = source.place.sheet(
        sheets
            .first()
            .filter(|name| sheets.len() == 1 && !name.is_empty())
            .map(String::as_str),
    );
    Ok(match empty {
        true => place.refuse("empty", "no cell is filled. Enter a column of dates and a column of rates."),
        false => place.refuse("no-data", "no dated rates were found. The file needs a column (or row) of dates, such as 2024-01-31, with numbers beside it."),
    })
}
