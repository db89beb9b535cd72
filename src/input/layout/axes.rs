//! Finding the columns that hold dates.

use super::columns::is_number;
use crate::input::text::date::{self, Form, Written};
use crate::input::text::{mentions, months};
use crate::rates::is_weekend;
use crate::xlsx::{Content, Entry, Epoch, Grid, Shown};
use std::collections::BTreeSet;

/// The dates down one column, or spread over the columns for year, month and day.
#[derive(Clone, Debug)]
pub struct Axis {
    /// The first holds a cell in every dated row.
    pub columns: Vec<u32>,
    pub rows: Vec<u32>,
    pub dates: Vec<Written>,
    /// The date system taken for bare day numbers, where nothing but custom speaks for it.
    pub assumed_epoch: Option<Epoch>,
}

impl Axis {
    fn new(columns: Vec<u32>, dated: impl Iterator<Item = (u32, Written)>) -> Self {
        let (rows, dates) = dated.unzip();
        Self {
            columns,
            rows,
            dates,
            assumed_epoch: None,
        }
    }

    /// How often the date changes from row to row, plus one. A column of one repeated date scores 1.
    pub fn variety(&self) -> usize {
        self.dates.chunk_by(|a, b| a == b).count()
    }
}

pub fn longest(axes: &[Axis]) -> usize {
    axes.iter().map(Axis::variety).max().unwrap_or(0)
}

/// Numbers such as 202001 count as dates only where no column of plain dates is nearly as long.
pub fn find(grid: &Grid) -> Vec<Axis> {
    let plain: Vec<Axis> = grid
        .columns()
        .map(|(column, entries)| plain(grid, column, entries))
        .filter(|axis| !axis.rows.is_empty())
        .collect();
    let height = grid
        .columns()
        .map(|(_, entries)| entries.len())
        .max()
        .unwrap_or(0);
    if 2 * longest(&plain) >= height {
        return plain;
    }
    let numbered =
        |(column, entries)| split(grid, column, entries).or_else(|| coded(grid, column, entries));
    let mut numbered: Vec<Axis> = grid.columns().filter_map(numbered).collect();
    // A rising index can pass for day numbers, so those yield to any other code.
    let is_serial = |axis: &Axis| axis.dates[0].form == Form::Cell;
    let surer = numbered
        .iter()
        .filter(|axis| !is_serial(axis))
        .map(Axis::variety)
        .max()
        .unwrap_or(0);
    numbered.retain(|axis| !is_serial(axis) || axis.variety() * 9 > surer * 10);
    if longest(&numbered) > 2 * longest(&plain) {
        numbered
    } else {
        plain
    }
}

pub fn plain_date(content: Content, epoch: Epoch) -> Option<Written> {
    match content {
        Content::Number(serial, Shown::Date) => {
            epoch.date(serial).map(|date| Written::of(date, Form::Cell))
        }
        Content::Number(..) => None,
        Content::Text(text) => date::parse(text),
    }
}

const SERIALS: std::ops::Range<f64> = 10_000.0..80_000.0;

pub fn plain(grid: &Grid, column: u32, entries: &[Entry]) -> Axis {
    let read = |entry: &Entry| plain_date(grid.content(entry), grid.epoch);
    let axis = Axis::new(
        vec![column],
        entries
            .iter()
            .filter_map(|entry| Some((entry.row, read(entry)?))),
    );
    if axis.dates.iter().all(|date| date.form == Form::Period)
        && axis.rows.len() < entries.len()
        && let Some(periods) = with_years(grid, column, entries)
    {
        return periods;
    }
    // Some cells of a date column may have lost their format.
    let bare = |entry: &Entry| {
        let Content::Number(serial, Shown::Plain) = grid.content(entry) else {
            return None;
        };
        grid.epoch
            .date(serial)
            .filter(|_| SERIALS.contains(&serial))
            .map(|date| Written::of(date, Form::Cell))
    };
    if axis.variety() < 2 || !entries.iter().any(|entry| bare(entry).is_some()) {
        return axis;
    }
    Axis::new(
        vec![column],
        entries
            .iter()
            .filter_map(|entry| Some((entry.row, read(entry).or_else(|| bare(entry))?))),
    )
}

