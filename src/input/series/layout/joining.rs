//! Decides whether parts with the same name are one series.

use super::raw_series::{RawSeries, SeriesPart};
use crate::input::text::months;
use crate::input::text::words::{mentions, words};
use crate::words::folded;
use chrono::NaiveDate;
use std::collections::HashMap;
use std::rc::Rc;

/// Parts of one name are one series that wraps or is repeated, unless they plainly disagree.
pub fn join(parts: impl Iterator<Item = RawSeries>) -> Vec<RawSeries> {
    let mut joined: Vec<RawSeries> = Vec::new();
    let mut by_name: HashMap<String, Vec<usize>> = HashMap::new();

    for next in parts {
        let namesakes = by_name.entry(folded(&next.name)).or_default();
        let continued = namesakes
            .iter()
            .take(50)
            .find(|index| is_continued_by(&joined[**index], &next.parts[0]));

        if let Some(&index) = continued {
            append(&mut joined[index], next);
        } else {
            namesakes.push(joined.len());
            joined.push(next);
        }
    }
    joined
}

fn append(series: &mut RawSeries, next: RawSeries) {
    if series.differing_headings.is_none()
        && let (Some(heading), Some(next_heading)) = (&series.heading, next.heading)
        && headings_differ(heading, &next_heading)
    {
        series.differing_headings = Some((heading.clone(), next_heading));
    }
    series.may_be_rates |= next.may_be_rates;
    series.parts.extend(next.parts);
}

fn headings_differ(first: &str, next: &str) -> bool {
    let subject = |heading| -> Vec<String> {
        words(heading)
            .filter(|word| months::number(word).is_none())
            .collect()
    };
    subject(first) != subject(next) && !mentions(next, "continued cont contd")
}

fn is_continued_by(series: &RawSeries, next: &SeriesPart) -> bool {
    // Two columns of one block are one series only where each holds a month.
    let shares_a_block = series
        .parts
        .iter()
        .any(|part| Rc::ptr_eq(&part.block, &next.block));
    if shares_a_block {
        return next.month.is_some();
    }

    let values = |part: &SeriesPart| part.dated_numbers(&series.grid, &part.block.rough_dates());
    let next_values: HashMap<NaiveDate, f64> = values(next).into_iter().collect();

    let mut shared_dates = 0;
    let mut equal_values = 0;
    for (date, value) in series.parts.iter().rev().take(3).flat_map(values) {
        if let Some(next_value) = next_values.get(&date) {
            shared_dates += 1;
            equal_values += usize::from(*next_value == value);
        }
    }
    shared_dates < 2 || equal_values * 2 >= shared_dates
}
