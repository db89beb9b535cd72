//! Records what a user should know about a series that was read all the same.

use super::layout::{RawSeries, SeriesPart};
use super::quotes::Quotes;
use crate::input::file::Source;
use crate::input::origin::Origin;
use crate::input::text::words::{mentions, words};
use crate::rates::{Frequency, Series};
use crate::words::{counted, listed, quoted};
use crate::xlsx::{Address, Area};

const AVERAGE_WORDS: &str = "average averages averaged avg mean durchschnitt monatsdurchschnitt \
    monatsdurchschnitte durchschnitte moyenne moyennes promedio media média \
    gemiddelde keskiarvo genomsnitt";

pub fn warn_of_stale_formulas(
    source: &Source,
    raw: &RawSeries,
    undated: &[Address],
    origin: &mut Origin,
) {
    let is_in_series = |at: &Address| {
        let at = raw.grid.address(at.row, at.column);
        raw.parts.iter().any(|part| is_in_or_next_to(part, at))
    };
    let awaits_recalculation = source
        .workbook()
        .is_some_and(|workbook| workbook.marked_for_recalculation);

    let stale_cells: Vec<String> = raw
        .grid
        .formulas
        .iter()
        .filter(|(_, formula)| awaits_recalculation || !formula.has_value)
        .filter(|(at, _)| is_in_series(at) && !undated.contains(at))
        .map(|(at, _)| at.to_string())
        .collect();
    if stale_cells.is_empty() {
        return;
    }

    let cause = if awaits_recalculation {
        "in a file that is marked for recalculation"
    } else {
        "with no stored result"
    };
    let message = format!(
        "The data comes from formulas {cause} ({}), so values may be missing or out of date. \
         Open the file in Excel, save it, and run again.",
        listed(stale_cells, 3)
    );
    origin.warn("stale-formulas", message);
}

/// A formula without a result, just above or below the dated rows, may be one more of them.
fn is_in_or_next_to(part: &SeriesPart, at: Address) -> bool {
    let block = &part.block;
    let is_in_columns = part.column == at.column || block.axis.columns.contains(&at.column);
    is_in_columns && at.row + 1 >= block.first_row() && at.row <= block.last_row() + 1
}

pub fn warn_of_joined_tables(raw: &RawSeries, origin: &mut Origin) {
    if let Some((one, other)) = &raw.differing_headings {
        let message = format!(
            "The tables under {} and {} have the same header and were read as one series. \
             If they are two, choose one with --from or --to.",
            quoted(one),
            quoted(other)
        );
        origin.warn("tables-joined", message);
    }
}

pub fn warn_of_averages(raw: &RawSeries, series: &Series, origin: &mut Origin) {
    // A note of one word is likelier the label of a row of averages.
    let notes = raw.notes.iter().filter(|note| words(note).count() > 1);
    let Some(text) = raw
        .labels
        .iter()
        .chain(notes)
        .find(|text| speaks_of_averages(text))
    else {
        return;
    };
    let frequency = Frequency::of(series.dates());
    if matches!(frequency, Frequency::BusinessDaily | Frequency::Daily) {
        return;
    }

    // A long title is cut when it is quoted, so only the clause that matters is quoted.
    let clause = text
        .split([',', ';', '('])
        .find(|clause| text.len() > 80 && mentions(clause, AVERAGE_WORDS));
    let message = format!(
        "The file says {}. Averages over a period move less than the rate itself, so the \
         volatility is understated, by about a fifth. Prefer end-of-period rates.",
        quoted(clause.unwrap_or(text))
    );
    origin.warn("period-averages", message);
}

fn speaks_of_averages(text: &str) -> bool {
    // An overnight index is an average over trades, not over a period.
    let text = text
        .to_lowercase()
        .replace("index average", "")
        .replace("weighted average", "");
    mentions(&text, AVERAGE_WORDS)
}

/// Lists every cell that was left out, under its reason.
pub fn record_left_out(cells: &Quotes, repeats: Vec<Address>, origin: &mut Origin) {
    if let Some(first) = cells.undated.first() {
        let message = format!(
            "Left out {} without a date beside it, the first in {first}.",
            counted(cells.undated.len(), "number")
        );
        origin.warn("undated-numbers", message);
    }

    let missing = cells.missing.iter().map(|(_, at)| *at).collect();
    record_ranges("No value", missing, origin);
    record_ranges("Repeat", repeats, origin);
    record_ranges("No date", cells.undated.clone(), origin);
}

fn record_ranges(reason: &str, mut cells: Vec<Address>, origin: &mut Origin) {
    const RANGES_PER_LINE: usize = 12;

    cells.sort_by_key(|at| (at.column, at.row));
    let run_across = cells.first().map(|at| at.row) == cells.last().map(|at| at.row);
    let are_neighbours =
        |a: &Address, b: &Address| *b == a.offset(1, 0) || (run_across && *b == a.offset(0, 1));
    let ranges: Vec<String> = cells
        .chunk_by(are_neighbours)
        .map(|run| Area::new(run[0], run[run.len() - 1]).to_string())
        .collect();

    for line in ranges.chunks(RANGES_PER_LINE) {
        origin.add(Origin::LEFT_OUT, format!("{reason}: {}", line.join(", ")));
    }
}
