//! When each row of a table is due: at a time, on a date, or in a period.

use super::super::reader::{Column, Field, Table, TableOptions, Timing};
use super::fields::{self, ASSETS, DATE, LIABILITIES, MONTH, PERIOD, QUARTER, TIME, YEAR};
use super::periods::{self, CalendarPeriod};
use crate::error::{Place, Result};
use crate::input::origin::Origin;
use crate::input::text::{date, tenor};
use crate::rates::days_between;
use crate::words::quoted;
use chrono::{Datelike, NaiveDate};
use std::collections::BTreeSet;

/// In years. Day counts differ by less.
const DATES_AGREE_WITHIN: f64 = 0.1;
/// A valuation date may be the last business day before a period starts.
const LONGEST_WEEKEND: i32 = 4;
const TIMING_LABEL: &str = "Timing";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Due {
    Time(f64),
    Date(NaiveDate),
    /// In a period that is over by the valuation date.
    Past,
}

impl Due {
    /// The same for all that fall together.
    pub fn key(self) -> Option<u64> {
        match self {
            Self::Time(time) => Some(time.to_bits()),
            Self::Date(date) => Some(date.num_days_from_ce() as u64),
            Self::Past => None,
        }
    }
}

/// The columns that say when a row is due.
pub struct Schedule<'a> {
    table: &'a Table,
    field: Field,
    pub column: &'a Column,
    /// The dates beside times, or the months or quarters beside years.
    second: Option<(Field, &'a Column)>,
}

/// Whether a header is one under which times, dates or periods stand.
pub fn is_timing(column: &Column) -> bool {
    let alone = std::slice::from_ref(column);
    let is_other = column.is(fields::OTHER_TIMES) || column.is(fields::OTHER_DATES);
    fields::TIMING.iter().any(|field| field.is_among(alone))
        || is_other && column.chosen_as.is_none()
}

impl<'a> Schedule<'a> {
    pub fn of(table: &'a Table) -> Result<Self> {
        let is_chosen = |column: &Column| column.chosen_as.is_some();
        let has_choice =
            (table.columns.iter()).any(|column| is_timing(column) && is_chosen(column));
        let find = |field: Field| -> Result<Option<(Field, &'a Column)>> {
            let is_passed_over =
                has_choice && !field.among(&table.columns).into_iter().any(is_chosen);
            if is_passed_over {
                return Ok(None);
            }
            Ok(table.column(&field)?.map(|column| (field, column)))
        };
        let found = |(field, column), second| Self {
            table,
            field,
            column,
            second,
        };

        if !has_choice {
            check_term(table)?;
        }
        match (find(TIME)?, find(DATE)?) {
            (Some(time), Some(date)) if table.starts_with_date(time.1) => {
                let problem = format!(
                    "both {} and {} hold dates. Choose those of the payments with --columns \
                     date=HEADER.",
                    quoted(&time.1.header),
                    quoted(&date.1.header)
                );
                return Err(table.place.refuse("bad-table", problem));
            }
            (Some(time), date) => return Ok(found(time, date)),
            (None, Some(date)) => return Ok(found(date, None)),
            (None, None) => {}
        }
        let counts = Field::new(TIME.name, fields::COUNTS_TIME).among(&table.columns);
        if let [only] = counts[..]
            && !has_choice
            && first_period(table, only).is_none()
        {
            return Ok(found((TIME, only), None));
        }

        let other_dates = Field::new(DATE.name, fields::OTHER_DATES);
        let other_times = Field::new(TIME.name, fields::OTHER_TIMES);
        for field in [other_dates, other_times] {
            if let Some(column) = find(field)? {
                return Ok(found(column, None));
            }
        }

        // The finest column that names whole periods needs no other.
        let periods = [find(MONTH)?, find(QUARTER)?, find(PERIOD)?, find(YEAR)?];
        let [month, quarter, period, year] = periods;
        let is_whole = |(_, column): &(Field, &Column)| {
            first_period(table, column).is_some() || table.starts_with_date(column)
        };
        if let Some(whole) = [month, quarter, period]
            .into_iter()
            .flatten()
            .find(is_whole)
        {
            return Ok(found(whole, None));
        }
        match (year, month.or(quarter)) {
            (Some(year), part @ Some(_)) => Ok(found(year, part)),
            (year, part) => {
                let only = year.or(part).or(period).ok_or_else(|| {
                    let problem = "the table has no column time or date. Add one.";
                    table.place.refuse("no-cash-flows", problem)
                })?;
                Ok(found(only, None))
            }
        }
    }

