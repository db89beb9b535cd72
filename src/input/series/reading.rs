//! Interprets one series, step by step, and records each decision in its origin.

use super::layout::RawSeries;
use super::quotes::{Quote, Quotes, Rate};
use super::selection::{Selection, nothing_left};
use super::units::{UnitDecision, UnitEvidence};
use super::{damage, scale, warnings};
use crate::error::{Place, Result};
use crate::input::file::Source;
use crate::input::limits::MAX_OBSERVATIONS;
use crate::input::options::{SeriesChoices, SeriesOptions};
use crate::input::origin::Origin;
use crate::input::text::date_column::DateOrder;
use crate::rates::Series;
use crate::words::{counted, tidy};

#[derive(Clone, Debug)]
pub struct SeriesReading {
    pub series: Series,
    pub origin: Origin,
    pub choices: SeriesChoices,
    /// The number of dates that have no rate.
    pub missing: usize,
    /// The first rate of 0 or below and its cell, for the models that cannot have one.
    pub not_positive: Option<(Place, f64)>,
}

/// The `neighbours` are all the series of the file, which may show the unit of this one.
pub fn read(
    source: &Source,
    raw: &RawSeries,
    neighbours: &[RawSeries],
    options: &SeriesOptions,
) -> Result<SeriesReading> {
    let selection = Selection::of(options)?;
    let place = source.place.sheet(raw.grid.sheet.as_deref());
    let sheet = raw.grid.sheet.as_ref().map(|sheet| tidy(sheet, 100));

    let mut origin = Origin::default();
    origin.add(Origin::FILE, &source.file_name);
    if let Some(sheet) = &sheet {
        origin.add(Origin::SHEET, sheet);
    }
    origin.add(Origin::SERIES, &raw.name);

    let mut cells = Quotes::read(raw, options.date_order, &place, &mut origin)?;
    cells
        .unreadable
        .retain(|cell| selection.includes(cell.date));
    cells.missing.retain(|(date, _)| selection.includes(*date));
    cells.resolve_missing_marks(&place, &mut origin)?;
    if let Some(layout) = &source.text_layout {
        damage::check_text_file(raw, &cells.quotes, layout, &place, &mut origin)?;
    }
    warnings::warn_of_stale_formulas(source, raw, &cells.undated, &mut origin);
    warnings::warn_of_joined_tables(raw, &mut origin);

    let mut quotes = std::mem::take(&mut cells.quotes);
    let outside = selection.remove_outside(&mut quotes, &place)?;
    check_count(quotes.len(), &place)?;

    let whole_column = whole_column_in_one_unit(&quotes, &outside, &place);
    let evidence = UnitEvidence {
        quotes: whole_column.as_deref().unwrap_or(&quotes),
        series: raw,
        neighbours,
        place: &place,
    };
    let decision = evidence.decide(options.unit, &mut origin)?;

    let mut rates = to_decimals(quotes, &decision);
    let has_one_part = raw.parts.len() == 1;
    let repeats = damage::sort_and_merge(&mut rates, has_one_part, &place, &mut origin)?;
    scale::check_size(&rates, &place)?;
    scale::check_jumps(&rates, &place, &mut origin)?;

    let observations = rates.iter().map(|rate| (rate.quote.date, rate.decimal));
    let series = Series::new(observations).ok_or_else(|| nothing_left(&place))?;
    warnings::warn_of_averages(raw, &series, &mut origin);

    if !outside.is_empty() {
        let count = counted(outside.len(), "rate");
        let text = format!("Left out {count} outside the dates set by from and to.");
        origin.add(Origin::SELECTION, text);
    }
    let series = selection
        .resample(series, &mut origin)
        .ok_or_else(|| nothing_left(&place))?;
    warnings::record_left_out(&cells, repeats, &mut origin);

    Ok(SeriesReading {
        not_positive: first_not_positive(&series, &rates, &place),
        series,
        origin,
        choices: SeriesChoices {
            sheet,
            series: Some(raw.name.clone()),
            unit: decision.unit,
            date_order: cells.order.filter(|order| *order != DateOrder::Ymd),
        },
        missing: cells.missing.len(),
    })
}

/// This runs before the rates are copied or sorted, so that a refusal costs little.
fn check_count(count: usize, place: &Place) -> Result<()> {
    if count > MAX_OBSERVATIONS {
        let problem = format!(
            "the series has {}, past the limit of 1,000,000. Choose a period with --from and --to.",
            counted(count, "observation")
        );
        return Err(place.refuse("limit", problem));
    }
    Ok(())
}

/// A period of low rates says less about the unit than the whole column does. Returns `None` if the
/// period is the whole column, or the column changes unit.
fn whole_column_in_one_unit(
    inside: &[Quote],
    outside: &[Quote],
    place: &Place,
) -> Option<Vec<Quote>> {
    if outside.is_empty() {
        return None;
    }
    let column = [outside, inside].concat();
    (!scale::changes_scale(&column, place)).then_some(column)
}

fn to_decimals(quotes: Vec<Quote>, decision: &UnitDecision) -> Vec<Rate> {
    quotes
        .into_iter()
        .map(|quote| Rate {
            quote,
            decimal: decision.to_decimal(&quote),
        })
        .collect()
}

fn first_not_positive(series: &Series, rates: &[Rate], place: &Place) -> Option<(Place, f64)> {
    let (date, value) = series.observations().find(|(_, rate)| *rate <= 0.0)?;
    // A resampled rate may come from a cell with an earlier date.
    let rate = rates.iter().rfind(|rate| rate.quote.date <= date)?;
    Some((place.cell(rate.quote.at), value))
}
