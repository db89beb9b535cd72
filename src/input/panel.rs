//! A dated table with a column for each tenor.

use super::choose::Survey;
use super::layout::Found;
use super::options::{SeriesChoices, SeriesOptions};
use super::origin::Origin;
use super::reading::{self, Reading};
use super::source::{Place, Source};
use super::statement::Statement;
use super::table::{Table, size_of_terms};
use super::text::tenor;
use crate::error::Result;
use crate::rates::QuotedPanel;
use crate::words::{folded, listed, quoted};
use crate::xlsx::Content;
use std::collections::BTreeMap;

#[derive(Clone)]
pub struct PanelReading {
    pub panel: QuotedPanel,
    pub statement: Statement,
    pub origin: Origin,
    /// A panel in one of our own workbooks leaves the reader nothing to choose.
    pub choices: Option<SeriesChoices>,
    /// The name of each tenor's series.
    pub names: Vec<String>,
    pub place: Place,
}

fn tenor_of(found: &Found) -> Option<f64> {
    let labels = || [&found.name].into_iter().chain(&found.labels);
    let bare = || {
        found
            .name
            .replace(',', ".")
            .parse::<f64>()
            .ok()
            .filter(|years| *years > 0.0 && *years <= 150.0)
    };
    labels()
        .find_map(|label| tenor::named_in(label))
        .or_else(|| labels().find_map(|label| tenor::of_code(label)))
        .or_else(bare)
}

impl Survey {
    /// The series whose labels give a tenor, from the shortest. Names in the `series` setting choose among them.
    fn by_tenor(&self, source: &Source, options: &SeriesOptions) -> Result<Vec<(f64, &Found)>> {
        let wanted: Vec<String> = options
            .series
            .iter()
            .cloned()
            .filter(|name| folded(name) != "all")
            .collect();
        let chosen = wanted
            .iter()
            .map(|name| self.choose(source, Some(name)))
            .collect::<Result<Vec<_>>>()?;
        if let Some(found) = chosen.iter().find(|found| tenor_of(found).is_none()) {
            return Err(source.place.refuse(
                "no-tenors",
                format!(
                    "the name {} gives no tenor. Head its column like 3M or 10Y.",
                    quoted(&found.name)
                ),
            ));
        }
        let all = if chosen.is_empty() {
            self.found.iter().collect()
        } else {
            chosen
        };
        let mut series: Vec<(f64, &Found)> = all
            .into_iter()
            .filter_map(|found| Some((tenor_of(found)?, found)))
            .collect();
        series.sort_by(|a, b| a.0.total_cmp(&b.0));
        match series.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(pair) => {
                let (one, other) = (quoted(&pair[0].1.name), quoted(&pair[1].1.name));
                Err(source.place.refuse(
                    "several-series",
                    format!(
                        "the series {one} and {other} have the same tenor. Keep one for each tenor."
                    ),
                ))
            }
            None => Ok(series),
        }
    }

    /// `None` when fewer than two series have a tenor.
    pub fn panel(&self, source: &Source, options: &SeriesOptions) -> Result<Option<PanelReading>> {
        let series = self.by_tenor(source, options)?;
        if series.len() < 2 {
            return Ok(None);
        }
        let read_all = |options: &SeriesOptions| -> Result<Vec<(f64, Reading)>> {
            let (mut readings, mut empty) = (Vec::new(), None);
            for (tenor, found) in &series {
                match reading::read(source, found, &self.found, options) {
                    Ok(reading) => readings.push((*tenor, reading)),
                    Err(error) if error.code() == "no-data" => empty = Some(error),
                    Err(error) => return Err(error),
                }
            }
            empty
                .filter(|_| readings.is_empty())
                .map_or(Ok(readings), Err)
        };
        let mut readings = read_all(options)?;
        // One table has one unit, and its longest tenor, whose rates are furthest from 0, shows it best.
        let leader = readings[readings.len() - 1].1.clone();
        if readings
            .iter()
            .any(|(_, reading)| reading.choices.unit != leader.choices.unit)
        {
            readings = read_all(&SeriesOptions {
                unit: Some(leader.choices.unit),
                ..options.clone()
            })?;
        }
        let mut rows = BTreeMap::new();
        for (column, (_, reading)) in readings.iter().enumerate() {
            for (date, rate) in reading.series.observations() {
                rows.entry(date)
                    .or_insert_with(|| vec![None; readings.len()])[column] = Some(rate);
            }
        }
        let (dates, rates) = rows.into_iter().unzip();
        let names: Vec<String> = readings
            .iter()
            .map(|(_, reading)| reading.choices.series.clone().unwrap_or_default())
            .collect();
        let kept = [Origin::FILE, Origin::SHEET, Origin::UNIT, Origin::DATES];
        let mut origin = Origin {
            lines: leader
                .origin
                .lines
                .iter()
                .filter(|(label, _)| kept.contains(&label.as_str()))
                .cloned()
                .collect(),
        };
        origin.add(
            Origin::SELECTION,
            format!(
                "The tenors {}.",
                listed(names.iter().map(|name| quoted(name)), 40)
            ),
        );
        let others: Vec<String> = self
            .found
            .iter()
            .filter(|found| tenor_of(found).is_none())
            .map(|found| quoted(&found.name))
            .collect();
        if !others.is_empty() {
            origin.add(
                Origin::LEFT_OUT,
                format!("No tenor: {}", listed(others, 12)),
            );
        }
        let is_sure = |code: &str| {
            code == "unit-assumed" && leader.origin.warnings().iter().all(|own| own.code != code)
        };
        for warning in readings
            .iter()
            .rev()
            .flat_map(|(_, reading)| reading.origin.warnings())
        {
            if !is_sure(&warning.code)
                && origin
                    .warnings()
                    .iter()
                    .all(|earlier| earlier.code != warning.code)
            {
                origin.warn(&warning.code, warning.message);
            }
        }
        let longest = series[series.len() - 1].1;
        Ok(Some(PanelReading {
            panel: QuotedPanel {
                dates,
                tenors: readings.iter().map(|(tenor, _)| *tenor).collect(),
                rates,
            },
            statement: Statement::of(longest.labels.iter().chain(longest.notes.iter())),
            choices: Some(SeriesChoices {
                series: None,
                ..leader.choices
            }),
            place: source.place.sheet(longest.grid.sheet.as_deref()),
            origin,
            names,
        }))
    }
}

