//! Long tables, in which a key column says which series a row belongs to.

use super::axes::lone_year;
use super::blocks::Block;
use crate::input::text::date::{self, Form, Written};
use crate::input::text::mentions;
use crate::words::tidy;
use crate::xlsx::{Content, Grid};
use std::collections::HashMap;

/// A column's cell in each row of a block, numbered by its text.
struct Coded {
    /// `None` for the length of each row's period.
    column: Option<u32>,
    codes: Vec<u32>,
    texts: Vec<String>,
}

impl Coded {
    /// `None` when the column has more than `most` different cells.
    fn read(grid: &Grid, block: &Block, column: u32, most: usize) -> Option<Self> {
        let (mut known, mut texts) = (HashMap::new(), Vec::new());
        let mut codes = Vec::with_capacity(block.axis.rows.len());
        for content in super::along(grid, block, column) {
            let text = content
                .map(|content| content.describe())
                .unwrap_or_default();
            codes.push(*known.entry(text).or_insert_with_key(|text| {
                texts.push(tidy(text, 400));
                texts.len() as u32 - 1
            }));
            if texts.len() > most {
                return None;
            }
        }
        Some(Self {
            column: Some(column),
            codes,
            texts,
        })
    }

    /// Years, quarters and months in one column are separate series. `None` when all periods are alike.
    fn period_lengths(grid: &Grid, block: &Block) -> Option<Self> {
        if block.axis.columns.len() > 1
            || block
                .axis
                .dates
                .iter()
                .any(|date| date.form != Form::Period)
        {
            return None;
        }
        let code = |content: Option<Content>| match content {
            Some(content) if lone_year(content).is_some() => 0,
            Some(Content::Text(text)) if date::months_in(text) == 6 => 1,
            Some(Content::Text(text)) if date::months_in(text) == 3 => 2,
            _ => 3,
        };
        let codes: Vec<u32> = super::along(grid, block, block.column())
            .map(code)
            .collect();
        let texts = ["annual", "half-yearly", "quarterly", "monthly"]
            .map(str::to_owned)
            .to_vec();
        codes.iter().any(|code| *code != codes[0]).then_some(Self {
            column: None,
            codes,
            texts,
        })
    }
}

/// The rows of one series.
pub struct Group {
    /// One text for each key column; none in a table without keys.
    pub keys: Vec<String>,
    /// Other text that is the same in all its rows, such as a title or a unit.
    pub constants: Vec<String>,
    /// Indices into the block's rows; `None` for all.
    pub rows: Option<Vec<usize>>,
}

pub struct Grouping {
    pub key_columns: Vec<u32>,
    pub groups: Vec<Group>,
}

/// Numbers each distinct pair.
fn refine(classes: &[u32], by: &[u32]) -> (Vec<u32>, usize) {
    let mut known = HashMap::new();
    let number = |pair: (&u32, &u32)| {
        let next = known.len() as u32;
        *known.entry((*pair.0, *pair.1)).or_insert(next)
    };
    let refined = classes.iter().zip(by).map(number).collect();
    (refined, known.len())
}

/// `text` columns come with their headers. A `numeric` column can be a key too, as a tenor in years is.
pub fn group(grid: &Grid, block: &Block, text: &[(u32, String)], numeric: &[u32]) -> Grouping {
    let count = block.axis.rows.len();
    let mut coded: Vec<Coded> = text
        .iter()
        .filter_map(|(column, _)| Coded::read(grid, block, *column, count / 2 + 1))
        .collect();
    coded.extend(Coded::period_lengths(grid, block));
    let text_columns = coded.len();
    let dates = &block.axis.dates;
    let mut keys = Vec::new();
    if text_columns + numeric.len() > 1
        && !dates.is_sorted_by(|a, b| a < b)
        && !dates.is_sorted_by(|a, b| a > b)
    {
        let day = |date: &Written| {
            u32::from(date.year) << 16 | u32::from(date.month) << 8 | u32::from(date.day)
        };
        let days: Vec<u32> = dates.iter().map(day).collect();
        let per_date = count.div_ceil(refine(&days, &days).1);
        if numeric.len() > 1 && per_date > 1 && refine(&days, &days).1 * 3 <= count * 2 {
            coded.extend(
                numeric
                    .iter()
                    .filter_map(|column| Coded::read(grid, block, *column, per_date * 2)),
            );
        }
        keys = separating(days, &coded);
    }
    if keys.is_empty() {
        // Series may follow each other without sharing a date. Then only the header shows a key for what it is.
        const KEYS: &str =
            "series key tenor maturity term currency country instrument ticker symbol name";
        let titled = |column: &Coded| {
            text.iter()
                .any(|(other, header)| Some(*other) == column.column && mentions(header, KEYS))
        };
        keys.extend(coded.iter().position(|column| {
            column.texts.len() > 1 && !column.texts.contains(&String::new()) && titled(column)
        }));
    }
    keys.sort_unstable();
    let (classes, class_count) = keys.iter().fold((vec![0; count], 1), |(classes, _), key| {
        refine(&classes, &coded[*key].codes)
    });
    let mut members: Vec<Vec<usize>> = vec![Vec::new(); class_count];
    for (index, class) in classes.into_iter().enumerate() {
        members[class as usize].push(index);
    }
    let group = |rows: Vec<usize>| {
        let text_of = |column: &Coded| column.texts[column.codes[rows[0]] as usize].clone();
        let constant = |column: &&Coded| {
            rows.iter()
                .all(|row| column.codes[*row] == column.codes[rows[0]])
        };
        Group {
            keys: keys.iter().map(|key| text_of(&coded[*key])).collect(),
            constants: coded[..text_columns]
                .iter()
                .filter(constant)
                .map(text_of)
                .filter(|text| !text.is_empty())
                .collect(),
            rows: (!keys.is_empty()).then_some(rows),
        }
    };
    Grouping {
        key_columns: keys.iter().filter_map(|key| coded[*key].column).collect(),
        groups: members.into_iter().map(group).collect(),
    }
}

/// The fewest columns that tell apart the rows of each date. None, if repeats remain: then they are duplicates or damage.
fn separating(days: Vec<u32>, columns: &[Coded]) -> Vec<usize> {
    let count = days.len();
    let (mut classes, distinct) = refine(&days, &days);
    let (mut repeats, mut keys) = (count - distinct, Vec::new());
    while repeats > 0 {
        let trials = columns
            .iter()
            .enumerate()
            .filter(|(_, column)| column.texts.len() > 1)
            .map(|(index, column)| (index, refine(&classes, &column.codes)));
        match trials
            .min_by_key(|(index, (_, distinct))| (count - distinct, columns[*index].texts.len()))
        {
            Some((index, (refined, distinct))) if (count - distinct) * 20 <= repeats * 19 => {
                (classes, repeats) = (refined, count - distinct);
                keys.push(index);
            }
            _ => break,
        }
    }
    if count - distinct >= 2 && repeats * 2 <= count - distinct {
        keys
    } else {
        Vec::new()
    }
}
