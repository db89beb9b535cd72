//! Settling what a column of written dates means: the order of day and month, and the century.

use super::text::date::{Form, Written};
use crate::math::stats;
use crate::rates::days_between;
use chrono::{Datelike, NaiveDate};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Dmy,
    Mdy,
    /// 24-01-31. Taken only when neither other order makes sense.
    Ymd,
}

impl Order {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Dmy, Self::Mdy]
            .into_iter()
            .find(|order| order.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Dmy => "dmy",
            Self::Mdy => "mdy",
            Self::Ymd => "ymd",
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Dmy => "day first",
            Self::Mdy => "month first",
            Self::Ymd => "year first",
        }
    }
}

/// Why an order was taken. An index points into the column.
#[derive(Clone, Copy, Debug)]
pub enum Evidence {
    Given,
    OnlyReading(usize),
    EvenSteps,
    Sequence,
}

#[derive(Clone, Debug)]
pub struct Settled {
    pub dates: Vec<NaiveDate>,
    /// `None` when no date left the order open.
    pub order: Option<(Order, Evidence)>,
    /// What looked like the months 1 to 4 of each year are its quarters.
    pub quarters: bool,
}

#[derive(Clone, Debug)]
pub enum Doubt {
    /// This date reads both ways, and so does the whole column.
    Ambiguous(usize),
    NotInGivenOrder(usize, Order),
    /// One date can only be month first, and another only day first.
    Mixed(usize, usize),
    /// A date cell that makes sense only with its day and month exchanged.
    Swapped(usize, NaiveDate),
    /// Jan 02, Jan 03: days without a year, and not the Januaries of 2002 and 2003.
    NoYear,
    /// 2001/02, 2002/03: financial years, and not February and March.
    SplitYears,
}

pub fn settle(written: &[Written], given: Option<Order>) -> Result<Settled, Doubt> {
    let open = written
        .iter()
        .position(|date| date.form == Form::EitherOrder && date.day != date.month);
    let settled = match (open, given) {
        (None, _) => without_open_order(written)?,
        (Some(_), Some(order)) => taken(
            read(written, order).map_err(|at| Doubt::NotInGivenOrder(at, order))?,
            order,
            Evidence::Given,
        ),
        (Some(first_open), None) => infer(written, first_open)?,
    };
    swapped_cell(written, &settled.dates).map_or(Ok(settled), Err)
}

fn taken(dates: Vec<NaiveDate>, order: Order, evidence: Evidence) -> Settled {
    Settled {
        dates,
        order: Some((order, evidence)),
        quarters: false,
    }
}

/// Each date reads one way by itself, but the column may show that way to be wrong.
fn without_open_order(written: &[Written]) -> Result<Settled, Doubt> {
    let dates = read(written, Order::Dmy).map_err(|at| Doubt::NotInGivenOrder(at, Order::Dmy))?;
    let all = |test: fn(&Written) -> bool| written.len() >= 3 && written.iter().all(test);
    let steps = |test: fn(Written, Written) -> bool| {
        written
            .windows(2)
            .filter(|pair| test(pair[0], pair[1]))
            .count()
    };
    if all(|date| date.form == Form::Certain && date.two_digit_year)
        && let Ok(year_first) = read(written, Order::Ymd)
        && reversals(&dates) > 0
        && reversals(&year_first) == 0
        && unevenness(&year_first).0 <= 6.0
    {
        return Ok(taken(year_first, Order::Ymd, Evidence::Sequence));
    }
    if all(|date| date.form == Form::Period && date.two_digit_year && (1..=31).contains(&date.year))
        && steps(|a, b| a.month == b.month && a.year != b.year) * 2 >= written.len()
        && (steps(|a, b| a.month != b.month) > 0 && reversals(&dates) > 0
            || steps(|a, b| a.year.abs_diff(b.year) == 3) > 1)
    {
        return Err(Doubt::NoYear);
    }
    if all(|date| date.form == Form::Period && (date.year + 1) % 100 == u16::from(date.month))
        && steps(|a, b| a != b) > 1
    {
        return Err(Doubt::SplitYears);
    }
    let quarters = all(|date| date.form == Form::Period && date.month <= 4)
        && (1..=4).all(|month| written.iter().any(|date| date.month == month))
        && steps(|a, b| a.year != b.year) > 0;
    let as_quarter = |date: NaiveDate| {
        date.with_month(date.month() * 3 - 2)
            .filter(|_| date.day() == 1)
    };
    let as_quarters = quarters
        .then(|| {
            dates
                .iter()
                .copied()
                .map(as_quarter)
                .collect::<Option<Vec<_>>>()
        })
        .flatten();
    Ok(Settled {
        quarters: as_quarters.is_some(),
        dates: as_quarters.unwrap_or(dates),
        order: None,
    })
}

fn infer(written: &[Written], first_open: usize) -> Result<Settled, Doubt> {
    let usual = match (read(written, Order::Dmy), read(written, Order::Mdy)) {
        (Ok(dates), Err(at)) => Ok(taken(dates, Order::Dmy, Evidence::OnlyReading(at))),
        (Err(at), Ok(dates)) => Ok(taken(dates, Order::Mdy, Evidence::OnlyReading(at))),
        (Err(month_first), Err(day_first)) => Err(Doubt::Mixed(month_first, day_first)),
        (Ok(dmy), Ok(mdy)) => match (clearly_better(&dmy, &mdy), clearly_better(&mdy, &dmy)) {
            (Some(evidence), None) => Ok(taken(dmy, Order::Dmy, evidence)),
            (None, Some(evidence)) => Ok(taken(mdy, Order::Mdy, evidence)),
            _ => Err(Doubt::Ambiguous(first_open)),
        },
    };
    let in_sequence = |order| read(written, order).is_ok_and(|dates| reversals(&dates) == 0);
    if written
        .iter()
        .all(|date| date.form == Form::EitherOrder && date.two_digit_year)
        && in_sequence(Order::Ymd)
    {
        let dates = read(written, Order::Ymd).unwrap_or_default();
        let usual_is_odd = usual
            .as_ref()
            .is_ok_and(|usual| clearly_better(&dates, &usual.dates).is_some());
        if usual_is_odd || !(in_sequence(Order::Dmy) || in_sequence(Order::Mdy)) {
            return Ok(taken(dates, Order::Ymd, Evidence::Sequence));
        }
    }
    usual
}