impl PanelReading {
    /// From our own workbook, whose record says how the rates are quoted.
    pub fn of_table(table: &Table, mut origin: Origin) -> Result<Self> {
        let Some((date_column, columns)) = table
            .columns
            .split_first()
            .filter(|_| !table.rows.is_empty())
        else {
            return Err(table.place.refuse(
                "no-data",
                "the table of yields is empty. Run ratebook on the original file.",
            ));
        };
        let tenor = |column: &super::table::Column| {
            tenor::named_in(&column.header).ok_or_else(|| {
                table.place.refuse(
                    "no-tenors",
                    format!(
                        "the header {} gives no tenor. Write it like 3M or 10Y.",
                        quoted(&column.header)
                    ),
                )
            })
        };
        let tenors = columns.iter().map(tenor).collect::<Result<Vec<_>>>()?;
        let mut dates = Vec::new();
        for row in &table.rows {
            let date = match table.grid.get(*row, date_column.index) {
                Some(Content::Number(serial, _)) => table.grid.epoch.date(serial),
                other => other.and_then(|text| text.describe().parse().ok()),
            };
            let date = date.filter(|date| dates.last().is_none_or(|before| before < date));
            dates.push(date.ok_or_else(|| {
                table.cell(*row, date_column).refuse(
                    "bad-date",
                    "this is no date after the one above it. Correct it, or delete the row.",
                )
            })?);
        }
        let by_tenor = columns
            .iter()
            .map(|column| table.rates(&table.rows, column, None, size_of_terms, &mut origin))
            .collect::<Result<Vec<_>>>()?;
        let rates = (0..dates.len())
            .map(|row| by_tenor.iter().map(|column| column[row]).collect())
            .collect();
        Ok(Self {
            panel: QuotedPanel {
                dates,
                tenors,
                rates,
            },
            statement: Statement::of(origin.get(Origin::QUOTES).map(str::to_owned).as_ref()),
            origin,
            choices: None,
            names: columns.iter().map(|column| column.header.clone()).collect(),
            place: table.place.clone(),
        })
    }
}