/// Periods among which a year stands alone, as a heading or with its own average, or is written once for its months.
fn with_years(grid: &Grid, column: u32, entries: &[Entry]) -> Option<Axis> {
    let (mut year, mut dated, mut periods) = (None, Vec::new(), 0);
    let (mut averaged, mut carried) = (false, false);
    for entry in entries {
        let content = grid.content(entry);
        if let Some(alone) = lone_year(content) {
            year = Some(alone);
            if (column + 1..column + 50)
                .any(|other| grid.get(entry.row, other).is_some_and(is_number))
            {
                dated.push((entry.row, Written::new(alone, 1, 1, Form::Period)?));
                averaged = true;
            }
        } else if let Some(date) = plain_date(content, grid.epoch) {
            year = Some(date.year.into()).filter(|_| !date.two_digit_year);
            dated.push((entry.row, date));
            periods += 1;
        } else if let (Some(year), Content::Text(text)) = (year, content)
            && let Some(month) = months::number(text).or_else(|| months::of_quarter(text))
        {
            dated.push((entry.row, Written::new(year, month, 1, Form::Period)?));
            (periods, carried) = (periods + 1, true);
        }
    }
    // Newest first with the year on January, a year carried down would be the wrong one.
    let in_sequence = dated.is_sorted_by_key(|(_, date)| *date)
        || dated.iter().rev().is_sorted_by_key(|(_, date)| *date);
    (periods >= 4 && if carried { in_sequence } else { averaged })
        .then(|| Axis::new(vec![column], dated.into_iter()))
}

pub fn lone_year(content: Content) -> Option<u32> {
    whole(content).filter(|number| is_year(*number))
}

fn bare_number(content: Content) -> Option<f64> {
    match content {
        Content::Number(number, shown) => (shown == Shown::Plain).then_some(number),
        Content::Text(text) if text.starts_with(|c: char| c.is_ascii_digit()) => {
            let text = date::without_note(text);
            text.parse()
                .or_else(|_| text.replace(',', ".").parse())
                .ok()
        }
        Content::Text(_) => None,
    }
}

fn whole(content: Content) -> Option<u32> {
    bare_number(content)
        .filter(|number| number.fract() == 0.0 && (0.0..1e9).contains(number))
        .map(|number| number as u32)
}

fn is_year(number: u32) -> bool {
    (1600..2300).contains(&number)
}

fn mostly(part: usize, total: usize) -> bool {
    part >= 2 && part * 5 >= total * 4
}

fn mostly_in_sequence<T: PartialOrd>(values: &[T]) -> bool {
    let rises = values.windows(2).filter(|pair| pair[0] < pair[1]).count();
    let falls = values.windows(2).filter(|pair| pair[0] > pair[1]).count();
    rises + falls > 0 && rises.min(falls) * 4 <= rises.max(falls)
}

/// Dates coded as numbers: 20200131, 202001, 20201 for a quarter, 2020, 2020.01, 2020.25, Unix time or a day number.
pub fn coded(grid: &Grid, column: u32, entries: &[Entry]) -> Option<Axis> {
    let numbers: Vec<(u32, f64)> = entries
        .iter()
        .filter_map(|entry| Some((entry.row, bare_number(grid.content(entry))?)))
        .collect();
    let in_code = |scale: f64, read: &dyn Fn(u32) -> Option<Written>| {
        let code = |number: f64| {
            Some((number * scale).round())
                .filter(|code| (code - number * scale).abs() < 1e-6 && (0.0..1e9).contains(code))
        };
        let dated = numbers.iter().filter_map(|(row, number)| {
            Some((
                *row,
                read(code(*number)? as u32).filter(|date| is_year(date.year.into()))?,
            ))
        });
        Some(Axis::new(vec![column], dated)).filter(|axis| {
            mostly(axis.rows.len(), numbers.len()) && mostly_in_sequence(&axis.dates)
        })
    };
    let each = |read: &dyn Fn(f64) -> Option<Written>| {
        let dated: Option<Vec<_>> = numbers
            .iter()
            .map(|(row, number)| Some((*row, read(*number)?)))
            .collect();
        Some(Axis::new(vec![column], dated?.into_iter())).filter(|axis| {
            axis.variety() >= 4 && (axis.dates.is_sorted() || axis.dates.iter().rev().is_sorted())
        })
    };
    let year_month = |code: u32| Written::new(code / 100, code % 100, 1, Form::Period);
    in_code(1.0, &|code| {
        Written::new(code / 10_000, code / 100 % 100, code % 100, Form::Certain)
    })
    .or_else(|| in_code(1.0, &year_month))
    .or_else(|| in_code(1.0, &|code| Written::quarter(code / 10, code % 10)))
    .or_else(|| in_code(1.0, &|year| Written::new(year, 1, 1, Form::Period)))
    .or_else(|| in_code(10.0, &|code| Written::quarter(code / 10, code % 10)))
    .or_else(|| in_code(100.0, &year_month))
    .or_else(|| each(&fraction_of_year))
    .or_else(|| each(&unix_time))
    .or_else(|| serials(grid, column, &numbers))
}

