//! Decides what a column of written dates means: the order of day and month, and the century.

use super::century::full_years;
use super::date::{DateForm, WrittenDate};
use crate::math::stats;
use crate::rates::days_between;
use chrono::{Datelike, NaiveDate};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    Dmy,
    Mdy,
    /// The order of 24-01-31 is taken only when neither other order makes sense.
    Ymd,
}

impl DateOrder {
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

/// The reason for which an order was taken.
#[derive(Clone, Copy, Debug)]
pub enum OrderReason {
    Given,
    /// The date at this index exists in no other order.
    OnlyReading(usize),
    EvenSteps,
    Sequence,
}

#[derive(Clone, Debug)]
pub struct ResolvedDates {
    pub dates: Vec<NaiveDate>,
    /// This is `None` when no date left the order open.
    pub order: Option<(DateOrder, OrderReason)>,
    /// What looked like the months 1 to 4 of each year are its quarters.
    pub are_quarters: bool,
}

impl ResolvedDates {
    fn in_order(dates: Vec<NaiveDate>, order: DateOrder, reason: OrderReason) -> Self {
        Self {
            dates,
            order: Some((order, reason)),
            are_quarters: false,
        }
    }
}

/// The reason for which a column of dates is refused. Each index points into the column.
#[derive(Clone, Debug)]
pub enum DateProblem {
    /// This date reads both ways, and so does the whole column.
    Ambiguous(usize),
    NotInGivenOrder(usize, DateOrder),
    /// One date can only have the month first, and another only the day.
    MixedOrders {
        month_first: usize,
        day_first: usize,
    },
    /// This date cell makes sense only with its day and month exchanged, as the date given.
    Swapped(usize, NaiveDate),
    /// Jan 02 and Jan 03 are days without a year, and not the Januaries of 2002 and 2003.
    NoYear,
    /// 2001/02 and 2002/03 are financial years, and not February and March.
    FinancialYears,
}

pub fn resolve(
    written: &[WrittenDate],
    given: Option<DateOrder>,
) -> Result<ResolvedDates, DateProblem> {
    let first_open = written
        .iter()
        .position(|date| date.form == DateForm::EitherOrder && date.day != date.month);

    let resolved = match (first_open, given) {
        (None, _) => resolve_without_order(written)?,
        (Some(_), Some(order)) => {
            let dates =
                read(written, order).map_err(|at| DateProblem::NotInGivenOrder(at, order))?;
            ResolvedDates::in_order(dates, order, OrderReason::Given)
        }
        (Some(first_open), None) => infer_order(written, first_open)?,
    };
    check_for_swapped_cells(written, &resolved.dates)?;
    Ok(resolved)
}

/// Each date reads one way by itself, but the column may show that way to be wrong.
fn resolve_without_order(written: &[WrittenDate]) -> Result<ResolvedDates, DateProblem> {
    let dates = read(written, DateOrder::Dmy)
        .map_err(|at| DateProblem::NotInGivenOrder(at, DateOrder::Dmy))?;

    if let Some(year_first) = as_year_first(written, &dates) {
        return Ok(ResolvedDates::in_order(
            year_first,
            DateOrder::Ymd,
            OrderReason::Sequence,
        ));
    }
    if are_days_without_a_year(written, &dates) {
        return Err(DateProblem::NoYear);
    }
    if are_financial_years(written) {
        return Err(DateProblem::FinancialYears);
    }

    let quarters = as_quarters(written, &dates);
    Ok(ResolvedDates {
        are_quarters: quarters.is_some(),
        dates: quarters.unwrap_or(dates),
        order: None,
    })
}

/// Fewer than three dates make no pattern.
fn all_follow(written: &[WrittenDate], pattern: impl Fn(&WrittenDate) -> bool) -> bool {
    written.len() >= 3 && written.iter().all(pattern)
}

fn count_steps(written: &[WrittenDate], test: impl Fn(WrittenDate, WrittenDate) -> bool) -> usize {
    written
        .windows(2)
        .filter(|pair| test(pair[0], pair[1]))
        .count()
}

/// 24-Jan-31 has its year first if only that puts the column in an even sequence.
fn as_year_first(written: &[WrittenDate], day_first: &[NaiveDate]) -> Option<Vec<NaiveDate>> {
    if !all_follow(written, |date| {
        date.form == DateForm::Certain && date.two_digit_year
    }) {
        return None;
    }
    let dates = read(written, DateOrder::Ymd).ok()?;
    let is_better =
        reversals(day_first) > 0 && reversals(&dates) == 0 && Spacing::of(&dates).is_even;
    is_better.then_some(dates)
}

fn are_days_without_a_year(written: &[WrittenDate], dates: &[NaiveDate]) -> bool {
    let year_may_be_a_day = |date: &WrittenDate| {
        date.is_period() && date.two_digit_year && (1..=31).contains(&date.year)
    };
    if !all_follow(written, year_may_be_a_day) {
        return false;
    }

    let steps_within_a_month = count_steps(written, |a, b| a.month == b.month && a.year != b.year);
    let restarts_each_month =
        count_steps(written, |a, b| a.month != b.month) > 0 && reversals(dates) > 0;
    let skips_weekends = count_steps(written, |a, b| a.year.abs_diff(b.year) == 3) > 1;
    steps_within_a_month * 2 >= written.len() && (restarts_each_month || skips_weekends)
}

fn are_financial_years(written: &[WrittenDate]) -> bool {
    let month_is_next_year =
        |date: &WrittenDate| date.is_period() && (date.year + 1) % 100 == u16::from(date.month);
    all_follow(written, month_is_next_year) && count_steps(written, |a, b| a != b) > 1
}

/// Reads the months as quarters if the column spans years and has only the periods 1 to 4.
fn as_quarters(written: &[WrittenDate], dates: &[NaiveDate]) -> Option<Vec<NaiveDate>> {
    let are_quarters = all_follow(written, |date| date.is_period() && date.month <= 4)
        && (1..=4).all(|month| written.iter().any(|date| date.month == month))
        && count_steps(written, |a, b| a.year != b.year) > 0;
    if !are_quarters {
        return None;
    }

    let start_of_quarter = |date: &NaiveDate| {
        date.with_month(date.month() * 3 - 2)
            .filter(|_| date.day() == 1)
    };
    dates.iter().map(start_of_quarter).collect()
}

fn infer_order(written: &[WrittenDate], first_open: usize) -> Result<ResolvedDates, DateProblem> {
    let year_last = infer_day_or_month_first(written, first_open);

    let in_sequence = |order| {
        read(written, order)
            .ok()
            .filter(|dates| reversals(dates) == 0)
    };
    let may_have_year_first = written
        .iter()
        .all(|date| date.form == DateForm::EitherOrder && date.two_digit_year);
    if may_have_year_first && let Some(dates) = in_sequence(DateOrder::Ymd) {
        let is_better = year_last
            .as_ref()
            .is_ok_and(|other| clearly_better(&dates, &other.dates).is_some());
        let is_only_sequence =
            || in_sequence(DateOrder::Dmy).is_none() && in_sequence(DateOrder::Mdy).is_none();
        if is_better || is_only_sequence() {
            return Ok(ResolvedDates::in_order(
                dates,
                DateOrder::Ymd,
                OrderReason::Sequence,
            ));
        }
    }
    year_last
}

fn infer_day_or_month_first(
    written: &[WrittenDate],
    first_open: usize,
) -> Result<ResolvedDates, DateProblem> {
    use DateOrder::{Dmy, Mdy};

    let (dates, order, reason) = match (read(written, Dmy), read(written, Mdy)) {
        (Ok(dates), Err(at)) => (dates, Dmy, OrderReason::OnlyReading(at)),
        (Err(at), Ok(dates)) => (dates, Mdy, OrderReason::OnlyReading(at)),
        (Err(month_first), Err(day_first)) => {
            return Err(DateProblem::MixedOrders {
                month_first,
                day_first,
            });
        }
        (Ok(dmy), Ok(mdy)) => match (clearly_better(&dmy, &mdy), clearly_better(&mdy, &dmy)) {
            (Some(reason), None) => (dmy, Dmy, reason),
            (None, Some(reason)) => (mdy, Mdy, reason),
            _ => return Err(DateProblem::Ambiguous(first_open)),
        },
    };
    Ok(ResolvedDates::in_order(dates, order, reason))
}

/// Returns the dates in one order, or the index of the first that does not exist in it.
fn read(written: &[WrittenDate], order: DateOrder) -> Result<Vec<NaiveDate>, usize> {
    let years = written.iter().map(|date| {
        let (year, ..) = year_month_day(date, order);
        (year, date.two_digit_year)
    });

    let mut dates = Vec::with_capacity(written.len());
    for (index, (date, year)) in written.iter().zip(full_years(years)).enumerate() {
        let (_, month, day) = year_month_day(date, order);
        dates.push(NaiveDate::from_ymd_opt(year, month, day).ok_or(index)?);
    }
    Ok(dates)
}

fn year_month_day(date: &WrittenDate, order: DateOrder) -> (i32, u32, u32) {
    let WrittenDate {
        year, month, day, ..
    } = *date;
    match (date.form, order) {
        (DateForm::EitherOrder, DateOrder::Mdy) => (year.into(), day.into(), month.into()),
        (DateForm::EitherOrder | DateForm::Certain, DateOrder::Ymd) => {
            (day.into(), month.into(), year.into())
        }
        _ => (year.into(), month.into(), day.into()),
    }
}

/// Counts how often the dates turn against their main direction.
fn reversals(dates: &[NaiveDate]) -> usize {
    let rises = dates.windows(2).filter(|pair| pair[0] < pair[1]).count();
    let falls = dates.windows(2).filter(|pair| pair[0] > pair[1]).count();
    rises.min(falls)
}

/// How the gaps between the sorted dates compare with their median.
struct Spacing {
    is_even: bool,
    has_wide_gap: bool,
}

impl Spacing {
    fn of(dates: &[NaiveDate]) -> Self {
        let mut sorted = dates.to_vec();
        sorted.sort_unstable();
        sorted.dedup();

        let gaps: Vec<f64> = sorted
            .windows(2)
            .map(|pair| f64::from(days_between(pair[0], pair[1])))
            .collect();
        let usual = stats::median(gaps.iter().copied());
        Self {
            is_even: stats::max(&gaps) / usual <= 6.0,
            has_wide_gap: gaps.iter().any(|gap| *gap > 15.0 * usual),
        }
    }
}

/// Returns the reason to prefer one reading of a column to its rival, if there is a clear one.
fn clearly_better(dates: &[NaiveDate], rival: &[NaiveDate]) -> Option<OrderReason> {
    let turns = reversals(dates);
    let rival_turns = reversals(rival);

    // Monthly dates that are read the wrong way round become twelve days of each January.
    if turns <= rival_turns && Spacing::of(dates).is_even && Spacing::of(rival).has_wide_gap {
        return Some(OrderReason::EvenSteps);
    }
    let is_more_orderly = (turns == 0 && rival_turns > 0) || 3 * turns + 3 < rival_turns;
    is_more_orderly.then_some(OrderReason::Sequence)
}

/// Excel in the wrong locale turns 03/01/05 into a date cell for 1 March, and leaves 01/13/05 as
/// text.
fn check_for_swapped_cells(
    written: &[WrittenDate],
    dates: &[NaiveDate],
) -> Result<(), DateProblem> {
    let swap = |index: usize| {
        let date = dates[index];
        NaiveDate::from_ymd_opt(date.year(), date.day(), date.month())
            .filter(|swapped| written[index].form == DateForm::Cell && *swapped != date)
    };
    let Some(first) = (0..dates.len()).find(|index| swap(*index).is_some()) else {
        return Ok(());
    };
    let swapped: Vec<NaiveDate> = (0..dates.len())
        .map(|index| swap(index).unwrap_or(dates[index]))
        .collect();

    let mut cells = written.iter().filter(|date| date.form == DateForm::Cell);
    let is_half_converted = cells.all(|date| date.day <= 12)
        && written
            .iter()
            .any(|date| date.form == DateForm::EitherOrder);
    let swapped_is_better = match clearly_better(&swapped, dates) {
        Some(OrderReason::EvenSteps) => true,
        // One misplaced row among a few dates proves nothing, unless text dates show that a
        // conversion failed.
        Some(_) => is_half_converted || reversals(dates) > 1,
        None => is_half_converted && reversals(&swapped) < reversals(dates),
    };

    if swapped_is_better {
        return Err(DateProblem::Swapped(first, swapped[first]));
    }
    Ok(())
}
