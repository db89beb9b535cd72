//! Telling columns of rates from other columns.

use crate::input::text::{date, mentions, number};
use crate::math::stats;
use crate::xlsx::{Content, Entry, Grid, Shown};

/// A column's kind shows in a few hundred of its cells.
const SAMPLE: usize = 500;

pub fn number_of(content: Content) -> Option<f64> {
    match content {
        Content::Number(number, shown) => (shown != Shown::Date).then_some(number),
        Content::Text(text) => number::parse(text).map(|written| written.value),
    }
}

pub fn is_number(content: Content) -> bool {
    number_of(content).is_some()
}

/// Text that is no number, date or mark for a missing value.
pub fn is_label(content: Content) -> bool {
    matches!(content, Content::Text(text) if !number::is_missing(text) && number::parse(text).is_none() && date::parse(text).is_none())
}

pub fn numbers_in(grid: &Grid, column: u32, first: u32, last: u32) -> usize {
    grid.part(column, first, last)
        .iter()
        .filter(|entry| is_number(grid.content(entry)))
        .take(SAMPLE)
        .count()
}

/// A sample of the column's numbers, unless it is mostly something else.
pub fn sample_numbers(grid: &Grid, entries: &[Entry]) -> Option<Vec<f64>> {
    let filled = || {
        entries
            .iter()
            .map(|entry| grid.content(entry))
            .filter(|content| !matches!(content, Content::Text(text) if number::is_missing(text)))
    };
    // Runs of neighbours, so that a series of a long table is not stepped over.
    let stride = (entries.len() / SAMPLE).max(1);
    let spread: Vec<Content> = entries
        .chunks(10)
        .step_by(stride)
        .flatten()
        .map(|entry| grid.content(entry))
        .collect();
    let spread: Vec<Content> = spread
        .into_iter()
        .filter(|content| !matches!(content, Content::Text(text) if number::is_missing(text)))
        .collect();
    let sample = if spread.len() >= SAMPLE / 10 {
        spread
    } else {
        filled().take(SAMPLE).collect()
    };
    let numbers: Vec<f64> = sample.iter().copied().filter_map(number_of).collect();
    (!numbers.is_empty() && numbers.len() * 2 >= sample.len()).then_some(numbers)
}

/// Volumes, flags, row numbers, parts of the date and constant metadata are numbers but not rates.
pub fn may_be_rates(grid: &Grid, entries: &[Entry], sample: &[f64], header: &str) -> bool {
    const RATES: &str = "rate rates yield yields percent pct bp bps interest zins zinssatz taux tasa tasso taxa rente korko";
    const OTHERS: &str = "volume volumes turnover amount count number transactions billions millions bn id code coordinate flag flags status footnote \
        decimals multiplier volumen umsatz anzahl";
    let whole = sample.iter().all(|value| value.fract() == 0.0);
    let (lowest, highest) = (stats::min(sample), stats::max(sample));
    let called_rates = mentions(header, RATES) || header.contains('%');
    let marked = entries
        .iter()
        .take(SAMPLE)
        .any(|entry| match grid.content(entry) {
            Content::Number(_, shown) => !matches!(shown, Shown::Plain | Shown::Date),
            Content::Text(text) => {
                number::parse(text).is_some_and(|written| written.unit.is_some())
            }
        });
    let head: Vec<f64> = entries
        .iter()
        .take(SAMPLE)
        .filter_map(|entry| number_of(grid.content(entry)))
        .collect();
    let counts_rows = head.len() >= 3
        && [1.0, -1.0]
            .iter()
            .any(|step| head.windows(2).all(|pair| pair[1] - pair[0] == *step));
    let code = whole
        && (counts_rows
            || lowest == highest
            || (lowest >= 0.0 && highest <= 1.0)
            || stats::median(sample.iter().copied()) > 1500.0);
    let date_part = whole
        && mentions(header, "year month day week weekday quarter")
        && !header.contains(|c: char| c.is_ascii_digit());
    let called_other = mentions(header, OTHERS) && (whole || !called_rates)
        || header.contains(['$', '€', '£']) && !called_rates && highest > 100.0;
    marked || !(called_other || (!called_rates && (code || date_part)))
}
