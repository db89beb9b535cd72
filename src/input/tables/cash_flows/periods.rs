//! Calendar periods and numbered periods, and when in them a cash flow falls.

use super::super::reader::Timing;
use crate::input::text::words::{is_one_of, words};
use crate::input::text::{date, months};
use chrono::{Datelike, Days, Months, NaiveDate};

const YEARS: std::ops::Range<u32> = 1900..2300;

/// A calendar month, quarter, half-year or year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CalendarPeriod {
    pub first: NaiveDate,
    pub months: u32,
}

impl CalendarPeriod {
    pub fn new(year: u32, month: u32, months: u32) -> Option<Self> {
        let first = NaiveDate::from_ymd_opt(year as i32, month, 1)?;
        YEARS.contains(&year).then_some(Self { first, months })
    }

    /// Reads 2027, 202607, 2026-07, Jul-26 or 2026Q3.
    pub fn parse(text: &str) -> Option<Self> {
        let digits = text.strip_suffix(".0").unwrap_or(text);
        if let Ok(number) = digits.parse::<u32>() {
            return Self::new(number, 1, 12).or(Self::new(number / 100, number % 100, 1));
        }
        if let Some((12, year)) = numbered(text) {
            return Self::new(year, 1, 12);
        }

        let written = date::parse(text).filter(|written| written.is_period())?;
        let is_week = words(text).any(|word| word == "w");
        let century = if written.two_digit_year { 2000 } else { 0 };
        let is_year = text.chars().filter(char::is_ascii_digit).count() == 4
            && !words(text).any(|word| months::number(&word).is_some())
            && !written.two_digit_year;
        let length = if is_year { 12 } else { date::months_in(text) };
        let year = century + u32::from(written.year);
        Self::new(year, written.month.into(), length).filter(|_| !is_week)
    }

    /// The month or quarter of this year that a second column names, as in 7, July or Q3.
    pub fn part(self, text: &str, length: u32) -> Option<Self> {
        let by_number = || {
            let nth = text.parse().ok().or(numbered(text).map(|(_, nth)| nth))?;
            (1..=12 / length)
                .contains(&nth)
                .then(|| (nth - 1) * length + 1)
        };
        let month = by_number().or(months::number(text).filter(|_| length == 1))?;
        Self::new(self.first.year() as u32, month, length)
    }

    pub fn last(self) -> NaiveDate {
        self.first + Months::new(self.months) - Days::new(1)
    }

    /// The months from this period's start to a later one's.
    pub fn months_to(self, later: Self) -> i32 {
        let count = |day: NaiveDate| day.year() * 12 + day.month() as i32;
        count(later.first) - count(self.first)
    }

    /// The day of the cash flow. A period that has begun by `today` counts only from then.
    pub fn day(self, timing: Timing, today: Option<NaiveDate>) -> NaiveDate {
        let first = today.map_or(self.first, |today| today.max(self.first));
        match timing {
            Timing::Start => first,
            Timing::Middle => first + (self.last() - first) / 2,
            Timing::End => self.last(),
        }
    }
}

/// The months in the period that a header names, as in "Policy year" or "Period (months)".
pub fn length_in(text: &str) -> Option<u32> {
    const LENGTHS: [(&str, u32); 3] = [
        (
            "m month months monthly mth mths monat monate mois mes mese maand månad kuukausi",
            1,
        ),
        (
            "q quarter quarters quarterly qtr quartal trimestre kwartaal",
            3,
        ),
        (
            "y year years yearly annual yr yrs jahr jahre projektionsjahr année annee año ano \
             anno jaar år vuosi",
            12,
        ),
    ];
    let is_named = |names: &str| words(text).any(|word| is_one_of(&word, names));
    let (_, months) = LENGTHS.iter().find(|(names, _)| is_named(names))?;
    Some(*months)
}

/// The length in months and the number of a period that is written like "Year 3" or "M12".
pub fn numbered(text: &str) -> Option<(u32, u32)> {
    let (name, number) = text.split_at(text.find(|letter: char| letter.is_ascii_digit())?);
    let length = length_in(name).filter(|_| words(name).count() == 1)?;
    Some((length, number.parse().ok()?))
}

/// The years to the cash flow of a numbered period. Period 1 starts at the valuation date.
pub fn time_in(number: u32, months: u32, timing: Timing) -> f64 {
    let still_to_run = match timing {
        Timing::Start => 1.0,
        Timing::Middle => 0.5,
        Timing::End => 0.0,
    };
    (f64::from(number) - still_to_run) * f64::from(months) / 12.0
}