    pub fn columns(&self) -> Vec<(&'static str, &'a Column)> {
        let all = [Some((self.field, self.column)), self.second];
        let all = all.into_iter().flatten();
        all.map(|(field, column)| (field.name, column)).collect()
    }

    pub fn read(
        &self,
        rows: &[u32],
        options: &TableOptions,
        origin: &mut Origin,
    ) -> Result<Vec<Due>> {
        let (table, column) = (self.table, self.column);
        let Some(&top) = rows.first() else {
            return Ok(Vec::new());
        };
        let first = table.text(top, column).unwrap_or_default();
        // Under "Term (days)", 2000 is no year and 46477 is no date.
        let counts_small_units = self.field.name == TIME.name
            && tenor::units_per_year(&column.label()) != Some(1.0)
            && first.parse().is_ok_and(|count: f64| count < 190_000.0);

        if !counts_small_units {
            if CalendarPeriod::parse(&first).is_some() && table.written_date(top, column).is_none()
            {
                return self.in_calendar(rows, &self.calendar_periods(rows)?, options, origin);
            }
            if self.field.name == DATE.name || table.written_date(top, column).is_some() {
                return self.on_dates(rows, options, origin);
            }
        }
        if let Some((_, part)) = self.second.filter(|_| self.field.name == YEAR.name) {
            let problem = format!(
                "both {} and {} count periods. Choose one, as in --columns month=HEADER.",
                quoted(&column.header),
                quoted(&part.header)
            );
            return Err(table.place.refuse("bad-table", problem));
        }

        let is_numbered = match self.field.name {
            "time" => options.timing.is_some() && column.is(PERIOD.headers),
            _ => tenor::named_in(&first).is_none(),
        };
        if is_numbered || periods::numbered(&first).is_some() {
            self.in_numbered_periods(rows, options, origin)
        } else {
            self.at_times(rows, options, origin)
        }
    }

    fn at_times(
        &self,
        rows: &[u32],
        options: &TableOptions,
        origin: &mut Origin,
    ) -> Result<Vec<Due>> {
        let (table, column) = (self.table, self.column);
        let time = |row: &u32| {
            table.years(*row, column)?.ok_or_else(|| {
                table.refuse_number(*row, column, "the years from today, or delete the row")
            })
        };
        let times: Vec<f64> = rows.iter().map(time).collect::<Result<_>>()?;
        if let Some((_, dates)) = self.second {
            self.check_agreement(rows, &times, dates, options)?;
        }

        if options.timing.is_some() {
            let header = &column.header;
            origin.warn(
                "setting-ignored",
                format!(
                    "--timing has no effect, as the column {} holds times. If it numbers periods, \
                     give --columns year={header}, or quarter= or month=.",
                    quoted(header)
                ),
            );
        }
        Ok(times.into_iter().map(Due::Time).collect())
    }

    /// Times are used where there are dates too, so the two must be as far apart.
    fn check_agreement(
        &self,
        rows: &[u32],
        times: &[f64],
        column: &Column,
        options: &TableOptions,
    ) -> Result<()> {
        let Ok(dates) = self.table.dates(rows, column, options) else {
            return Ok(());
        };
        let disagrees = |index: &usize| {
            let years = f64::from(days_between(dates[0], dates[*index])) / 365.25;
            (times[*index] - times[0] - years).abs() > DATES_AGREE_WITHIN
        };
        (0..rows.len()).find(disagrees).map_or(Ok(()), |index| {
            let problem = "this date does not agree with the row's time in years. Keep one of the \
                           two columns.";
            let cell = self.table.cell(rows[index], column);
            Err(cell.refuse("bad-table", problem))
        })
    }

