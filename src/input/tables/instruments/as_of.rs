//! The day for which a list of holdings says that it stands.

use super::fields::{AS_OF, Layout};
use crate::error::Result;
use crate::input::tables::reader::{Column, Table, TableOptions};
use crate::input::text::date::{self, DateForm, WrittenDate};
use crate::input::text::date_column::DateOrder;
use crate::input::text::words::{has_digit, mentions};
use crate::xlsx::{Content, Shown};
use chrono::NaiveDate;
use std::collections::{BTreeMap, BTreeSet};

/// A date in a line with one of these words is not the day of the holdings.
const OTHER_DAYS: &str = "inception launch launched issue issued settlement maturity maturing \
    matures due coupon next printed print generated exported export created run downloaded \
    extracted updated since from erstellt gedruckt druckdatum auflage auflegung imprimé édité";

/// The column that gives the day of the holdings, if it gives the same one in every row.
pub fn column<'a>(layout: &Layout<'a>, rows: &[u32]) -> Result<Option<&'a Column>> {
    let table = layout.table;
    let Some(column) = table.preferred_column(&AS_OF) else {
        return Ok(None);
    };
    let day = |row: u32| table.written_date(row, column);

    // A bare "Date" may be that of a purchase, and lots are bought on different days.
    let is_vague = column.is("date|datum") && column.chosen_as.is_none();
    let mut days = BTreeMap::new();
    for &row in rows.iter().filter(|_| !is_vague && !layout.is_own) {
        if let Some(id) = layout.text(row, layout.id)
            && days
                .insert((id, table.text(row, layout.maturity)), day(row))
                .is_some_and(|other| other != day(row))
        {
            let problem = "this bond is listed for more than one day, and would be counted once \
                for each. Keep the rows of one day.";
            return Err(table.cell(row, column).refuse("several-tables", problem));
        }
    }

    let first = rows.first().and_then(|row| day(*row));
    let is_constant = first.is_some() && rows.iter().all(|row| day(*row) == first);
    Ok((is_constant && (rows.len() > 1 || !is_vague)).then_some(column))
}

/// Every day that the titles and `column` may mean. A date such as 03/04/2026 gives two, unless
/// `order` is known.
pub fn stated_days(
    table: &Table,
    rows: &[u32],
    column: Option<&Column>,
    order: Option<DateOrder>,
) -> BTreeSet<NaiveDate> {
    let in_column = column.and_then(|column| table.written_date(*rows.first()?, column));
    let titles = titles(table);
    let written = titles
        .iter()
        .flat_map(|line| dates_in(line))
        .chain(in_column);
    written.flat_map(|date| readings(date, order)).collect()
}

/// The order of day and month that the user gave, or that some date in the file can only have.
pub fn date_order(table: &Table, options: &TableOptions) -> Option<DateOrder> {
    let columns = table
        .columns
        .iter()
        .filter(|column| table.starts_with_date(column));
    let in_cells = columns.flat_map(|column| {
        let rows = table.rows.iter();
        rows.filter_map(|row| table.written_date(*row, column))
    });
    let titles = titles(table);
    let dates = in_cells.chain(titles.iter().flat_map(|line| dates_in(line)));

    let shown = |date: WrittenDate| match date.form {
        DateForm::EitherOrder if date.day > 12 => Some(DateOrder::Dmy),
        DateForm::EitherOrder if date.month > 12 => Some(DateOrder::Mdy),
        _ => None,
    };
    let given = options.date_order;
    given
        .or_else(|| dates.into_iter().find_map(shown))
        .or(options.usual_date_order)
}

pub fn are_of_other_days(one: &Table, other: &Table) -> bool {
    let days = |table: &Table| -> BTreeSet<WrittenDate> {
        table.notes.iter().flat_map(|note| dates_in(note)).collect()
    };
    days(one) != days(other)
}

/// The lines above the header, each with its cells joined, as a label and its date may be two.
fn titles(table: &Table) -> Vec<String> {
    let last = table.rows.first().map_or(0, |row| row.saturating_sub(1));
    let mut lines = BTreeMap::<u32, String>::new();
    for (index, _) in table.grid.columns() {
        for entry in table.grid.part(index, 0, last) {
            let content = table.grid.content(entry);
            let day = match content {
                Content::Number(serial, Shown::Date) => table.grid.epoch.date(serial),
                _ => None,
            };
            let text = day.map_or_else(|| content.describe(), |day| day.to_string());
            let line = lines.entry(entry.row).or_default();
            line.push(' ');
            line.push_str(&text);
        }
    }
    lines.into_values().collect()
}

fn dates_in(line: &str) -> Vec<WrittenDate> {
    if mentions(line, OTHER_DAYS) {
        return Vec::new();
    }
    let tokens: Vec<&str> = line
        .split([' ', ':', '(', ')', ';', ','])
        .map(|token| token.trim_end_matches('.'))
        .filter(|token| !token.is_empty())
        .take(60)
        .collect();

    let is_day = |date: &WrittenDate| date.form != DateForm::Period;
    let in_one = tokens
        .iter()
        .filter_map(|token| date::parse(token))
        .filter(is_day);
    // Three words make a date only with the name of a month and a whole year.
    let is_spelt = |words: &&[&str]| {
        words.iter().filter(|word| has_digit(word)).count() == 2
            && words[2].len() == 4
            && words[2].parse::<u16>().is_ok()
            && words.iter().all(|word| !word.contains(['/', '-', '.']))
    };
    let in_three = tokens
        .windows(3)
        .filter(is_spelt)
        .filter_map(|words| date::parse(&words.join(" ")));
    in_one.chain(in_three.filter(is_day)).collect()
}

/// The days that a written date may be.
pub fn readings(date: WrittenDate, order: Option<DateOrder>) -> Vec<NaiveDate> {
    let year = match date.two_digit_year {
        true => 2000 + date.year % 100,
        false => date.year,
    };
    let day = |month: u8, day: u8| NaiveDate::from_ymd_opt(year.into(), month.into(), day.into());
    let (as_written, swapped) = (day(date.month, date.day), day(date.day, date.month));

    let days = match (date.form, order) {
        (DateForm::EitherOrder, Some(DateOrder::Mdy)) => [swapped, None],
        (DateForm::EitherOrder, None) if swapped != as_written => [as_written, swapped],
        _ => [as_written, None],
    };
    days.into_iter().flatten().collect()
}
