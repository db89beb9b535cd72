//! Reads one day's curve from a table with dates down its side and a column for each tenor.

use super::fields::RATE_WORDS;
use super::notes::{self, Notes};
use super::{convention, factors, sense, wording};
use crate::error::{Place, Result};
use crate::input::file::Source;
use crate::input::options::SeriesOptions;
use crate::input::origin::Origin;
use crate::input::series::{PanelReading, SeriesList};
use crate::input::statement::Statement;
use crate::input::tables::curve_reading::CurveReading;
use crate::input::tables::reader::{ColumnUse, TableOptions, currency_in};
use crate::input::text::cell;
use crate::input::text::unit::Unit;
use crate::input::text::words::mentions;
use crate::rates::{Quoting, days_between};
use crate::words::{quoted, tidy};
use chrono::NaiveDate;

/// A valuation date may fall on a weekend or a holiday.
const LONGEST_CLOSURE: i32 = 7;

/// The last of `days` in the week up to the valuation date, or the last of all.
pub fn choose_day(days: &[NaiveDate], options: &TableOptions, place: &Place) -> Result<NaiveDate> {
    let first = days.iter().min().copied().unwrap_or_default();
    let last = days.iter().max().copied().unwrap_or_default();
    let wanted = options.valuation_date.unwrap_or(last);
    let is_near = |day: &&NaiveDate| (0..=LONGEST_CLOSURE).contains(&days_between(**day, wanted));

    days.iter().filter(is_near).max().copied().ok_or_else(|| {
        let problem = format!(
            "there are no quotes in the week up to {wanted}. \
             The dates run from {first} to {last}: give a --valuation-date among them."
        );
        place.refuse("no-data", problem)
    })
}

pub fn read(source: &mut Source, options: &TableOptions) -> Result<Option<CurveReading>> {
    let survey = match SeriesList::of(source, options.sheet.as_deref()) {
        Err(error) if error.code() == "no-data" => return Ok(None),
        survey => survey?,
    };
    let as_factors = Some(Unit::Decimal);
    let unit = if options.is_discount_factors {
        as_factors
    } else {
        options.unit
    };
    let Some(mut reading) = panel(&survey, source, unit, options)? else {
        return Ok(None);
    };
    let notes = titles(source, &reading.origin)?;
    if is_other_table(&reading, &notes) {
        return Ok(None);
    }
    let day = choose_day(&reading.panel.dates, options, &reading.place)?;

    let mut doubts = Origin::default();
    let is_discounts = options.is_discount_factors
        || options.unit.is_none() && has_factors(&reading, day, &notes, &mut doubts)?;
    if is_discounts && unit != as_factors {
        reading = panel(&survey, source, as_factors, options)?.unwrap_or(reading);
    }
    reading.origin.lines.extend(doubts.lines);
    of_day(reading, day, &notes, is_discounts, options).map(Some)
}

fn panel(
    survey: &SeriesList,
    source: &Source,
    unit: Option<Unit>,
    options: &TableOptions,
) -> Result<Option<PanelReading>> {
    let mut series_options = SeriesOptions {
        unit,
        ..SeriesOptions::default()
    };
    match survey.panel(source, &series_options) {
        Err(error) if error.code() == "ambiguous-dates" => {
            series_options.date_order = options.date_order.or(options.usual_date_order);
            survey.panel(source, &series_options)
        }
        reading => reading,
    }
}

/// The lines above the first number on the table's sheet.
fn titles(source: &mut Source, origin: &Origin) -> Result<Notes> {
    let is_its_sheet = |name: &String| {
        (origin.get(Origin::SHEET)).is_none_or(|sheet| tidy(sheet, 100) == tidy(name, 100))
    };
    let Some(sheet) = source.sheet_names().into_iter().find(is_its_sheet) else {
        return Ok(Notes::default());
    };
    let grid = source.grid(&sheet)?;
    let first_number = grid.columns().filter_map(|(_, entries)| {
        let entry = entries.iter().find(|e| cell::is_number(grid.content(e)))?;
        Some(entry.row)
    });
    let rows = 0..first_number.min().unwrap_or(0);

    // A line of many cells is the header, which may also name columns that are not the curve's.
    let mut own = notes::lines(&grid, rows, |_, _| true);
    own.retain(|line| line.matches(": ").count() < 2);
    Ok(Notes {
        own,
        sheet: grid.sheet.clone(),
        ..Notes::default()
    })
}

/// A table of volatilities may have dates along one side and numbers along the other, too.
fn is_other_table(reading: &PanelReading, notes: &Notes) -> bool {
    let texts = notes.titles().chain(&reading.notes).chain(&reading.names);
    let is_called_rates = texts.clone().any(|text| mentions(text, RATE_WORDS));
    !is_called_rates && wording::is_of_other_table(texts.map(String::as_str))
}

