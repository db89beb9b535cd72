//! Checks that time steps add up to the calendar time that their dates cover.

use super::series::days_between;
use chrono::{Datelike, NaiveDate};
use std::cmp::Ordering;
use std::collections::HashSet;

/// Few markets close on more than this share of a year's weekdays.
pub const HOLIDAY_SHARE: f64 = 0.1;

/// A step of 1/252 of a year suits a week of five quotes, whichever days they fall on. This tells
/// whether the dates have more quotes than that, or fewer than holidays explain. `steps` counts the
/// business days between two neighbours.
pub fn compare_with_five_day_week(
    dates: &[NaiveDate],
    steps: impl Fn(NaiveDate, NaiveDate) -> f64,
) -> Ordering {
    const STEPS_IN_A_YEAR: usize = 260;
    // A short stretch may hold a whole season of holidays.
    const HOLIDAY_SEASON: f64 = 5.0;

    // The week may change its length, so each year is judged alone.
    let mut all_weekdays = 0.0;
    let mut too_many = 0.0;
    let mut too_few = 0.0;
    for start in (0..dates.len()).step_by(STEPS_IN_A_YEAR) {
        let year = &dates[start..dates.len().min(start + STEPS_IN_A_YEAR + 1)];
        let counted: f64 = year.windows(2).map(|pair| steps(pair[0], pair[1])).sum();
        let weekdays = weekdays_between(year[0], year[year.len() - 1]);

        all_weekdays += weekdays;
        // One working weekend does not make a longer week.
        too_many += (counted - weekdays - 2.0).max(0.0);
        too_few += (weekdays * (1.0 - HOLIDAY_SHARE) - HOLIDAY_SEASON - counted).max(0.0);
    }

    let is_material = too_many + too_few > 0.02 * all_weekdays;
    if is_material && too_many > too_few {
        Ordering::Greater
    } else if is_material || skips_a_day_every_week(dates) {
        Ordering::Less
    } else {
        Ordering::Equal
    }
}

/// Holidays do not fall on the same day for four weeks running.
fn skips_a_day_every_week(dates: &[NaiveDate]) -> bool {
    let days: HashSet<_> = dates.iter().map(Datelike::weekday).collect();
    days.len() < 5 && days_covered(dates) >= 28.0
}

pub fn days_covered(dates: &[NaiveDate]) -> f64 {
    match dates {
        [first, .., last] => days_between(*first, *last).into(),
        _ => 0.0,
    }
}

/// Counts the weekdays after `from`, up to and including `to`.
pub fn weekdays_between(from: NaiveDate, to: NaiveDate) -> f64 {
    let gap = days_between(from, to);
    let odd_days = from.iter_days().skip(1).take(gap as usize % 7);
    f64::from(gap / 7 * 5) + odd_days.filter(|day| !is_weekend(*day)).count() as f64
}

pub fn is_weekend(date: NaiveDate) -> bool {
    date.weekday().number_from_monday() > 5
}