/// 2020.25 is April 2020, as R and Stata write it.
fn fraction_of_year(number: f64) -> Option<Written> {
    let months = (number * 12.0).round();
    let (year, month) = (months as u32 / 12, months as u32 % 12 + 1);
    (is_year(year) && (months - number * 12.0).abs() < 0.05)
        .then(|| Written::new(year, month, 1, Form::Period))?
}

/// Seconds or milliseconds since 1970. A late hour may be midnight further east, and so leaves the day in doubt.
fn unix_time(number: f64) -> Option<Written> {
    let seconds = if number >= 1e11 {
        number / 1000.0
    } else {
        number
    };
    let sure = (1e8..4e9).contains(&seconds)
        && seconds % 60.0 == 0.0
        && seconds % 86_400.0 < 15.0 * 3600.0;
    let time = chrono::DateTime::from_timestamp(seconds as i64, 0).filter(|_| sure)?;
    Some(Written::of(time.date_naive(), Form::Certain))
}

fn serials(grid: &Grid, column: u32, numbers: &[(u32, f64)]) -> Option<Axis> {
    let serials: Vec<(u32, f64)> = numbers
        .iter()
        .copied()
        .filter(|(_, number)| SERIALS.contains(number))
        .collect();
    let values: Vec<f64> = serials.iter().map(|(_, serial)| *serial).collect();
    if !mostly(serials.len(), numbers.len()) || !mostly_in_sequence(&values) {
        return None;
    }
    // A workbook states its date system. In text only the weekdays can tell: the two are a day of the week apart.
    let weekends = |epoch: Epoch| {
        values
            .iter()
            .filter_map(|serial| epoch.date(*serial))
            .filter(|date| is_weekend(*date))
            .count()
    };
    let shown_by_weekdays = |epoch, other| weekends(epoch) == 0 && weekends(other) >= 3;
    let (epoch, assumed) = match grid.sheet {
        Some(_) => (grid.epoch, false),
        None if shown_by_weekdays(Epoch::Of1904, Epoch::Of1900) => (Epoch::Of1904, false),
        None => (
            Epoch::Of1900,
            !shown_by_weekdays(Epoch::Of1900, Epoch::Of1904),
        ),
    };
    let dated = serials
        .iter()
        .filter_map(|(row, serial)| Some((*row, Written::of(epoch.date(*serial)?, Form::Cell))));
    Some(Axis {
        assumed_epoch: assumed.then_some(epoch),
        ..Axis::new(vec![column], dated)
    })
}

/// The whole numbers, month names or quarters of a column next to the years.
struct Part {
    column: u32,
    values: Vec<(u32, u32)>,
    named: bool,
    header: String,
}

