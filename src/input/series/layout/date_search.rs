//! Finds the columns that hold dates.

use super::date_axis::{DateAxis, PLAUSIBLE_SERIALS, lone_year, most_steps};
use super::{coded_dates, split_dates};
use crate::input::text::cell::is_number;
use crate::input::text::date::{self, DateForm, WrittenDate};
use crate::input::text::months;
use crate::xlsx::{Content, Entry, Epoch, Grid, Shown};

/// Numbers such as 202001 count as dates only where no column of written dates is nearly as long.
pub fn find_axes(grid: &Grid) -> Vec<DateAxis> {
    let written: Vec<DateAxis> = grid
        .columns()
        .map(|(column, entries)| written_dates(grid, column, entries))
        .filter(|axis| !axis.rows.is_empty())
        .collect();
    let written_steps = most_steps(&written);

    let height = grid.columns().map(|(_, entries)| entries.len()).max();
    if 2 * written_steps >= height.unwrap_or(0) {
        return written;
    }

    let numeric = numeric_axes(grid);
    if most_steps(&numeric) > 2 * written_steps {
        numeric
    } else {
        written
    }
}

fn numeric_axes(grid: &Grid) -> Vec<DateAxis> {
    let read = |(column, entries)| {
        split_dates::read(grid, column, entries)
            .or_else(|| coded_dates::read(grid, column, entries))
    };
    let mut axes: Vec<DateAxis> = grid.columns().filter_map(read).collect();

    // A rising index can pass for day numbers, so those yield to any other code of their length.
    let is_serial = |axis: &DateAxis| axis.dates[0].form == DateForm::Cell;
    let other_codes = axes.iter().filter(|axis| !is_serial(axis));
    let other_steps = other_codes.map(DateAxis::steps).max().unwrap_or(0);
    axes.retain(|axis| !is_serial(axis) || axis.steps() * 9 > other_steps * 10);
    axes
}

/// Reads the date cells of a column, and the dates that are written as text.
pub fn written_dates(grid: &Grid, column: u32, entries: &[Entry]) -> DateAxis {
    let written = |entry: &Entry| written_date(grid.content(entry), grid.epoch);
    let dated_rows = entries
        .iter()
        .filter_map(|entry| Some((entry.row, written(entry)?)));
    let axis = DateAxis::new(vec![column], dated_rows);

    if axis.has_only_periods()
        && axis.rows.len() < entries.len()
        && let Some(periods) = periods_among_years(grid, column, entries)
    {
        return periods;
    }

    // Some cells of a column of dates may have lost their format.
    let unformatted = |entry: &Entry| unformatted_date(grid.content(entry), grid.epoch);
    if axis.steps() < 2 || !entries.iter().any(|entry| unformatted(entry).is_some()) {
        return axis;
    }
    let dated_rows = entries.iter().filter_map(|entry| {
        let date = written(entry).or_else(|| unformatted(entry))?;
        Some((entry.row, date))
    });
    DateAxis::new(vec![column], dated_rows)
}

fn written_date(content: Content, epoch: Epoch) -> Option<WrittenDate> {
    match content {
        Content::Number(serial, Shown::Date) => {
            Some(WrittenDate::of(epoch.date(serial)?, DateForm::Cell))
        }
        Content::Number(..) => None,
        Content::Text(text) => date::parse(text),
    }
}

fn unformatted_date(content: Content, epoch: Epoch) -> Option<WrittenDate> {
    match content {
        Content::Number(serial, Shown::Plain) if PLAUSIBLE_SERIALS.contains(&serial) => {
            Some(WrittenDate::of(epoch.date(serial)?, DateForm::Cell))
        }
        _ => None,
    }
}

/// Reads periods among which a year stands alone: as a heading, with its own average, or written
/// once for all of its months.
fn periods_among_years(grid: &Grid, column: u32, entries: &[Entry]) -> Option<DateAxis> {
    let has_number_beside = |row: u32| {
        (column + 1..column + 50).any(|other| grid.get(row, other).is_some_and(is_number))
    };
    let mut dated_rows = Vec::new();
    let mut current_year = None;
    let mut periods = 0;
    let mut has_yearly_averages = false;
    let mut has_months_without_a_year = false;

    for entry in entries {
        let content = grid.content(entry);
        if let Some(year) = lone_year(content) {
            current_year = Some(year);
            if has_number_beside(entry.row) {
                dated_rows.push((entry.row, WrittenDate::period(year, 1)?));
                has_yearly_averages = true;
            }
        } else if let Some(date) = written_date(content, grid.epoch) {
            current_year = (!date.two_digit_year).then_some(date.year.into());
            dated_rows.push((entry.row, date));
            periods += 1;
        } else if let (Some(year), Content::Text(text)) = (current_year, content)
            && let Some(month) = months::number(text).or_else(|| months::of_quarter(text))
        {
            dated_rows.push((entry.row, WrittenDate::period(year, month)?));
            periods += 1;
            has_months_without_a_year = true;
        }
    }

    let is_sound = if has_months_without_a_year {
        // If the newest row comes first and the year is on January, the year above is the wrong
        // one.
        let dates = || dated_rows.iter().map(|(_, date)| date);
        dates().is_sorted() || dates().rev().is_sorted()
    } else {
        has_yearly_averages
    };
    (periods >= 4 && is_sound).then(|| DateAxis::new(vec![column], dated_rows))
}
