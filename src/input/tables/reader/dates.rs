//! A column of payment or maturity dates, whose order of day and month is decided once.

use super::block::Table;
use super::column::Column;
use super::options::TableOptions;
use crate::error::Result;
use crate::input::text::date::{self, DateForm, WrittenDate};
use crate::input::text::date_column::{self, DateOrder};
use crate::input::text::number;
use crate::xlsx::{Content, Shown};
use chrono::NaiveDate;

/// The day numbers of 1 January 1955 and of 1 January 2200. A plain number between them is a day.
const DAY_NUMBERS: std::ops::Range<f64> = 20_090.0..109_575.0;

impl Table {
    /// Whether a column starts with a date that cannot be a plain number. A day number or 20261231
    /// may be one, so only a header shows that they are dates.
    pub fn starts_with_date(&self, column: &Column) -> bool {
        match self.rows.iter().find_map(|row| self.content(*row, column)) {
            Some(Content::Text(text)) => {
                number::parse(text).is_none()
                    && date::parse(text).is_some_and(|date| date.form != DateForm::Period)
            }
            first => matches!(first, Some(Content::Number(_, Shown::Date))),
        }
    }

    /// A full date for each of `rows`.
    pub fn dates(
        &self,
        rows: &[u32],
        column: &Column,
        options: &TableOptions,
    ) -> Result<Vec<NaiveDate>> {
        let read = |row: &u32| {
            self.written_date(*row, column).ok_or_else(|| {
                let problem = "this is not a full date. Write it like 2030-12-31.";
                self.cell(*row, column).refuse("bad-date", problem)
            })
        };
        let written: Vec<WrittenDate> = rows.iter().map(read).collect::<Result<_>>()?;
        if written.is_empty() {
            return Ok(Vec::new());
        }

        let settle = |order: Option<DateOrder>| {
            date_column::resolve(&written, order)
                .ok()
                .map(|settled| settled.dates)
        };
        let dates = match options.date_order {
            Some(order) => settle(Some(order)),
            None => (self.order_shown().and_then(|order| settle(Some(order))))
                .or_else(|| settle(None))
                .or_else(|| settle(options.usual_date_order)),
        };
        dates.ok_or_else(|| {
            self.cell(rows[0], column).refuse(
                "ambiguous-dates",
                "it is not clear whether these dates have the day or the month first. Write them \
                 like 2030-12-31, or give --date-order.",
            )
        })
    }

    /// The date in a cell, with the order of its day and month perhaps still open.
    pub fn written_date(&self, row: u32, column: &Column) -> Option<WrittenDate> {
        let text = match self.content(row, column)? {
            Content::Number(serial, Shown::Date) => return self.of_serial(serial),
            Content::Number(number, _) => return self.of_number(number),
            Content::Text(text) => text,
        };
        if let Ok(number) = text.parse() {
            return self.of_number(number);
        }

        // A month or a year would be taken as its first day.
        let mut written = date::parse(text).filter(|date| date.form != DateForm::Period)?;
        if written.two_digit_year {
            // 30-12-31 may have its year at either end.
            if !text
                .contains(|letter: char| letter.is_alphabetic() || letter == '/' || letter == '.')
            {
                return None;
            }
            // Payments and maturities lie ahead.
            written.year = 2000 + written.year % 100;
            written.two_digit_year = false;
        }
        Some(written)
    }

    fn of_serial(&self, serial: f64) -> Option<WrittenDate> {
        let date = self.grid.epoch.date(serial).filter(|_| serial > 9999.0)?;
        Some(WrittenDate::of(date, DateForm::Certain))
    }

    /// A spreadsheet's day number, or a date written as 20261231.
    fn of_number(&self, number: f64) -> Option<WrittenDate> {
        if DAY_NUMBERS.contains(&number) {
            return self.of_serial(number);
        }
        let digits =
            (number.fract() == 0.0 && (1.9e7..2.3e7).contains(&number)).then_some(number as u32)?;
        WrittenDate::new(
            digits / 10_000,
            digits / 100 % 100,
            digits % 100,
            DateForm::Certain,
        )
    }

    /// The order that some date in the table can only have, as 30/06/2020 in a column of issue
    /// dates does. One table is written in one way.
    fn order_shown(&self) -> Option<DateOrder> {
        let mut day_first = false;
        let mut month_first = false;
        for column in self
            .columns
            .iter()
            .filter(|column| self.starts_with_date(column))
        {
            let dates = self
                .rows
                .iter()
                .filter_map(|row| self.written_date(*row, column));
            for date in dates.filter(|date| date.form == DateForm::EitherOrder) {
                day_first |= date.day > 12;
                month_first |= date.month > 12;
            }
        }
        (day_first != month_first).then_some(if day_first {
            DateOrder::Dmy
        } else {
            DateOrder::Mdy
        })
    }
}
