//! Reads dates that are coded as numbers: 20200131, 202001, 20201 for a quarter, 2020, 2020.01,
//! 2020.25, Unix time or a day number.

use super::date_axis::{DateAxis, PLAUSIBLE_SERIALS, bare_number, is_most_of};
use crate::input::text::date::{DateForm, WrittenDate, is_plausible_year};
use crate::rates::is_weekend;
use crate::xlsx::{Entry, Epoch, Grid};

/// Tries each code in turn, and takes the first that fits the column.
pub fn read(grid: &Grid, column: u32, entries: &[Entry]) -> Option<DateAxis> {
    let numbers = entries
        .iter()
        .filter_map(|entry| Some((entry.row, bare_number(grid.content(entry))?)))
        .collect();
    let column = NumberColumn {
        index: column,
        numbers,
    };

    column
        .as_digits(1.0, year_month_day)
        .or_else(|| column.as_digits(1.0, year_month))
        .or_else(|| column.as_digits(1.0, year_quarter))
        .or_else(|| column.as_digits(1.0, |year| WrittenDate::period(year, 1)))
        .or_else(|| column.as_digits(10.0, year_quarter))
        .or_else(|| column.as_digits(100.0, year_month))
        .or_else(|| column.as_times(fraction_of_year))
        .or_else(|| column.as_times(unix_time))
        .or_else(|| column.as_serials(grid))
}

struct NumberColumn {
    index: u32,
    /// Each number comes with its row.
    numbers: Vec<(u32, f64)>,
}

impl NumberColumn {
    /// Reads the digits of each number as a date. A `scale` of 100 turns 2020.01 into 202001.
    fn as_digits(&self, scale: f64, decode: fn(u32) -> Option<WrittenDate>) -> Option<DateAxis> {
        let date_of = |number: f64| {
            let code = (number * scale).round();
            let is_whole = (code - number * scale).abs() < 1e-6 && (0.0..1e9).contains(&code);
            if !is_whole {
                return None;
            }
            decode(code as u32).filter(|date| is_plausible_year(date.year.into()))
        };
        let dated_rows = self
            .numbers
            .iter()
            .filter_map(|(row, number)| Some((*row, date_of(*number)?)));
        let axis = DateAxis::new(vec![self.index], dated_rows);

        let fits =
            is_most_of(axis.rows.len(), self.numbers.len()) && is_mostly_in_sequence(&axis.dates);
        fits.then_some(axis)
    }

    /// Many numbers can pass for a time, so every one must, and they must be in sequence.
    fn as_times(&self, decode: fn(f64) -> Option<WrittenDate>) -> Option<DateAxis> {
        let mut dated_rows = Vec::new();
        for (row, number) in &self.numbers {
            dated_rows.push((*row, decode(*number)?));
        }
        let axis = DateAxis::new(vec![self.index], dated_rows);

        let is_in_sequence = axis.dates.is_sorted() || axis.dates.iter().rev().is_sorted();
        (axis.steps() >= 4 && is_in_sequence).then_some(axis)
    }

    fn as_serials(&self, grid: &Grid) -> Option<DateAxis> {
        let (rows, serials): (Vec<u32>, Vec<f64>) = self
            .numbers
            .iter()
            .copied()
            .filter(|(_, number)| PLAUSIBLE_SERIALS.contains(number))
            .unzip();
        if !is_most_of(serials.len(), self.numbers.len()) || !is_mostly_in_sequence(&serials) {
            return None;
        }

        // A workbook states its date system, and a text file does not.
        let known_epoch = match grid.sheet {
            Some(_) => Some(grid.epoch),
            None => epoch_by_weekdays(&serials),
        };
        let epoch = known_epoch.unwrap_or(Epoch::Of1900);

        let dated_rows = rows.into_iter().zip(serials).filter_map(|(row, serial)| {
            Some((row, WrittenDate::of(epoch.date(serial)?, DateForm::Cell)))
        });
        let mut axis = DateAxis::new(vec![self.index], dated_rows);
        axis.assumed_epoch = known_epoch.is_none().then_some(epoch);
        Some(axis)
    }
}

fn is_mostly_in_sequence<T: PartialOrd>(values: &[T]) -> bool {
    let rises = values.windows(2).filter(|pair| pair[0] < pair[1]).count();
    let falls = values.windows(2).filter(|pair| pair[0] > pair[1]).count();
    rises + falls > 0 && rises.min(falls) * 4 <= rises.max(falls)
}

/// The two date systems are a day of the week apart, so business days fit only one of them.
fn epoch_by_weekdays(serials: &[f64]) -> Option<Epoch> {
    let weekend_days = |epoch: Epoch| {
        let dates = serials.iter().filter_map(|serial| epoch.date(*serial));
        dates.filter(|date| is_weekend(*date)).count()
    };
    match (weekend_days(Epoch::Of1900), weekend_days(Epoch::Of1904)) {
        (0, 3..) => Some(Epoch::Of1900),
        (3.., 0) => Some(Epoch::Of1904),
        _ => None,
    }
}

fn year_month_day(code: u32) -> Option<WrittenDate> {
    WrittenDate::new(
        code / 10_000,
        code / 100 % 100,
        code % 100,
        DateForm::Certain,
    )
}

fn year_month(code: u32) -> Option<WrittenDate> {
    WrittenDate::period(code / 100, code % 100)
}

fn year_quarter(code: u32) -> Option<WrittenDate> {
    WrittenDate::quarter(code / 10, code % 10)
}

/// 2020.25 is April 2020, as R and Stata write it.
fn fraction_of_year(number: f64) -> Option<WrittenDate> {
    let months = (number * 12.0).round();
    let year = months as u32 / 12;
    let month = months as u32 % 12 + 1;

    let starts_a_month = (months - number * 12.0).abs() < 0.05;
    WrittenDate::period(year, month).filter(|_| is_plausible_year(year) && starts_a_month)
}

/// Reads seconds or milliseconds since 1970.
fn unix_time(number: f64) -> Option<WrittenDate> {
    let seconds = if number >= 1e11 {
        number / 1000.0
    } else {
        number
    };

    let is_plausible = (1e8..4e9).contains(&seconds) && seconds % 60.0 == 0.0;
    // A late hour may be midnight further east, and so leaves the day in doubt.
    let is_early_in_the_day = seconds % 86_400.0 < 15.0 * 3600.0;
    if !(is_plausible && is_early_in_the_day) {
        return None;
    }
    let time = chrono::DateTime::from_timestamp(seconds as i64, 0)?;
    Some(WrittenDate::of(time.date_naive(), DateForm::Certain))
}
