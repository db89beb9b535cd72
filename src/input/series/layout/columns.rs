//! Tells columns of rates from other columns.

use crate::input::text::cell::{is_missing, is_number, number_of};
use crate::input::text::number;
use crate::input::text::words::{has_digit, mentions};
use crate::math::stats;
use crate::xlsx::{Content, Entry, Grid, Shown};

/// A column's kind shows in a few hundred of its cells.
const SAMPLE_SIZE: usize = 500;

const RATE_WORDS: &str = "rate rates yield yields percent pct bp bps interest zins zinssatz taux \
    tasa tasso taxa rente korko";
const OTHER_WORDS: &str = "volume volumes turnover amount count number transactions billions \
    millions bn id code coordinate flag flags status footnote decimals multiplier \
    volumen umsatz anzahl";

/// The count stops at the size of a sample.
pub fn count_numbers(grid: &Grid, column: u32, first_row: u32, last_row: u32) -> usize {
    grid.part(column, first_row, last_row)
        .iter()
        .filter(|entry| is_number(grid.content(entry)))
        .take(SAMPLE_SIZE)
        .count()
}

/// Returns a sample of the column's numbers, unless it is mostly something else.
pub fn sample_numbers(grid: &Grid, entries: &[Entry]) -> Option<Vec<f64>> {
    let filled = |entry: &Entry| Some(grid.content(entry)).filter(|content| !is_missing(*content));

    // The sample takes runs of neighbours, so that it steps over no series of a long table.
    let stride = (entries.len() / SAMPLE_SIZE).max(1);
    let runs = entries.chunks(10).step_by(stride);
    let mut sample: Vec<Content> = runs.flatten().filter_map(filled).collect();
    if sample.len() < SAMPLE_SIZE / 10 {
        sample = entries
            .iter()
            .filter_map(filled)
            .take(SAMPLE_SIZE)
            .collect();
    }

    let numbers: Vec<f64> = sample.iter().copied().filter_map(number_of).collect();
    let is_numeric = !numbers.is_empty() && numbers.len() * 2 >= sample.len();
    is_numeric.then_some(numbers)
}

/// Volumes, flags, row numbers, parts of the date and constant metadata are numbers but not rates.
pub fn may_be_rates(grid: &Grid, entries: &[Entry], sample: &[f64], header: &str) -> bool {
    let first_entries = &entries[..entries.len().min(SAMPLE_SIZE)];
    if first_entries
        .iter()
        .any(|entry| shows_a_unit(grid.content(entry)))
    {
        return true;
    }

    let are_whole = sample.iter().all(|value| value.fract() == 0.0);
    let is_called_other = mentions(header, OTHER_WORDS);
    let is_called_rates = mentions(header, RATE_WORDS) || header.contains('%');
    if is_called_rates {
        return !(is_called_other && are_whole);
    }

    let is_money = header.contains(['$', '€', '£']) && stats::max(sample) > 100.0;
    let is_code = are_whole && (counts_rows(grid, first_entries) || look_like_codes(sample));
    let is_part_of_date =
        are_whole && mentions(header, "year month day week weekday quarter") && !has_digit(header);
    !(is_called_other || is_money || is_code || is_part_of_date)
}

fn shows_a_unit(content: Content) -> bool {
    match content {
        Content::Number(_, shown) => !matches!(shown, Shown::Plain | Shown::Date),
        Content::Text(text) => number::parse(text).is_some_and(|written| written.unit.is_some()),
    }
}

fn counts_rows(grid: &Grid, entries: &[Entry]) -> bool {
    let numbers: Vec<f64> = entries
        .iter()
        .filter_map(|entry| number_of(grid.content(entry)))
        .collect();
    let moves_by = |step: f64| numbers.windows(2).all(|pair| pair[1] - pair[0] == step);
    numbers.len() >= 3 && (moves_by(1.0) || moves_by(-1.0))
}

fn look_like_codes(whole_numbers: &[f64]) -> bool {
    let lowest = stats::min(whole_numbers);
    let highest = stats::max(whole_numbers);

    let are_flags = lowest >= 0.0 && highest <= 1.0;
    let are_too_large = stats::median(whole_numbers.iter().copied()) > 1500.0;
    lowest == highest || are_flags || are_too_large
}