fn row_of(reading: &PanelReading, day: NaiveDate) -> usize {
    let dates = &reading.panel.dates;
    dates.iter().rposition(|date| *date <= day).unwrap_or(0)
}

/// The reader of histories takes figures near 1 as percentages, and warns that it has guessed.
fn has_factors(
    reading: &PanelReading,
    day: NaiveDate,
    notes: &Notes,
    doubts: &mut Origin,
) -> Result<bool> {
    let Some(choices) = &reading.choices else {
        return Ok(false);
    };
    let quotes = reading.panel.quotes(row_of(reading, day));
    let points: Vec<(f64, f64)> = (quotes.iter())
        .map(|quote| (quote.maturity, choices.unit.of_decimal(quote.rate)))
        .collect();

    let is_called_so = notes
        .titles()
        .any(|title| wording::is_discount_title(title));
    if is_called_so && factors::could_be(&points) {
        return Ok(true);
    }
    let warnings = reading.origin.warnings();
    if !(warnings.iter()).any(|warning| warning.code == "unit-assumed") {
        return Ok(false);
    }
    let is_called_rates = reading.statement.par.is_some();
    sense::are_factors(&points, is_called_rates, &reading.place, doubts)
}

fn of_day(
    reading: PanelReading,
    day: NaiveDate,
    notes: &Notes,
    is_discounts: bool,
    options: &TableOptions,
) -> Result<CurveReading> {
    let row = row_of(&reading, day);
    let (panel, names, place) = (&reading.panel, &reading.names, &reading.place);
    let mut origin = reading.origin.clone();
    let is_of_history = |label: &str| [Origin::DATES, Origin::SELECTION].contains(&label);
    origin.lines.retain(|(label, _)| !is_of_history(label));
    origin.add(Origin::DATE, day.to_string());

    let longest_before = panel.rates[row.saturating_sub(1)]
        .iter()
        .rposition(Option::is_some);
    if let Some(longest) = longest_before.filter(|column| panel.rates[row][*column].is_none()) {
        let message = format!(
            "On {day} the curve has no quote for {}, which it had the day before.",
            quoted(&names[longest])
        );
        origin.warn("quotes-missing", message);
    }

    let mut quotes = panel.quotes(row);
    let places: Vec<Place> = (names.iter().zip(&panel.rates[row]))
        .filter(|(_, rate)| rate.is_some())
        .map(|(name, _)| place.series_on(name, day))
        .collect();
    let (quoting, discount_factors) = if is_discounts {
        let quoting = convention::of_factors(options.quoting, place, &mut origin)?;
        (quoting, Some(factors::restate(&mut quotes, &places)?))
    } else {
        sense::check_one_unit(&quotes, &places)?;
        (
            quoting(&reading, notes, options.quoting, &mut origin)?,
            None,
        )
    };
    sense::warn_if_short(&quotes, &mut origin);

    Ok(CurveReading {
        quoting,
        quotes,
        places,
        published: None,
        discount_factors,
        named_currency: currency_in(names.iter().chain(notes.titles()).map(String::as_str)),
        columns: ColumnUse::default(),
        origin,
        file: reading.place,
    })
}

fn quoting(
    reading: &PanelReading,
    notes: &Notes,
    given: Statement,
    origin: &mut Origin,
) -> Result<Quoting> {
    let (names, place) = (&reading.names, &reading.place);
    // A long note is a disclaimer, which may speak of all the curves that its author publishes.
    let is_silent = reading.statement.par.is_none();
    let is_forward_key =
        |note: &&String| is_silent && note.len() < 200 && wording::is_forward_title(note);
    let forward_name = names.iter().find(|name| wording::is_forward_header(name));
    if let Some(name) = forward_name.or(reading.notes.iter().find(is_forward_key)) {
        return Err(convention::refuse_forwards(name, place));
    }
    let in_titles = convention::stated(&names[names.len() - 1..], notes, true, given, place)?;
    let quoting = convention::settle(reading.statement.or(in_titles), given, place, origin)?;

    let is_treasurys = ["1 Mo", "10 Yr"]
        .iter()
        .all(|name| names.iter().any(|other| other == name));
    if is_treasurys && quoting == Quoting::Par(1) && given.coupons.is_none() {
        origin.warn(
            "frequency-assumed",
            "The par rates were taken to pay once a year. \
             If this is the US Treasury's table, give --coupon-frequency 2.",
        );
    }
    Ok(quoting)
}
