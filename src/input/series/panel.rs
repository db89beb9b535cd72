//! Reads a dated table with a column for each tenor.

use super::choose::SeriesList;
use super::reading::{self, SeriesReading};
use super::tenors::{self, TenorSeries, tenor_of};
use crate::error::{Place, Result};
use crate::input::file::Source;
use crate::input::options::{SeriesChoices, SeriesOptions};
use crate::input::origin::Origin;
use crate::input::statement::Statement;
use crate::rates::QuotedPanel;
use crate::words::{folded, listed, quoted};
use std::collections::{BTreeMap, HashSet};

#[derive(Clone)]
pub struct PanelReading {
    pub panel: QuotedPanel,
    pub statement: Statement,
    /// These are the table's titles, headers and notes, and the name of its sheet.
    pub notes: Vec<String>,
    pub origin: Origin,
    /// A panel in one of our own workbooks leaves the reader nothing to choose.
    pub choices: Option<SeriesChoices>,
    /// The name of each tenor's series.
    pub names: Vec<String>,
    pub place: Place,
}

struct TenorReading {
    tenor: f64,
    reading: SeriesReading,
}

impl SeriesList {
    /// Returns `None` when fewer than two series have a tenor.
    pub fn panel(&self, source: &Source, options: &SeriesOptions) -> Result<Option<PanelReading>> {
        let by_tenor = self.by_tenor(source, options)?;
        let [
            _,
            ..,
            TenorSeries {
                series: longest, ..
            },
        ] = by_tenor[..]
        else {
            return Ok(None);
        };
        let mut columns = self.read_each(source, &by_tenor, options)?;

        // One table has one unit. Its longest tenor shows it best, as those rates are furthest from
        // 0.
        let longest_read = columns[columns.len() - 1].reading.clone();
        let unit = longest_read.choices.unit;
        if columns
            .iter()
            .any(|column| column.reading.choices.unit != unit)
        {
            let with_unit = SeriesOptions {
                unit: Some(unit),
                ..options.clone()
            };
            columns = self.read_each(source, &by_tenor, &with_unit)?;
        }

        let names: Vec<String> = columns
            .iter()
            .map(|column| column.reading.choices.series.clone().unwrap_or_default())
            .collect();
        let mut origin = self.panel_origin(&longest_read.origin, &names);
        merge_warnings(&columns, &longest_read.origin, &mut origin);

        let titles = longest.titles();
        let nearest_first = longest
            .labels
            .iter()
            .chain(longest.notes.iter())
            .chain(&titles)
            .chain(&longest.grid.sheet);

        Ok(Some(PanelReading {
            panel: align_dates(&columns),
            statement: Statement::of(nearest_first),
            notes: notes_on(&by_tenor, &titles),
            choices: Some(SeriesChoices {
                series: None,
                ..longest_read.choices
            }),
            place: source.place.sheet(longest.grid.sheet.as_deref()),
            origin,
            names,
        }))
    }

    /// Returns the series whose labels give a tenor, from the shortest. Names in the `series`
    /// setting choose among them.
    fn by_tenor(&self, source: &Source, options: &SeriesOptions) -> Result<Vec<TenorSeries<'_>>> {
        let mut chosen = Vec::new();
        for name in options.series.iter().filter(|name| folded(name) != "all") {
            chosen.push(self.choose(source, Some(name))?);
        }
        if let Some(series) = chosen.iter().find(|series| tenor_of(series).is_none()) {
            let problem = format!(
                "the name {} gives no tenor. Head its column like 3M or 10Y.",
                quoted(&series.name)
            );
            return Err(source.place.refuse("no-tenors", problem));
        }
        if chosen.is_empty() {
            chosen.extend(&self.series);
        }
        tenors::sorted(source, &chosen)
    }

    /// A tenor with no rates in the chosen period is left out, unless all of them are so.
    fn read_each(
        &self,
        source: &Source,
        by_tenor: &[TenorSeries],
        options: &SeriesOptions,
    ) -> Result<Vec<TenorReading>> {
        let mut columns = Vec::new();
        let mut no_data = None;
        for &TenorSeries { tenor, series } in by_tenor {
            match reading::read(source, series, &self.series, options) {
                Ok(reading) => columns.push(TenorReading { tenor, reading }),
                Err(error) if error.code() == "no-data" => no_data = Some(error),
                Err(error) => return Err(error),
            }
        }

        match no_data {
            Some(error) if columns.is_empty() => Err(error),
            _ => Ok(columns),
        }
    }

    /// The record of the longest tenor supplies the lines that hold for the whole table.
    fn panel_origin(&self, longest: &Origin, names: &[String]) -> Origin {
        const SHARED: [&str; 4] = [Origin::FILE, Origin::SHEET, Origin::UNIT, Origin::DATES];

        let mut origin = longest.clone();
        origin
            .lines
            .retain(|(label, _)| SHARED.contains(&label.as_str()));

        let tenors = listed(names.iter().map(|name| quoted(name)), 40);
        origin.add(Origin::SELECTION, format!("The tenors {tenors}."));

        let without_tenor: Vec<String> = self
            .series
            .iter()
            .filter(|series| tenor_of(series).is_none())
            .map(|series| quoted(&series.name))
            .collect();
        if !without_tenor.is_empty() {
            let text = format!("No tenor: {}", listed(without_tenor, 12));
            origin.add(Origin::LEFT_OUT, text);
        }
        origin
    }
}

/// Returns all that the file says about these series, each text once.
fn notes_on(by_tenor: &[TenorSeries], titles: &[String]) -> Vec<String> {
    let mut seen = HashSet::new();
    let own_texts = by_tenor
        .iter()
        .rev()
        .flat_map(|TenorSeries { series, .. }| {
            let around = series.notes.iter().chain(&series.grid.sheet);
            series.labels.iter().chain(around)
        });
    titles
        .iter()
        .chain(own_texts)
        .filter(|text| !text.is_empty() && seen.insert(*text))
        .cloned()
        .collect()
}

/// The panel has a row for every date on which any tenor is quoted.
fn align_dates(columns: &[TenorReading]) -> QuotedPanel {
    let mut rows = BTreeMap::new();
    for (index, column) in columns.iter().enumerate() {
        for (date, rate) in column.reading.series.observations() {
            let row = rows
                .entry(date)
                .or_insert_with(|| vec![None; columns.len()]);
            row[index] = Some(rate);
        }
    }

    let tenors = columns.iter().map(|column| column.tenor).collect();
    let (dates, rates) = rows.into_iter().unzip();
    QuotedPanel {
        dates,
        tenors,
        rates,
    }
}

/// Keeps one warning of each kind, from the longest tenor that has it. The unit is in doubt only if
/// it is so for the longest tenor of all.
fn merge_warnings(columns: &[TenorReading], longest: &Origin, origin: &mut Origin) {
    let warns_of =
        |origin: &Origin, code: &str| origin.warnings().iter().any(|warning| warning.code == code);
    let unit_is_sure = !warns_of(longest, "unit-assumed");

    for column in columns.iter().rev() {
        for warning in column.reading.origin.warnings() {
            let is_answered = unit_is_sure && warning.code == "unit-assumed";
            if !is_answered && !warns_of(origin, &warning.code) {
                origin.warn(&warning.code, warning.message);
            }
        }
    }
}
