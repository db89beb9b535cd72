//! A table of asset and liability cash flows, by time or by date.

use super::date_column::{self, Order};
use super::origin::Origin;
use super::source::{Place, Source};
use super::table::{Column, Table};
use super::text::date::{self, Form, Written};
use super::text::mentions;
use crate::error::Result;
use crate::rates::days_between;
use crate::solvency::CashFlow;
use crate::xlsx::Content;
use chrono::NaiveDate;

const TIME: &str = "time|t|year|years|month|months|term|maturity";
const DATE: &str = "date|payment date";
const ASSETS: &str = "assets|asset|asset cash flows|asset cash flow|asset cashflows";
const LIABILITIES: &str = "liabilities|liability|liability cash flows|liability cash flow|liability cashflows";
const MOST_ROWS: usize = 50_000;

#[derive(Clone)]
pub struct CashFlowReading {
    /// Their times are 0 where they have dates.
    flows: Vec<CashFlow>,
    /// Empty where they have times.
    pub dates: Vec<NaiveDate>,
    /// Where the earliest date stands.
    earliest: Place,
    pub origin: Origin,
}

impl CashFlowReading {
    pub const DAYS_IN_A_YEAR: f64 = 365.0;

    pub fn read(source: &mut Source, order: Option<&str>) -> Result<Self> {
        let keys = [format!("{TIME}|{DATE}"), format!("{ASSETS}|{LIABILITIES}")];
        let find = |grid: &std::rc::Rc<_>, place: &Place| match Table::headed(grid, place, &[&keys[0], &keys[1]])? {
            None => Table::headed(&grid.turn().into(), place, &[&keys[0], &keys[1]]),
            found => Ok(found),
        };
        let problem = "no cash flows were found. They need a header with time (or date), assets and liabilities, and a row for each payment.";
        let table =
            Table::only(source, "cash flows", find)?.ok_or_else(|| source.place.refuse("no-cash-flows", problem))?;
        Self::of_table(&table, source.may_have_decimal_commas(), order, table.origin(source))
    }

    pub fn of_table(table: &Table, decimal_commas: bool, order: Option<&str>, mut origin: Origin) -> Result<Self> {
        table.warn_of_other_columns(&[TIME, DATE, ASSETS, LIABILITIES], &mut origin);
        let (times, dates) = (table.column(TIME)?, table.column(DATE)?);
        let when = times
            .or(dates)
            .ok_or_else(|| table.place.refuse("no-cash-flows", "the table has no column time or date. Add one."))?;
        let is_total = |row: &u32| {
            table
                .columns
                .iter()
                .filter_map(|column| table.text(*row, column))
                .any(|text| mentions(&text, "total totals sum"))
        };
        let is_dated = |row: &u32| table.text(*row, when).is_some_and(|text| date::parse(&text).is_some());
        let (totals, rows): (Vec<u32>, Vec<u32>) =
            table.rows.iter().copied().filter(|row| !table.is_note(*row) || is_dated(row)).partition(is_total);
        if rows.is_empty() || rows.len() > MOST_ROWS {
            return Err(table.place.refuse(
                if rows.is_empty() { "no-cash-flows" } else { "limit" },
                "the table must hold from 1 to 50,000 cash flows. Add rows, or add up those of one month.",
            ));
        }
        let mut side = |names: &str, what: &str| -> Result<Vec<f64>> {
            let Some(column) = table.column(names)? else {
                origin.warn(
                    "one-side-only",
                    format!("The cash flows have no column of {what}, so those are taken as 0."),
                );
                return Ok(vec![0.0; rows.len()]);
            };
            let amounts: Vec<f64> = table
                .amounts(&[&rows[..], &totals].concat(), column, decimal_commas)?
                .into_iter()
                .map(|amount| amount.unwrap_or(0.0))
                .collect();
            let (own, stated) = amounts.split_at(rows.len());
            let (sum, size) = (own.iter().sum::<f64>(), own.iter().map(|amount| amount.abs()).sum::<f64>());
            if let Some(stated) = stated.last().filter(|stated| **stated != 0.0 && (**stated - sum).abs() > 1e-4 * size)
            {
                origin.warn("total-differs", format!("The file gives the total of the {what} as {stated}, but its rows add up to {sum:.2}. The rows are used."));
            }
            Ok(own.to_vec())
        };
        let (assets, liabilities) = (side(ASSETS, "assets")?, side(LIABILITIES, "liabilities")?);
        if liabilities.iter().all(|amount| *amount <= 0.0) && liabilities.iter().any(|amount| *amount < 0.0) {
            origin.warn("liabilities-negative", "Every liability is negative, which counts as an inflow. If they are payments out, take off their minus signs.");
        }
        for row in totals {
            origin.add(Origin::LEFT_OUT, format!("A total: {}", table.grid.address(row, when.index)));
        }
        let time = |row: &u32| match times {
            Some(column) => table
                .years(*row, column)?
                .ok_or_else(|| table.refuse_number(*row, column, "the years from today, or delete the row")),
            None => Ok(0.0),
        };
        let flow = |(index, row): (usize, &u32)| {
            Ok(CashFlow { time: time(row)?, assets: assets[index], liabilities: liabilities[index] })
        };
        let flows = rows.iter().enumerate().map(flow).collect::<Result<_>>()?;
        let dates = if times.is_none() { read_dates(table, &rows, when, order)? } else { Vec::new() };
        let earliest = (0..dates.len()).min_by_key(|index| dates[*index]).unwrap_or(0);
        Ok(Self { flows, dates, earliest: table.cell(rows[earliest], when), origin })
    }

