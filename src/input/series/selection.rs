//! Keeps the dates of a series that were asked for, at the frequency that was asked for.

use super::quotes::Quote;
use crate::error::{Error, Place, Result};
use crate::input::options::SeriesOptions;
use crate::input::origin::Origin;
use crate::rates::{Period, Resampling, Series};
use crate::words::counted;
use chrono::NaiveDate;

pub struct Selection {
    from: NaiveDate,
    to: NaiveDate,
    resampling: Option<Resampling>,
    /// The user gave the day of the month on which a period ends.
    has_day: bool,
}

impl Selection {
    /// Refuses options that contradict each other.
    pub fn of(options: &SeriesOptions) -> Result<Self> {
        let from = options.from.unwrap_or(NaiveDate::MIN);
        let to = options.to.unwrap_or(NaiveDate::MAX);
        if from > to {
            let problem = format!("--from {from} is after --to {to}. Exchange them.");
            return Err(Error::usage(problem));
        }

        let has_day = options.day.is_some();
        if has_day && !matches!(options.resample, Some(Period::Months(_))) {
            return Err(Error::usage(
                "--day is a day of the month. Give --resample monthly, quarterly or \
                 annual with it.",
            ));
        }
        if options.fill_forward && options.resample.is_none() {
            return Err(Error::usage(
                "--fill-forward fills resampled periods. Give --resample with it.",
            ));
        }

        let resampling = options.resample.map(|period| Resampling {
            period,
            day: options.day.unwrap_or(31),
            fill_forward: options.fill_forward,
            until: options.to,
        });
        Ok(Self {
            from,
            to,
            resampling,
            has_day,
        })
    }

    pub fn includes(&self, date: NaiveDate) -> bool {
        (self.from..=self.to).contains(&date)
    }

    /// Removes and returns the quotes outside the dates. Resampling keeps the last quote before
    /// them, which its first period may need.
    pub fn remove_outside(&self, quotes: &mut Vec<Quote>, place: &Place) -> Result<Vec<Quote>> {
        let dates = || quotes.iter().map(|quote| quote.date);
        let (Some(first), Some(last)) = (dates().min(), dates().max()) else {
            return Err(nothing_left(place));
        };

        let mut from = self.from;
        if self.resampling.is_some() {
            from = dates().filter(|date| *date <= from).max().unwrap_or(from);
        }
        let kept = from..=self.to;
        let outside = quotes
            .extract_if(.., |quote| !kept.contains(&quote.date))
            .collect();

        if quotes.is_empty() {
            let problem = format!(
                "the rates run from {first} to {last}, so --from and --to leave none. Change them."
            );
            return Err(place.refuse("no-data", problem));
        }
        Ok(outside)
    }

    /// Returns the series as it is if no resampling was asked for, and `None` if no rate is left.
    pub fn resample(&self, series: Series, origin: &mut Origin) -> Option<Series> {
        let Some(resampling) = self.resampling else {
            return Some(series);
        };
        let all_periods = resampling.apply(&series)?;
        let selected = all_periods
            .observations()
            .filter(|(date, _)| self.includes(*date));
        let resampled = Series::new(selected)?;

        let text = self.describe(resampling, &series, &resampled);
        origin.add(Origin::SELECTION, text);
        Some(resampled)
    }

    fn describe(&self, resampling: Resampling, original: &Series, resampled: &Series) -> String {
        let period_end = match resampling.period {
            Period::Week => "Friday".to_owned(),
            Period::Months(_) if self.has_day => {
                format!("day {} of its last month", resampling.day)
            }
            Period::Months(_) => "its last day".to_owned(),
        };
        let frequency = match resampling.period {
            Period::Week => "weekly",
            Period::Months(1) => "monthly",
            Period::Months(3) => "quarterly",
            Period::Months(_) => "annual",
        };
        let mut text = format!(
            "Resampled from {} to {} {frequency} ones: each period's last rate on or before \
             {period_end}, labelled with that day.",
            counted(original.count(), "rate"),
            resampled.count(),
        );

        if resampling.fill_forward {
            text += " A period without an entry keeps the rate before it.";
        }
        let (last_quoted, _) = original.last();
        let (last_kept, _) = resampled.last();
        if last_quoted > last_kept {
            text += &format!(" Rates after {last_kept} do not complete a period and are left out.");
        }
        text
    }
}

pub fn nothing_left(place: &Place) -> Error {
    place.refuse(
        "no-data",
        "no rate is left. Check the data, and any --from, --to or --resample.",
    )
}
