//! Gives a name of its own to each of the series that share one.

use super::headers;
use super::raw_series::RawSeries;
use crate::words::folded;
use std::collections::{HashMap, HashSet};

/// A shared name gains its heading. If it is still shared, it gives way to the line of the header
/// that tells the series apart, and in the last resort it gains its first cell.
pub fn make_unique(all_series: &mut [RawSeries]) {
    for index in namesakes(all_series).concat() {
        let series = &mut all_series[index];
        let name = match &series.heading {
            Some(heading) => format!("{heading} {}", series.name),
            None => series.name.clone(),
        };
        rename(series, name);
    }

    name_by_telling_labels(all_series);

    for index in namesakes(all_series).concat() {
        let series = &mut all_series[index];
        let name = format!("{} at {}", series.name, series.first_cell());
        rename(series, name);
    }
}

/// Returns the indices of each set of series that share a name.
fn namesakes(all_series: &[RawSeries]) -> Vec<Vec<usize>> {
    let mut by_name: HashMap<String, Vec<usize>> = HashMap::new();
    for (index, series) in all_series.iter().enumerate() {
        by_name.entry(folded(&series.name)).or_default().push(index);
    }
    by_name.into_values().filter(|set| set.len() > 1).collect()
}

/// The old name stays as a label, so that it can still be asked for.
fn rename(series: &mut RawSeries, name: String) {
    let old_name = std::mem::replace(&mut series.name, name);
    series.labels.extend(series.heading.clone());
    series.labels.push(old_name);
}

fn name_by_telling_labels(all_series: &mut [RawSeries]) {
    let mut labelled: Vec<(usize, String)> = Vec::new();
    for set in namesakes(all_series) {
        let members: Vec<&RawSeries> = set.iter().map(|index| &all_series[*index]).collect();
        labelled.extend(
            set.into_iter()
                .zip(telling_labels(&members).unwrap_or_default()),
        );
    }
    if labelled.is_empty() {
        return;
    }

    // A country's name is not enough where the table has several indicators for each country.
    let mut uses: HashMap<String, usize> = HashMap::new();
    let names = all_series.iter().map(|series| &series.name);
    for name in names.chain(labelled.iter().map(|(_, label)| label)) {
        *uses.entry(folded(name)).or_default() += 1;
    }
    for (index, label) in labelled {
        let series = &mut all_series[index];
        let name = match uses[&folded(&label)] {
            1 => label,
            _ => format!("{label}: {}", series.name),
        };
        rename(series, name);
    }
}

/// Returns their terms, or else the first line of their headers in which they all differ.
fn telling_labels(namesakes: &[&RawSeries]) -> Option<Vec<String>> {
    let if_all_differ = |label_of: &dyn Fn(&RawSeries) -> Option<String>| {
        let mut seen = HashSet::new();
        namesakes
            .iter()
            .map(|series| label_of(series).filter(|label| seen.insert(folded(label))))
            .collect::<Option<Vec<String>>>()
    };
    let line = |series: &RawSeries, rows_up: u32| {
        let part = &series.parts[0];
        let row = part.block.first_row().checked_sub(rows_up)?;
        let content = series
            .grid
            .get(row, part.column)
            .filter(|_| row >= part.block.top)?;
        Some(headers::text_of(content))
    };

    let block = &namesakes[0].parts[0].block;
    if_all_differ(&|series| Some(series.term.as_ref()?.label())).or_else(|| {
        (1..=block.first_row() - block.top)
            .rev()
            .find_map(|rows_up| if_all_differ(&|series| line(series, rows_up)))
    })
}