impl Part {
    fn read(grid: &Grid, column: u32, first_row: u32) -> Option<Self> {
        // The first year may be written on the last of its months.
        let is_month = |row: &u32| {
            grid.get(*row, column).is_some_and(|content| {
                whole(content)
                    .or_else(|| months::number(&content.describe()))
                    .is_some_and(|month| month <= 12)
            })
        };
        let first_row = (0..first_row)
            .rev()
            .take(11)
            .take_while(is_month)
            .last()
            .unwrap_or(first_row);
        let entries = grid.part(column, first_row, u32::MAX);
        let name = |entry: &Entry| {
            let Content::Text(text) = grid.content(entry) else {
                return None;
            };
            let coded = || text.strip_prefix(['M', 'm'])?.parse().ok();
            months::of_quarter(text)
                .or_else(coded)
                .or_else(|| months::number(text))
        };
        let named = entries.iter().filter_map(name).take(2).count() == 2;
        let value = |entry: &Entry| {
            if named {
                name(entry)
            } else {
                whole(grid.content(entry))
            }
            .filter(|value| (1..=31).contains(value))
        };
        let values: Vec<(u32, u32)> = entries
            .iter()
            .filter_map(|entry| Some((entry.row, value(entry)?)))
            .collect();
        let header = first_row
            .checked_sub(1)
            .and_then(|row| grid.get(row, column))
            .map(Content::describe)
            .unwrap_or_default();
        mostly(values.len(), entries.len()).then_some(Self {
            column,
            values,
            named,
            header,
        })
    }

    fn distinct(&self) -> BTreeSet<u32> {
        self.values.iter().map(|(_, value)| *value).collect()
    }

    fn is_day(&self) -> bool {
        let titled = mentions(
            &self.header,
            "day dd d tag jour dia día giorno dag päivä 日",
        );
        !self.named && (titled || self.distinct().iter().filter(|value| **value > 12).count() >= 3)
    }
}

/// A column of years with the months, and perhaps the days, beside it. A year may be written only once.
fn split(grid: &Grid, column: u32, entries: &[Entry]) -> Option<Axis> {
    let numbers: Vec<(u32, u32)> = entries
        .iter()
        .filter_map(|entry| Some((entry.row, whole(grid.content(entry))?)))
        .collect();
    let years: Vec<(u32, u32)> = numbers
        .iter()
        .copied()
        .filter(|(_, number)| is_year(*number))
        .collect();
    if years.is_empty() || years.len() * 5 < numbers.len() * 4 {
        return None;
    }
    let beside = [1, -1, 2, -2]
        .into_iter()
        .filter_map(|step| Part::read(grid, column.checked_add_signed(step)?, years[0].0));
    let (days, others): (Vec<Part>, Vec<Part>) = beside.partition(Part::is_day);
    let month = others.into_iter().find(|part| {
        part.named
            || part.values.iter().filter(|(_, value)| *value > 12).count() * 20 <= part.values.len()
    })?;
    let several_a_year = month.values.len()
        > years
            .iter()
            .map(|(_, year)| year)
            .collect::<BTreeSet<_>>()
            .len();
    if !several_a_year && !month.named {
        return None;
    }
    let four_a_year = month.distinct() == BTreeSet::from([1, 2, 3, 4])
        && month.values.len() > 4
        && days.is_empty();
    let quarters = !month.named
        && (mentions(&month.header, "quarter qtr q quartal trimestre")
            || (four_a_year && !mentions(&month.header, "month")));
    let written_once = years.len() * 2 <= month.values.len();
    let at = |values: &[(u32, u32)], row: u32, carried: bool| {
        values[..values.partition_point(|(other, _)| *other <= row)]
            .last()
            .filter(|(other, _)| carried || *other == row)
            .map(|pair| pair.1)
    };
    // Newest first, a year that is written on its January belongs to the rows above it.
    let falling = month
        .values
        .windows(2)
        .filter(|pair| pair[0].1 > pair[1].1)
        .count()
        * 2
        > month.values.len();
    let on_january = years
        .iter()
        .filter(|(row, _)| at(&month.values, *row, false) == Some(1))
        .count()
        * 2
        > years.len();
    let dated = month.values.iter().filter_map(|&(row, value)| {
        // A mistyped year must not pass for an empty cell.
        let carried = written_once && grid.get(row, column).is_none();
        let year = match carried && falling && on_january {
            true => {
                years
                    .get(years.partition_point(|(other, _)| *other < row))?
                    .1
            }
            false => at(&years, row, carried)?,
        };
        let date = match days.first() {
            Some(day) => Written::new(year, value, at(&day.values, row, false)?, Form::Certain),
            None if quarters => Written::quarter(year, value),
            None => Written::new(year, value, 1, Form::Period),
        };
        Some((row, date?))
    });
    let columns = [month.column, column]
        .into_iter()
        .chain(days.first().map(|day| day.column))
        .collect();
    Some(Axis::new(columns, dated)).filter(|axis| !axis.rows.is_empty())
}