    fn on_dates(
        &self,
        rows: &[u32],
        options: &TableOptions,
        origin: &mut Origin,
    ) -> Result<Vec<Due>> {
        let dates = self.table.dates(rows, self.column, options)?;
        let is_other = |column: &&Column| column.index != self.column.index && is_timing(column);
        let varies = |column: &&Column| {
            let first = self.table.content(rows[0], column);
            rows.iter()
                .any(|row| self.table.content(*row, column) != first)
        };
        if let Some(other) = self.table.columns.iter().filter(is_other).find(varies)
            && self.column.chosen_as.is_none()
            && dates.iter().all(|date| *date == dates[0])
        {
            let problem = format!(
                "every row has this date, so it may be that of the valuation. Give --columns \
                 time={} if that column says when they are due.",
                other.header
            );
            return Err(self.cell(rows[0]).refuse("bad-table", problem));
        }

        if options.timing.is_some() {
            // A spreadsheet keeps Jul-26 as the first of July.
            let as_month = |date: &NaiveDate| {
                CalendarPeriod::new(date.year() as u32, date.month(), 1).filter(|_| date.day() == 1)
            };
            let months: Option<Vec<CalendarPeriod>> = dates.iter().map(as_month).collect();
            let is_monthly = |months: &Vec<CalendarPeriod>| steps(months).contains(&1);
            if let Some(months) = months.filter(is_monthly)
                && self.field.name != DATE.name
            {
                return self.in_calendar(rows, &months, options, origin);
            }
            origin.warn(
                "setting-ignored",
                "--timing has no effect, as the cash flows have full dates.",
            );
        }
        Ok(dates.into_iter().map(Due::Date).collect())
    }

    fn calendar_periods(&self, rows: &[u32]) -> Result<Vec<CalendarPeriod>> {
        let table = self.table;
        let period = |row: &u32| {
            let text = table.text(*row, self.column).unwrap_or_default();
            let whole = CalendarPeriod::parse(&text).ok_or_else(|| {
                let problem = "this is no calendar period, as the first is. Write it like 2030, \
                               2030Q4 or 2030-12.";
                table.cell(*row, self.column).refuse("bad-date", problem)
            })?;
            let Some((field, column)) = self.second.filter(|_| self.field.name == YEAR.name) else {
                return Ok(whole);
            };

            let length = if field.name == MONTH.name { 1 } else { 3 };
            let text = table.text(*row, column).unwrap_or_default();
            whole.part(&text, length).ok_or_else(|| {
                let problem = format!(
                    "this is no {0} of a year. If the column counts from the valuation date, give \
                     --columns {0}={1}.",
                    field.name, column.header
                );
                table.cell(*row, column).refuse("bad-date", problem)
            })
        };
        rows.iter().map(period).collect()
    }

    fn in_calendar(
        &self,
        rows: &[u32],
        periods: &[CalendarPeriod],
        options: &TableOptions,
        origin: &mut Origin,
    ) -> Result<Vec<Due>> {
        if let Some((_, dates)) = self.second.filter(|(field, _)| field.name == DATE.name) {
            let dates = self.table.dates(rows, dates, options)?;
            return Ok(dates.into_iter().map(Due::Date).collect());
        }
        let timing = self.timing(rows[0], "calendar", options, origin)?;

        // Projection systems label a year's or a quarter's flows with its last month.
        let steps = steps(periods);
        let is_coarse = periods.iter().all(|period| period.months == 1)
            && (steps.windows(2)).any(|pair| pair == [3, 3] || pair == [12, 12]);
        if is_coarse && timing != Timing::End {
            let problem = "these months are a quarter or a year apart, so each may stand for the \
                           longer period that it ends. Give --timing end, or write the periods \
                           like 2030 or 2030Q4.";
            return Err(self.cell(rows[0]).refuse("bad-table", problem));
        }

        let today = options.valuation_date;
        let is_open = |period: &&CalendarPeriod| today.is_none_or(|today| period.last() > today);
        if let Some((first, today)) = periods.iter().filter(is_open).min().zip(today) {
            let (start, last) = (first.first, first.last());
            let allowed = if is_coarse { 31 * (steps[0] - 1) } else { 0 };
            if start < today && days_between(start, today) > 1 {
                origin.warn(
                    "period-begun",
                    format!(
                        "The period from {start} to {last} has begun by the valuation date \
                         {today}. All its cash flow is taken to fall in the rest of it."
                    ),
                );
            } else if days_between(today, start) > LONGEST_WEEKEND + allowed {
                origin.warn(
                    "period-gap",
                    format!(
                        "The first period starts on {start}, so no cash flow falls between the \
                         valuation date {today} and then."
                    ),
                );
            }
        }

        let due = |period| match is_open(&period) {
            true => Due::Date(period.day(timing, today)),
            false => Due::Past,
        };
        Ok(periods.iter().map(due).collect())
    }