/// The dates in one order, or the index of the first that does not exist in it.
fn read(written: &[Written], order: Order) -> Result<Vec<NaiveDate>, usize> {
    let parts = |date: &Written| {
        let (year, month, day) = (
            i32::from(date.year),
            u32::from(date.month),
            u32::from(date.day),
        );
        match (date.form, order) {
            (Form::EitherOrder, Order::Mdy) => (year, day, month),
            (Form::EitherOrder | Form::Certain, Order::Ymd) => (day as i32, month, year as u32),
            _ => (year, month, day),
        }
    };
    let years = full_years(
        written
            .iter()
            .map(|date| (parts(date).0, date.two_digit_year)),
    );
    let date = |(at, (date, year)): (usize, (&Written, i32))| {
        NaiveDate::from_ymd_opt(year, parts(date).1, parts(date).2).ok_or(at)
    };
    written.iter().zip(years).enumerate().map(date).collect()
}

/// A two-digit year takes the century that keeps it near the row before. Without a full year to go by,
/// the latest year falls in 1950 to 2049: a fixed window, since today's date must not change a result.
fn full_years(years: impl Iterator<Item = (i32, bool)> + Clone) -> Vec<i32> {
    let anchor = years
        .clone()
        .find(|(_, short)| !short)
        .map(|(year, _)| year);
    let mut previous = anchor.unwrap_or(2000);
    let continued = years.clone().map(|(year, short)| {
        previous = if short {
            previous + (year - previous + 50).rem_euclid(100) - 50
        } else {
            year
        };
        previous
    });
    let full: Vec<i32> = continued.collect();
    let (earliest, latest) = (
        full.iter().copied().min().unwrap_or(0),
        full.iter().copied().max().unwrap_or(0),
    );
    match anchor {
        Some(_) => full,
        // Rows that are not in sequence would wander through the centuries.
        None if latest - earliest >= 100 && !full.is_sorted() && !full.iter().rev().is_sorted() => {
            years.map(|(year, _)| 1950 + (year + 50) % 100).collect()
        }
        None => full
            .iter()
            .map(|year| year - (latest - 1950).div_euclid(100) * 100)
            .collect(),
    }
}

/// How often the dates turn against their main direction.
pub fn reversals(dates: &[NaiveDate]) -> usize {
    let rises = dates.windows(2).filter(|pair| pair[0] < pair[1]).count();
    rises.min(dates.windows(2).filter(|pair| pair[0] > pair[1]).count())
}

/// The widest gap between the sorted dates, as a multiple of the usual gap; and how many gaps are wide.
fn unevenness(dates: &[NaiveDate]) -> (f64, usize) {
    let mut sorted = dates.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    let gaps: Vec<f64> = sorted
        .windows(2)
        .map(|pair| f64::from(days_between(pair[0], pair[1])))
        .collect();
    let usual = stats::median(gaps.iter().copied());
    (
        stats::max(&gaps) / usual,
        gaps.iter().filter(|gap| **gap > 15.0 * usual).count(),
    )
}

/// Monthly dates read the wrong way round become twelve days of each January, so even steps are evidence.
fn clearly_better(one: &[NaiveDate], other: &[NaiveDate]) -> Option<Evidence> {
    let (own, others) = (reversals(one), reversals(other));
    if own <= others && unevenness(one).0 <= 6.0 && unevenness(other).1 > 0 {
        Some(Evidence::EvenSteps)
    } else {
        ((own == 0 && others > 0) || 3 * own + 3 < others).then_some(Evidence::Sequence)
    }
}

/// Excel in the wrong locale turns 03/01/05 into a date cell for 1 March and leaves 01/13/05 as text.
fn swapped_cell(written: &[Written], dates: &[NaiveDate]) -> Option<Doubt> {
    let exchange = |at: usize| {
        let date = dates[at];
        NaiveDate::from_ymd_opt(date.year(), date.day(), date.month())
            .filter(|other| written[at].form == Form::Cell && *other != date)
    };
    let first = (0..dates.len()).find(|at| exchange(*at).is_some())?;
    let exchanged: Vec<NaiveDate> = (0..dates.len())
        .map(|at| exchange(at).unwrap_or(dates[at]))
        .collect();
    let cells = || written.iter().filter(|date| date.form == Form::Cell);
    let half_converted = cells().all(|date| date.day <= 12)
        && written.iter().any(|date| date.form == Form::EitherOrder);
    let better = match clearly_better(&exchanged, dates) {
        Some(Evidence::EvenSteps) => true,
        // One misplaced row among a few dates proves nothing, unless text dates show that a conversion failed.
        Some(_) => half_converted || reversals(dates) > 1,
        None => half_converted && reversals(&exchanged) < reversals(dates),
    };
    better.then(|| Doubt::Swapped(first, exchanged[first]))
}
