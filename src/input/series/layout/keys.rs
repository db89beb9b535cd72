//! Groups the rows of a long table, in which key columns say which series a row belongs to.

use super::blocks::Block;
use super::date_axis::lone_year;
use crate::input::text::date::{self, WrittenDate};
use crate::input::text::words::mentions;
use crate::words::tidy;
use crate::xlsx::{Content, Grid};
use std::collections::HashMap;
use std::rc::Rc;

pub struct TextColumn {
    pub index: u32,
    pub header: String,
}

/// The rows of one series.
pub struct RowGroup {
    /// There is one text for each key column, and so none in a table without keys.
    pub keys: Vec<String>,
    /// Other text that is the same in all its rows, such as a title or a unit.
    pub constants: Vec<String>,
    /// These index the block's rows. `None` stands for all of them.
    pub rows: Option<Rc<[usize]>>,
}

pub struct Grouping {
    pub key_columns: Vec<u32>,
    pub groups: Vec<RowGroup>,
}

/// A column with few different cells, which may be a key. Each row holds the code of its text.
struct Category {
    /// This is `None` for the length of each row's period, which has no column of its own.
    column: Option<u32>,
    codes: Vec<u32>,
    texts: Vec<String>,
}

impl Category {
    /// Returns `None` when the column has more than `max_texts` different cells.
    fn read(grid: &Grid, block: &Block, column: u32, max_texts: usize) -> Option<Self> {
        let mut code_by_text = HashMap::new();
        let mut texts = Vec::new();
        let mut codes = Vec::with_capacity(block.axis.rows.len());

        for content in block.cells(grid, column) {
            let text = content.map(Content::describe).unwrap_or_default();
            let code = code_by_text.entry(text).or_insert_with_key(|text| {
                texts.push(tidy(text, 400));
                texts.len() as u32 - 1
            });
            codes.push(*code);
            if texts.len() > max_texts {
                return None;
            }
        }
        Some(Self {
            column: Some(column),
            codes,
            texts,
        })
    }

    /// Years, quarters and months in one column are separate series. Returns `None` when all
    /// periods are alike.
    fn of_period_lengths(grid: &Grid, block: &Block) -> Option<Self> {
        const FREQUENCIES: [&str; 4] = ["annual", "half-yearly", "quarterly", "monthly"];

        if block.axis.columns.len() > 1 || !block.axis.has_only_periods() {
            return None;
        }
        let frequency_index = |content: Option<Content>| match content {
            Some(content) if lone_year(content).is_some() => 0,
            Some(Content::Text(text)) if date::months_in(text) == 6 => 1,
            Some(Content::Text(text)) if date::months_in(text) == 3 => 2,
            _ => 3,
        };
        let codes: Vec<u32> = block
            .cells(grid, block.date_column())
            .map(frequency_index)
            .collect();

        let is_mixed = codes.iter().any(|code| *code != codes[0]);
        is_mixed.then(|| Self {
            column: None,
            codes,
            texts: FREQUENCIES.map(str::to_owned).to_vec(),
        })
    }

    fn text_in(&self, row: usize) -> &String {
        &self.texts[self.codes[row] as usize]
    }

    fn is_constant_in(&self, rows: &[usize]) -> bool {
        rows.iter()
            .all(|row| self.codes[*row] == self.codes[rows[0]])
    }
}

/// A division of a block's rows into classes, which are numbered as they first appear.
struct Partition {
    class_of_row: Vec<u32>,
    classes: usize,
}

impl Partition {
    fn undivided(rows: usize) -> Self {
        Self {
            class_of_row: vec![0; rows],
            classes: 1,
        }
    }

    fn by_date(dates: &[WrittenDate]) -> Self {
        let code = |date: &WrittenDate| {
            u32::from(date.year) << 16 | u32::from(date.month) << 8 | u32::from(date.day)
        };
        let codes: Vec<u32> = dates.iter().map(code).collect();
        Self::undivided(dates.len()).divided_by(&codes)
    }

    /// Two rows stay in one class only if they also have the same code.
    fn divided_by(&self, codes: &[u32]) -> Self {
        let mut class_by_pair = HashMap::new();
        let mut class_of_row = Vec::with_capacity(codes.len());
        for (class, code) in self.class_of_row.iter().zip(codes) {
            let unused = class_by_pair.len() as u32;
            class_of_row.push(*class_by_pair.entry((*class, *code)).or_insert(unused));
        }
        Self {
            class_of_row,
            classes: class_by_pair.len(),
        }
    }

    /// Counts the rows that are not the first of their class.
    fn repeats(&self) -> usize {
        self.class_of_row.len() - self.classes
    }