    fn in_numbered_periods(
        &self,
        rows: &[u32],
        options: &TableOptions,
        origin: &mut Origin,
    ) -> Result<Vec<Due>> {
        let (table, column) = (self.table, self.column);
        let usual_length = match self.field.name {
            "time" => periods::length_in(&column.label()).or(Some(12)),
            "period" => periods::length_in(&column.label()),
            name => periods::length_in(name),
        };
        let period = |row: &u32| {
            let text = table.text(*row, column).unwrap_or_default();
            let (length, number) = match (periods::numbered(&text), text.parse::<f64>()) {
                (Some((length, number)), _) => (Some(length), f64::from(number)),
                (None, number) => (usual_length, number.unwrap_or(f64::NAN)),
            };
            let years = number * f64::from(length.unwrap_or(1)) / 12.0;
            if number.fract() != 0.0 || !(0.0..=1000.0).contains(&years) {
                let wanted =
                    "a period's number such as 12, or give --columns time=HEADER for times";
                return Err(table.refuse_number(*row, column, wanted));
            }
            let length = length.ok_or_else(|| {
                let problem = format!(
                    "the table does not say how long a period is. Give --columns year={}, or \
                     quarter= or month=, and --timing.",
                    column.header
                );
                self.cell(*row).refuse("bad-table", problem)
            })?;
            Ok((number as u32, length))
        };
        let periods: Vec<(u32, u32)> = rows.iter().map(period).collect::<Result<_>>()?;
        let timing = self.timing(rows[0], "numbered", options, origin)?;

        if let Some((first @ 2.., _)) = periods.iter().min() {
            origin.warn(
                "period-gap",
                format!(
                    "The first period is number {first}. Period 1 starts at the valuation date, \
                     so no cash flow falls before period {first}."
                ),
            );
        }
        let due = |(number, months)| match periods::time_in(number, months, timing) {
            time if time < 0.0 => Due::Past,
            time => Due::Time(time),
        };
        Ok(periods.into_iter().map(due).collect())
    }

    fn timing(
        &self,
        row: u32,
        kind: &str,
        options: &TableOptions,
        origin: &mut Origin,
    ) -> Result<Timing> {
        let timing = options.timing.ok_or_else(|| {
            let problem = format!(
                "the cash flows are by {kind} period, and the table does not say when in a period \
                 they fall. Give --timing start, middle or end."
            );
            self.cell(row).refuse("no-timing", problem)
        })?;
        if origin.get(TIMING_LABEL).is_none() {
            let text = format!("At the {} of each {kind} period", timing.name());
            origin.add(TIMING_LABEL, text);
        }
        Ok(timing)
    }

    fn cell(&self, row: u32) -> Place {
        self.table.cell(row, self.column)
    }
}

/// Among lines of business, "Term" and "Maturity" may head amounts.
pub fn may_be_amounts(column: &Column) -> bool {
    column.chosen_as.is_none() && column.is("term|maturity")
}

fn check_term(table: &Table) -> Result<()> {
    let term = table.columns.iter().find(|column| may_be_amounts(column));
    let mut periods = [YEAR, QUARTER, MONTH, PERIOD].into_iter();
    let period = periods.find_map(|field| field.among(&table.columns).pop());
    let has_side = ASSETS.is_among(&table.columns) || LIABILITIES.is_among(&table.columns);

    match term.zip(period) {
        Some((term, period)) if !has_side => {
            let problem = format!(
                "either {} or {} may say when the cash flows are due. Choose with --columns \
                 time=HEADER.",
                quoted(&period.header),
                quoted(&term.header)
            );
            Err(table.place.refuse("bad-table", problem))
        }
        _ => Ok(()),
    }
}

/// The calendar period in the first cell of a column that is no label.
fn first_period(table: &Table, column: &Column) -> Option<CalendarPeriod> {
    let mut texts = table.rows.iter().filter_map(|row| table.text(*row, column));
    let first = texts.find(|text| text.parse::<f64>().is_ok() || date::parse(text).is_some())?;
    CalendarPeriod::parse(&first)
}

/// The months from each period to the next.
fn steps(periods: &[CalendarPeriod]) -> Vec<i32> {
    let distinct: BTreeSet<CalendarPeriod> = periods.iter().copied().collect();
    let pairs = distinct.iter().zip(distinct.iter().skip(1));
    pairs.map(|(one, next)| one.months_to(*next)).collect()
}
