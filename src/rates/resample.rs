//! Thinning a series to one rate per period.

use super::clock::Frequency;
use super::series::{Series, days_between};
use crate::math::stats;
use chrono::{Datelike, Days, Months, NaiveDate};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Period {
    /// A week ends on Friday.
    Week,
    Months(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Resampling {
    pub period: Period,
    /// The day of its last month on which a period ends; a short month ends on its last.
    pub day: u32,
    pub fill_forward: bool,
    /// No period ends after this. With `fill_forward`, the last rate is carried up to it.
    pub until: Option<NaiveDate>,
}

impl Resampling {
    /// Takes the last rate of each period, and dates it at the period's end. The result is `None`
    /// when no period is complete.
    pub fn apply(&self, series: &Series) -> Option<Series> {
        let last_end = self.last_end(series)?;
        let mut pending = series.observations().peekable();
        let mut kept = Vec::new();
        let mut latest = None;
        let mut end = self.end_of(series.first().0)?;

        while end <= last_end {
            if !self.fill_forward {
                latest = None;
            }
            while let Some((_, rate)) = pending.next_if(|(date, _)| *date <= end) {
                latest = Some(rate);
            }
            kept.extend(latest.map(|rate| (end, rate)));
            end = self.end_of(end.succ_opt()?)?;
        }
        Series::new(kept)
    }

    /// A period that the data stops short of is left out: its rate would bear a date on which it
    /// was not quoted.
    fn last_end(&self, series: &Series) -> Option<NaiveDate> {
        let last = series.last().0;
        if self.fill_forward {
            return self.until.or(self.end_of(last));
        }

        let usual_gap = stats::median(
            series
                .dates()
                .windows(2)
                .map(|pair| f64::from(days_between(pair[0], pair[1]))),
        );
        let slack_days = match (Frequency::of(series.dates()), self.period) {
            (Frequency::BusinessDaily | Frequency::Daily, Period::Week) => 1,
            (Frequency::BusinessDaily | Frequency::Daily, _) => 3,
            (Frequency::Weekly, _) => 6,
            _ => usual_gap as u64 + 2,
        };
        let reach = last.checked_add_days(Days::new(slack_days))?;
        Some(self.until.map_or(reach, |until| until.min(reach)))
    }

    /// Returns the first end of a period on or after `date`.
    fn end_of(&self, date: NaiveDate) -> Option<NaiveDate> {
        match self.period {
            Period::Week => {
                let days_to_friday = (11 - date.weekday().num_days_from_monday()) % 7;
                date.checked_add_days(Days::new(days_to_friday.into()))
            }
            Period::Months(length) => {
                let month = date
                    .with_day(1)?
                    .with_month(date.month().div_ceil(length) * length)?;
                let end_in = |month: NaiveDate| {
                    month.with_day(self.day.min(month.num_days_in_month().into()))
                };
                end_in(month)
                    .filter(|end| *end >= date)
                    .or(end_in(month.checked_add_months(Months::new(length))?))
            }
        }
    }
}
