//! Makes the series of one block, and names them.

use super::blocks::Block;
use super::columns;
use super::headers::{self, Header};
use super::keys::{self, RowGroup, TextColumn};
use super::raw_series::{RawSeries, SeriesPart};
use super::terms::{self, Term, TermColumn};
use crate::input::text::cell::is_number;
use crate::input::text::{months, tenor};
use crate::xlsx::Grid;
use std::rc::Rc;

struct NumberColumn {
    index: u32,
    header: Header,
    may_be_rates: bool,
}

/// A table with a row for each year, and a column for each month or quarter.
struct PeriodsAcross {
    frequency: &'static str,
    first_month: fn(&str) -> Option<u32>,
}

impl PeriodsAcross {
    fn detect(block: &Block, columns: &[NumberColumn]) -> Option<Self> {
        let is_yearly = block
            .axis
            .dates
            .iter()
            .all(|date| date.is_period() && date.month == 1);
        if !is_yearly {
            return None;
        }

        let monthly = Self {
            frequency: "monthly",
            first_month: months::number,
        };
        let quarterly = Self {
            frequency: "quarterly",
            first_month: months::of_quarter,
        };
        [monthly, quarterly].into_iter().find(|periods| {
            let months = columns.iter().filter_map(|column| periods.month_of(column));
            months.count() >= 4
        })
    }

    fn month_of(&self, column: &NumberColumn) -> Option<u32> {
        (self.first_month)(column.header.name.as_deref()?)
    }
}

/// Returns a series for each column of numbers, and in a long table for each key as well.
pub fn find(grid: &Rc<Grid>, block: &Rc<Block>, columns: &[u32]) -> Vec<RawSeries> {
    let (mut number_columns, text_columns) = classify(grid, block, columns);
    if number_columns.is_empty() {
        return Vec::new();
    }

    let indices: Vec<u32> = number_columns.iter().map(|column| column.index).collect();
    let notes: Rc<[String]> = headers::notes(grid, block, &indices).into();
    let grouping = keys::group_rows(grid, block, &text_columns, &indices);
    number_columns.retain(|column| !grouping.key_columns.contains(&column.index));

    let rate_columns = number_columns
        .iter()
        .filter(|column| column.may_be_rates)
        .count();
    let periods = PeriodsAcross::detect(block, &number_columns);
    let column_terms = terms_of(grid, block, &number_columns);
    let term_column = grouping
        .key_columns
        .iter()
        .filter(|index| indices.contains(index))
        .find_map(|index| TermColumn::at(grid, block, *index));

    let mut all_series = Vec::new();
    for group in &grouping.groups {
        let key = group.keys.join(" ");
        let first_row = block.axis.rows[group.rows.as_ref().map_or(0, |rows| rows[0])];
        let group_term = term_column
            .as_ref()
            .and_then(|column| column.term_in(grid, first_row));

        for (column, column_term) in number_columns.iter().zip(&column_terms) {
            let month = periods
                .as_ref()
                .and_then(|periods| periods.month_of(column));
            let part = SeriesPart {
                block: Rc::clone(block),
                column: column.index,
                rows: group.rows.clone(),
                month,
            };
            if !part
                .cells(grid)
                .any(|(_, content)| content.is_some_and(is_number))
            {
                continue;
            }

            let title = column.header.name_or_position(grid, column.index);
            let name = match &periods {
                Some(periods) if month.is_some() => format!("{key} {} rates", periods.frequency)
                    .trim()
                    .to_owned(),
                _ if key.trim().is_empty() => title,
                _ if rate_columns == 1 && column.may_be_rates => key.clone(),
                _ => format!("{key}: {title}"),
            };
            // Beside twelve months, a thirteenth column is the year's average.
            let may_be_rates = if periods.is_some() {
                month.is_some()
            } else {
                column.may_be_rates
            };

            all_series.push(RawSeries {
                grid: Rc::clone(grid),
                labels: labels(&name, &column.header, group),
                name,
                notes: Rc::clone(&notes),
                parts: vec![part],
                may_be_rates,
                term: group_term.clone().or_else(|| column_term.clone()),
                heading: column.header.heading.clone(),
                differing_headings: None,
            });
        }
    }
    all_series
}

/// Headers that name their own tenors, such as 3M, outrank a row of bare numbers.
fn terms_of(grid: &Grid, block: &Block, columns: &[NumberColumn]) -> Vec<Option<Term>> {
    let names_its_tenor = |column: &&NumberColumn| {
        let mut lines = column.header.lines.iter();
        lines.any(|line| tenor::named_in(line).is_some())
    };
    if columns.iter().filter(names_its_tenor).count() * 2 > columns.len() {
        return vec![None; columns.len()];
    }
    let indices: Vec<u32> = columns.iter().map(|column| column.index).collect();
    terms::of_columns(grid, block, &indices)
}

fn classify(grid: &Grid, block: &Block, indices: &[u32]) -> (Vec<NumberColumn>, Vec<TextColumn>) {
    let mut number_columns = Vec::new();
    let mut text_columns = Vec::new();

    for &index in indices {
        let header = headers::of_column(grid, block, index);
        let name = header.name.clone().unwrap_or_default();
        let entries = grid.part(index, block.first_row(), block.last_row());

        if let Some(sample) = columns::sample_numbers(grid, entries) {
            let may_be_rates = columns::may_be_rates(grid, entries, &sample, &name);
            number_columns.push(NumberColumn {
                index,
                header,
                may_be_rates,
            });
        } else {
            text_columns.push(TextColumn {
                index,
                header: name,
            });
        }
    }
    (number_columns, text_columns)
}

fn labels(name: &str, header: &Header, group: &RowGroup) -> Vec<String> {
    let mut labels = header.lines.clone();
    labels.extend_from_slice(&group.keys);
    labels.extend_from_slice(&group.constants);

    // A key may be several codes in one cell, as in "M,IRT_M3,EA".
    if name.contains(',') && !name.contains(' ') {
        labels.extend(name.split(',').map(str::to_owned));
    }
    labels
}
