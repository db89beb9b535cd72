//! Reads dates from a column of years with the months, and perhaps the days, beside it.

use super::date_axis::{DateAxis, is_most_of, whole_number};
use crate::input::text::date::{DateForm, WrittenDate, is_plausible_year};
use crate::input::text::months;
use crate::input::text::words::mentions;
use crate::xlsx::{Content, Entry, Grid};
use std::collections::BTreeSet;

/// The years, months or days of a column, each with its row, from the top down.
struct Values(Vec<(u32, u32)>);

impl Values {
    fn read(grid: &Grid, entries: &[Entry], value_of: impl Fn(Content) -> Option<u32>) -> Self {
        let with_row = |entry: &Entry| Some((entry.row, value_of(grid.content(entry))?));
        Self(entries.iter().filter_map(with_row).collect())
    }

    fn len(&self) -> usize {
        self.0.len()
    }

    fn distinct(&self) -> BTreeSet<u32> {
        self.0.iter().map(|(_, value)| *value).collect()
    }

    fn in_row(&self, row: u32) -> Option<u32> {
        let index = self.0.binary_search_by_key(&row, |(row, _)| *row).ok()?;
        Some(self.0[index].1)
    }

    fn in_or_above(&self, row: u32) -> Option<u32> {
        let count = self.0.partition_point(|(other, _)| *other <= row);
        self.0[..count].last().map(|(_, value)| *value)
    }

    fn in_or_below(&self, row: u32) -> Option<u32> {
        let index = self.0.partition_point(|(other, _)| *other < row);
        self.0.get(index).map(|(_, value)| *value)
    }
}

/// A column next to the years that holds days, months or quarters.
struct SideColumn {
    index: u32,
    values: Values,
    /// Its cells are written like Mar, M3 or Q1, and so are known to give months.
    has_names: bool,
    header: String,
}

impl SideColumn {
    fn read(grid: &Grid, index: u32, first_year_row: u32) -> Option<Self> {
        // The first year may be written on the last of its months.
        let is_month = |content: Content| {
            let month = whole_number(content).or_else(|| months::number(&content.describe()));
            month.is_some_and(|month| month <= 12)
        };
        let first_row = (0..first_year_row)
            .rev()
            .take(11)
            .take_while(|row| grid.get(*row, index).is_some_and(is_month))
            .last()
            .unwrap_or(first_year_row);
        let entries = grid.part(index, first_row, u32::MAX);

        let names = entries
            .iter()
            .filter_map(|entry| named_month(grid.content(entry)));
        let has_names = names.take(2).count() == 2;
        let values = Values::read(grid, entries, |content| {
            let value = if has_names {
                named_month(content)
            } else {
                whole_number(content)
            };
            value.filter(|value| (1..=31).contains(value))
        });
        if !is_most_of(values.len(), entries.len()) {
            return None;
        }

        let header = first_row
            .checked_sub(1)
            .and_then(|row| grid.get(row, index))
            .map(Content::describe)
            .unwrap_or_default();
        Some(Self {
            index,
            values,
            has_names,
            header,
        })
    }

    fn holds_days(&self) -> bool {
        const DAY_WORDS: &str = "day dd d tag jour dia día giorno dag päivä 日";

        let passes_twelve = self.values.distinct().range(13..).count() >= 3;
        !self.has_names && (mentions(&self.header, DAY_WORDS) || passes_twelve)
    }

    fn may_hold_months(&self) -> bool {
        let above_twelve = self.values.0.iter().filter(|(_, value)| *value > 12);
        self.has_names || above_twelve.count() * 20 <= self.values.len()
    }

    fn holds_quarter_numbers(&self) -> bool {
        let is_called_quarter = mentions(&self.header, "quarter qtr q quartal trimestre");
        let counts_to_four =
            self.values.distinct() == BTreeSet::from([1, 2, 3, 4]) && self.values.len() > 4;
        !self.has_names
            && (is_called_quarter || (counts_to_four && !mentions(&self.header, "month")))
    }
}

fn named_month(content: Content) -> Option<u32> {
    let Content::Text(text) = content else {
        return None;
    };
    months::of_quarter(text)
        .or_else(|| text.strip_prefix(['M', 'm'])?.parse().ok())
        .or_else(|| months::number(text))
}

/// Returns `None` unless `column` holds years. A year may be written only once for all its months.
pub fn read(grid: &Grid, column: u32, entries: &[Entry]) -> Option<DateAxis> {
    let years = read_years(grid, entries)?;
    let (first_year_row, _) = *years.0.first()?;

    let (day_columns, other_columns): (Vec<_>, Vec<_>) = [1, -1, 2, -2]
        .into_iter()
        .filter_map(|offset| column.checked_add_signed(offset))
        .filter_map(|index| SideColumn::read(grid, index, first_year_row))
        .partition(SideColumn::holds_days);
    let days = day_columns.first();
    let months = other_columns
        .into_iter()
        .find(SideColumn::may_hold_months)?;

    let has_several_a_year = months.values.len() > years.distinct().len();
    if !has_several_a_year && !months.has_names {
        return None;
    }

    let years_are_written_once = years.len() * 2 <= months.values.len();
    let years_stand_below = years_stand_below(&years, &months.values);
    let year_of = |row: u32| {
        // A mistyped year must not pass for an empty cell.
        let is_left_out = years_are_written_once && grid.get(row, column).is_none();
        if !is_left_out {
            years.in_row(row)
        } else if years_stand_below {
            years.in_or_below(row)
        } else {
            years.in_or_above(row)
        }
    };

    let are_quarters = months.holds_quarter_numbers();
    let dated_rows = months.values.0.iter().filter_map(|&(row, period)| {
        let year = year_of(row)?;
        let date = match days {
            Some(days) => {
                WrittenDate::new(year, period, days.values.in_row(row)?, DateForm::Certain)
            }
            None if are_quarters => WrittenDate::quarter(year, period),
            None => WrittenDate::period(year, period),
        };
        Some((row, date?))
    });

    let mut columns = vec![months.index, column];
    columns.extend(days.map(|days| days.index));
    let axis = DateAxis::new(columns, dated_rows);
    (!axis.rows.is_empty()).then_some(axis)
}

/// Returns `None` unless most of the column's whole numbers are years.
fn read_years(grid: &Grid, entries: &[Entry]) -> Option<Values> {
    let mut years = Values::read(grid, entries, whole_number);
    let whole_numbers = years.len();
    years.0.retain(|(_, number)| is_plausible_year(*number));
    (years.len() * 5 >= whole_numbers * 4).then_some(years)
}

/// Where the newest row comes first, a year that is written on its January belongs to the rows
/// above it.
fn years_stand_below(years: &Values, months: &Values) -> bool {
    let falls = months.0.windows(2).filter(|pair| pair[0].1 > pair[1].1);
    let on_january = years
        .0
        .iter()
        .filter(|(row, _)| months.in_row(*row) == Some(1));
    falls.count() * 2 > months.len() && on_january.count() * 2 > years.len()
}