    /// With times from `today`, which dated cash flows need.
    pub fn flows(&self, today: Option<NaiveDate>) -> Result<Vec<CashFlow>> {
        let Some(first) = self.dates.iter().min() else { return Ok(self.flows.clone()) };
        let today = today.ok_or_else(|| {
            self.earliest.refuse("no-valuation-date", "dated cash flows need a valuation date. Give --valuation-date.")
        })?;
        if *first < today {
            return Err(self.earliest.refuse(
                "bad-date",
                format!("{first} is before the valuation date {today}. Delete the cash flows that are already paid."),
            ));
        }
        let timed = |(flow, date): (&CashFlow, &NaiveDate)| CashFlow {
            time: f64::from(days_between(today, *date)) / Self::DAYS_IN_A_YEAR,
            ..*flow
        };
        Ok(self.flows.iter().zip(&self.dates).map(timed).collect())
    }
}

fn read_dates(table: &Table, rows: &[u32], column: &Column, order: Option<&str>) -> Result<Vec<NaiveDate>> {
    let written = |row: &u32| {
        let found = match table.grid.get(*row, column.index) {
            Some(Content::Number(serial, _)) if serial > 9999.0 => {
                table.grid.epoch.date(serial).map(|date| Written::of(date, Form::Certain))
            }
            other => other.and_then(|content| date::parse(&content.describe())),
        };
        // A two-digit year would be taken to lie in the past, and a month or a year as its first day.
        let found = found.filter(|date| !date.two_digit_year && date.form != Form::Period);
        found.ok_or_else(|| {
            table.cell(*row, column).refuse("bad-date", "this is not a full date. Write it like 2030-12-31.")
        })
    };
    let written = rows.iter().map(written).collect::<Result<Vec<_>>>()?;
    let settled =
        date_column::settle(&written, None).or_else(|_| date_column::settle(&written, order.and_then(Order::named)));
    let problem = "it is not clear whether these dates have the day or the month first. Write them like 2030-12-31, or give --date-order.";
    settled.map(|settled| settled.dates).map_err(|_| table.cell(rows[0], column).refuse("ambiguous-dates", problem))
}