    fn rows_by_class(self) -> Vec<Vec<usize>> {
        let mut rows = vec![Vec::new(); self.classes];
        for (row, class) in self.class_of_row.into_iter().enumerate() {
            rows[class as usize].push(row);
        }
        rows
    }
}

/// A column of numbers can be a key too, as a tenor in years is.
pub fn group_rows(
    grid: &Grid,
    block: &Block,
    text_columns: &[TextColumn],
    number_columns: &[u32],
) -> Grouping {
    let row_count = block.axis.rows.len();
    let mut categories: Vec<Category> = text_columns
        .iter()
        .filter_map(|column| Category::read(grid, block, column.index, row_count / 2 + 1))
        .collect();
    categories.extend(Category::of_period_lengths(grid, block));
    let text_categories = categories.len();

    let dates = &block.axis.dates;
    let dates_may_repeat = !dates.is_sorted_by(|a, b| a < b) && !dates.is_sorted_by(|a, b| a > b);
    let mut keys = Vec::new();
    if text_categories + number_columns.len() > 1 && dates_may_repeat {
        let by_date = Partition::by_date(dates);
        categories.extend(number_categories(grid, block, number_columns, &by_date));
        keys = separating_keys(by_date, &categories);
    }
    if keys.is_empty() {
        keys.extend(key_by_header(&categories, text_columns));
    }
    keys.sort_unstable();

    let keys: Vec<&Category> = keys.into_iter().map(|key| &categories[key]).collect();
    let mut partition = Partition::undivided(row_count);
    for key in &keys {
        partition = partition.divided_by(&key.codes);
    }

    let describe = |rows: Vec<usize>| RowGroup {
        keys: keys
            .iter()
            .map(|key| key.text_in(rows[0]).clone())
            .collect(),
        constants: constant_texts(&categories[..text_categories], &rows),
        rows: (!keys.is_empty()).then(|| rows.into()),
    };
    Grouping {
        key_columns: keys.iter().filter_map(|key| key.column).collect(),
        groups: partition
            .rows_by_class()
            .into_iter()
            .map(describe)
            .collect(),
    }
}

/// Numbers may be a key where many dates repeat and another column is left to hold the rates.
fn number_categories(
    grid: &Grid,
    block: &Block,
    columns: &[u32],
    by_date: &Partition,
) -> Vec<Category> {
    let row_count = block.axis.rows.len();
    let many_dates_repeat = by_date.classes * 3 <= row_count * 2;
    if columns.len() < 2 || !many_dates_repeat {
        return Vec::new();
    }

    let rows_per_date = row_count.div_ceil(by_date.classes);
    columns
        .iter()
        .filter_map(|column| Category::read(grid, block, *column, rows_per_date * 2))
        .collect()
}

/// Chooses the fewest categories that tell apart the rows of each date. It chooses none if many
/// repeats remain, as those are then duplicates or damage.
fn separating_keys(by_date: Partition, categories: &[Category]) -> Vec<usize> {
    let repeated_dates = by_date.repeats();
    let mut partition = by_date;
    let mut keys = Vec::new();

    while partition.repeats() > 0 {
        let best = categories
            .iter()
            .enumerate()
            .filter(|(_, category)| category.texts.len() > 1)
            .map(|(index, category)| (index, partition.divided_by(&category.codes)))
            .min_by_key(|(index, divided)| (divided.repeats(), categories[*index].texts.len()));
        let Some((index, divided)) = best else {
            break;
        };

        // A key must explain at least a twentieth of the repeats.
        if divided.repeats() * 20 > partition.repeats() * 19 {
            break;
        }
        partition = divided;
        keys.push(index);
    }

    let explains_most = repeated_dates >= 2 && partition.repeats() * 2 <= repeated_dates;
    if explains_most { keys } else { Vec::new() }
}

/// Series may follow each other without sharing a date. Then only its header shows a key.
fn key_by_header(categories: &[Category], text_columns: &[TextColumn]) -> Option<usize> {
    const KEY_WORDS: &str =
        "series key tenor maturity term currency country instrument ticker symbol name";

    let is_headed_as_key = |category: &Category| {
        text_columns.iter().any(|column| {
            Some(column.index) == category.column && mentions(&column.header, KEY_WORDS)
        })
    };
    categories.iter().position(|category| {
        let has_blanks = category.texts.iter().any(String::is_empty);
        category.texts.len() > 1 && !has_blanks && is_headed_as_key(category)
    })
}

fn constant_texts(categories: &[Category], rows: &[usize]) -> Vec<String> {
    categories
        .iter()
        .filter(|category| category.is_constant_in(rows))
        .map(|category| category.text_in(rows[0]).clone())
        .filter(|text| !text.is_empty())
        .collect()
}
