//! The columns that tell the curves of a long table apart.

use super::fields::{self, CURRENCY, CURVE, holds};
use super::figures::Holds;
use super::maturities::Axis;
use super::notes::shown;
use crate::input::tables::reader::{Column, Table, TableOptions};
use crate::rates::days_between;
use std::collections::{BTreeMap, HashSet};

#[derive(Clone, Default)]
pub struct Keys {
    /// These name a curve, a currency or a scenario.
    pub names: Vec<Column>,
    /// This gives the day of each quote, where there are several days.
    pub date: Option<Column>,
}

impl Keys {
    /// Gives `None` where maturities come again and again and no column explains it.
    pub fn of(
        table: &Table,
        axis: &Axis,
        figures: &[(Column, Holds)],
        options: &TableOptions,
    ) -> Option<Self> {
        let rows = table.rows.len();
        let distinct = |keys: &[&Column], with_maturity: bool| {
            let key_of = |row: &u32| {
                let maturity = axis.label(table, *row).filter(|_| with_maturity);
                let texts = keys.iter().map(|column| table.text(*row, column));
                (maturity, texts.collect::<Vec<_>>())
            };
            table.rows.iter().map(key_of).collect::<HashSet<_>>().len()
        };
        let is_named = |column: &Column| holds(column, &CURVE) || holds(column, &CURRENCY);
        let may_be_key = |column: &&Column| {
            let is_figure = figures.iter().any(|(other, _)| other.index == column.index);
            let is_filled = || (table.rows.iter()).all(|row| table.content(*row, column).is_some());
            !axis.has(column)
                && !fields::is_any_maturity(column)
                && !is_figure
                && varies(table, column)
                && is_filled()
                && (2..=rows / 2).contains(&distinct(&[column], false))
        };
        let mut candidates: Vec<&Column> = table.columns.iter().filter(may_be_key).collect();
        let is_date = |column: &Column| table.written_date(table.rows[0], column).is_some();
        candidates.sort_by_key(|column| (!is_date(column), !is_named(column)));

        let mut keys: Vec<&Column> = Vec::new();
        let mut told_apart = distinct(&keys, true);
        for column in candidates {
            // Two curves need share no maturity: their dates may lie a few days apart.
            let interleaves = || {
                let changes = changes_by_maturity(table, axis, column, options);
                let overlap = changes >= distinct(&[column], false);
                let alternate = axis.terms.is_none() && 2 * changes >= rows;
                overlap && (is_named(column) || alternate)
            };
            let is_sure = holds(column, &CURRENCY)
                || column.chosen_as == Some(CURVE.name)
                || told_apart == rows && interleaves();
            if told_apart == rows && !is_sure {
                continue;
            }
            keys.push(column);
            let count = distinct(&keys, true);
            // One doubled maturity is a slip, or the place where deposits meet swaps.
            let explains = count > told_apart + usize::from(!is_named(column));
            if explains || is_sure {
                told_apart = count;
            } else {
                keys.pop();
            }
        }

        let date = keys.first().copied().filter(|column| is_date(column));
        let names = keys.iter().skip(date.iter().count());
        (3 * told_apart >= 2 * rows).then(|| Self {
            names: names.map(|column| (*column).clone()).collect(),
            date: date.cloned(),
        })
    }

    pub fn is_history(&self) -> bool {
        self.date.is_some() && self.names.is_empty()
    }

    /// The rows of each curve, under the texts that name it.
    pub fn groups(&self, table: &Table) -> BTreeMap<Vec<String>, Vec<u32>> {
        let mut groups = BTreeMap::<Vec<String>, Vec<u32>>::new();
        for row in &table.rows {
            let cells = (self.names.iter()).filter_map(|column| table.content(*row, column));
            let names = cells.map(|content| shown(&table.grid, content)).collect();
            groups.entry(names).or_default().push(*row);
        }
        groups
    }
}

/// How often the column's text changes when the rows are put in order of maturity.
fn changes_by_maturity(
    table: &Table,
    axis: &Axis,
    column: &Column,
    options: &TableOptions,
) -> usize {
    let dates = axis.due_dates(table, options);
    let maturity = |at: usize| match &dates {
        Some(dates) => Some(days_between(dates[0], dates[at]) as f64),
        None => axis.rough_years(table, table.rows[at]),
    };
    let mut texts: Vec<(f64, Option<String>)> = (0..table.rows.len())
        .filter_map(|at| Some((maturity(at)?, table.text(table.rows[at], column))))
        .collect();
    texts.sort_by(|one, other| one.0.total_cmp(&other.0));
    texts
        .windows(2)
        .filter(|pair| pair[0].1 != pair[1].1)
        .count()
}

fn varies(table: &Table, column: &Column) -> bool {
    let mut cells = table.rows.iter().map(|row| table.content(*row, column));
    let first = cells.next().flatten();
    cells.any(|cell| cell != first)
}
