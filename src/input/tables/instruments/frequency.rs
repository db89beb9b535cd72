//! How often a year an instrument pays.

use super::fields::is_blank;
use crate::error::Result;
use crate::input::tables::reader::{Column, Table};
use crate::input::text::tenor;
use crate::input::text::words::{has_digit, is_one_of, mentions, words};

/// The words and the codes for each count. "Semi-annual" must be found before "annual".
const NAMES: [(u32, &str, &str); 5] = [
    (
        2,
        "semi semiannual semiannually half halfyearly biannual biannually twice halbjährlich \
         semestriel semestrielle semestral semestrale halfjaarlijks",
        "s sa h hy biannual biannually",
    ),
    (
        1,
        "annual annually yearly jährlich annuel annuelle anual annuale jaarlijks",
        "a y pa ann",
    ),
    (
        4,
        "quarterly quarter vierteljährlich trimestriel trimestrielle trimestral trimestrale",
        "q qtr qtly qtrly",
    ),
    (
        12,
        "monthly monatlich mensuel mensuelle mensual mensile maandelijks",
        "m mth mthly",
    ),
    (52, "weekly", "w"),
];

/// The payments in a year. An empty cell has none.
pub fn frequency(table: &Table, row: u32, column: &Column) -> Result<Option<u32>> {
    let Some(text) = table.text(row, column).filter(|text| !is_blank(text)) else {
        return Ok(None);
    };
    let is_in_months = mentions(&column.label(), "months monate mois meses mesi");

    let count = match text.replace(',', ".").parse::<f64>() {
        Ok(months) if is_in_months => whole(12.0 / months),
        Ok(count) => whole(count),
        Err(_) => named(&text).or_else(|| whole(1.0 / tenor::named_in(&text)?)),
    };
    count
        .map(Some)
        .ok_or_else(|| table.refuse_number(row, column, "the payments in a year, from 1 to 52"))
}

fn whole(count: f64) -> Option<u32> {
    let is_whole = (count - count.round()).abs() < 1e-9 && (1.0..=52.0).contains(&count.round());
    is_whole.then_some(count.round() as u32)
}

fn named(text: &str) -> Option<u32> {
    let letters: String = words(text).collect();
    let is_code = |codes: &str| !has_digit(text) && is_one_of(&letters, codes);
    let mut names = NAMES.into_iter();
    let (count, ..) = names.find(|(_, names, codes)| mentions(text, names) || is_code(codes))?;
    Some(count)
}
