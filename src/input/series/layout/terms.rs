//! Finds the term of a series that is headed or keyed by a bare number, with its unit elsewhere.

use super::blocks::Block;
use super::headers;
use crate::input::text::cell::{is_label, number_of};
use crate::input::text::tenor;
use crate::input::text::words::{has_digit, is_one_of, mentions, words};
use crate::xlsx::{Content, Grid};

const MATURITY_WORDS: &str = "maturity maturities tenor tenors term terms ttm horizon laufzeit \
    laufzeiten restlaufzeit maturité maturités échéance échéances durée plazo plazos vencimiento \
    scadenza scadenze durata prazo looptijd löptid løpetid løbetid";

/// In the singular these words may head the column of dates, but in the plural they count a term.
const PLURAL_UNITS: &str = "years yrs months mths mos weeks wks days quarters jahre jahren monate \
    monaten wochen tage tagen ans années semaines jours años anos meses días dias anni mesi giorni \
    jaren maanden dagen";

/// A number that says how long a rate runs.
#[derive(Clone, Debug)]
pub struct Term {
    pub count: f64,
    /// This is `None` where the file does not say what the number counts.
    pub unit: Option<TermUnit>,
    /// A second row of the header gives this column another term, which is held here.
    pub contradiction: Option<String>,
}

#[derive(Clone, Debug)]
pub struct TermUnit {
    word: String,
    per_year: f64,
}

impl Term {
    fn new(count: f64, unit: Option<TermUnit>) -> Self {
        Self {
            count,
            unit,
            contradiction: None,
        }
    }

    /// A number without a unit counts years.
    pub fn years(&self) -> f64 {
        self.count / self.unit.as_ref().map_or(1.0, |unit| unit.per_year)
    }

    pub fn label(&self) -> String {
        let count = (self.count * 1e4).round() / 1e4;
        match &self.unit {
            Some(unit) => format!("{count} {}", unit.word),
            None => count.to_string(),
        }
    }
}

impl TermUnit {
    fn of_word(word: &str) -> Option<Self> {
        const OTHER_NAMES: [(&str, f64); 5] = [
            ("jahren année années jaren", 1.0),
            ("quarter quarters", 4.0),
            ("monaten mnd måneder månader", 12.0),
            ("semanas settimane weken", 52.0),
            ("tagen días dias giorni dagen", 365.0),
        ];

        let word = word.trim().to_lowercase();
        let other = OTHER_NAMES
            .iter()
            .find(|(names, _)| is_one_of(&word, names));
        let per_year = match other {
            Some((_, per_year)) => *per_year,
            None if word.chars().all(char::is_alphabetic) => {
                (1.0 / tenor::named_in(&format!("1 {word}"))?).round()
            }
            None => return None,
        };
        Some(Self { word, per_year })
    }

    /// Returns the unit that the words name, unless they name several.
    fn only_one(words: impl Iterator<Item = String>) -> Option<Self> {
        let mut units = words.filter_map(|word| Self::of_word(&word));
        let first = units.next()?;
        units
            .all(|other| other.per_year == first.per_year)
            .then_some(first)
    }

    /// Reads a caption such as `months:`, `Date \ Years` or `Maturity (m)`. A unit among other
    /// words, as in "Term structure at month end" or "last 5 years", is about something else.
    fn in_caption(text: &str) -> Option<Self> {
        const LINKS: &str = "in en em i to is are expressed given date dates datum fecha data";

        if has_digit(text) {
            return None;
        }
        let words: Vec<String> = words(text).filter(|word| !is_one_of(word, LINKS)).collect();
        let is_plural = |word: &String| is_one_of(word, PLURAL_UNITS);
        if let [word] = &words[..] {
            let counts_a_term = is_plural(word) || text.trim_end().ends_with(':');
            return Self::of_word(word).filter(|_| counts_a_term);
        }

        // "Maturity / Month" heads the tenors and the dates, but "Maturity (month)" gives a unit.
        let is_set_off = text.contains(['(', '[', '_']) || mentions(text, "in en");
        let beside_maturity = words.windows(2).enumerate().filter_map(|(index, pair)| {
            let ends_the_text = index + 2 == words.len();
            if names_maturities(&pair[0]) && (is_plural(&pair[1]) || (is_set_off && ends_the_text))
            {
                Some(pair[1].clone())
            } else {
                (names_maturities(&pair[1]) && is_plural(&pair[0])).then(|| pair[0].clone())
            }
        });
        Self::only_one(beside_maturity)
    }
}

pub fn names_maturities(text: &str) -> bool {
    mentions(text, MATURITY_WORDS)
}

fn text_at(grid: &Grid, row: u32, column: u32) -> Option<String> {
    let content = grid.get(row, column).filter(|content| is_label(*content));
    content.map(Content::describe)
}

/// Returns the term of each of the columns, from a row of bare numbers above them.
pub fn of_columns(grid: &Grid, block: &Block, columns: &[u32]) -> Vec<Option<Term>> {
    let mut rows: Vec<Vec<Option<Term>>> = (block.top..block.first_row())
        .rev()
        .filter_map(|row| terms_in_row(grid, block, columns, row))
        .collect();
    let has_unit = |row: &Vec<Option<Term>>| row.iter().flatten().all(|term| term.unit.is_some());
    if rows.iter().any(has_unit) {
        rows.retain(has_unit);
    }

    let term_of = |index: usize| {
        let terms = rows.iter().filter_map(|row| row[index].clone());
        terms.reduce(reconcile)
    };
    (0..columns.len()).map(term_of).collect()
}

/// A header may give each term twice, as 1 month and as 0.08 years. The rounded one yields.
fn reconcile(nearest: Term, other: Term) -> Term {
    let difference = (nearest.years() - other.years()).abs();
    if difference > 0.051 + 0.02 * nearest.years() {
        Term {
            contradiction: Some(other.label()),
            ..nearest
        }
    } else if difference > 1e-5 && other.count > nearest.count {
        other
    } else {
        nearest
    }
}

fn terms_in_row(
    grid: &Grid,
    block: &Block,
    columns: &[u32],
    row: u32,
) -> Option<Vec<Option<Term>>> {
    let count_in = |column: &u32| {
        let count = number_of(grid.get(row, *column)?)?;
        (count >= 0.0 && !block.has_mistyped_date(grid, row, *column)).then_some(count)
    };
    let counts: Vec<Option<f64>> = columns.iter().map(count_in).collect();
    let found: Vec<f64> = counts.iter().flatten().copied().collect();
    let differ = found.iter().any(|count| *count != found[0]);
    if !differ || found.len() * 2 <= columns.len() {
        return None;
    }

    let first = columns[counts.iter().position(Option::is_some)?];
    let last = columns[counts.iter().rposition(Option::is_some)?];
    let beside: Vec<String> = [
        first.checked_sub(1),
        Some(block.date_column()),
        Some(last + 1),
    ]
    .into_iter()
    .filter_map(|column| text_at(grid, row, column?))
    .collect();
    let above = captions_above(grid, block, row, last);

    // A row of other numbers, such as each column's mean, has a caption that says so.
    let is_nearest = row + 1 == block.first_row();
    let is_about_terms =
        is_nearest || beside.is_empty() || beside.iter().any(|text| names_maturities(text));
    let shared_unit = beside
        .iter()
        .chain(above.iter().filter(|_| is_about_terms))
        .find_map(|text| TermUnit::in_caption(text));
    let own_units = units_of_each(grid, columns, &counts, row);

    let is_called_terms = is_about_terms
        && beside
            .iter()
            .chain(&above)
            .any(|text| names_maturities(text));
    if shared_unit.is_none() && own_units.is_none() && !is_called_terms {
        return None;
    }
    let term = |(index, count): (usize, &Option<f64>)| {
        let own_unit = own_units.as_ref().and_then(|units| units[index].clone());
        Some(Term::new((*count)?, own_unit.or(shared_unit.clone())))
    };
    Some(counts.iter().enumerate().map(term).collect())
}

/// Returns the texts above a row that speak of maturities or are a unit alone, from the nearest.
fn captions_above(grid: &Grid, block: &Block, row: u32, last_column: u32) -> Vec<String> {
    let is_caption = |text: &String| {
        names_maturities(text)
            || words(text).all(|word| word == "in" || is_one_of(&word, PLURAL_UNITS))
    };
    (block.top..row)
        .rev()
        .filter(|above| grid.get(*above, last_column).and_then(number_of).is_none())
        .flat_map(|above| headers::labels_in_row(grid, above).take(3))
        .filter(is_caption)
        .collect()
}

/// Reads a row with a unit for each number, such as M, M, Y, next to the row of numbers.
fn units_of_each(
    grid: &Grid,
    columns: &[u32],
    counts: &[Option<f64>],
    row: u32,
) -> Option<Vec<Option<TermUnit>>> {
    // A row with a caption such as "Frequency" holds the same letters, and means something else.
    let is_frequency = |row: u32| {
        let mut captions = headers::labels_in_row(grid, row);
        captions.any(|text| text.to_lowercase().contains("freq"))
    };
    let units_in = |row: u32| -> Vec<Option<TermUnit>> {
        let unit = |column: &u32| TermUnit::of_word(&text_at(grid, row, *column)?);
        columns.iter().map(unit).collect()
    };
    [Some(row + 1), row.checked_sub(1)]
        .into_iter()
        .flatten()
        .filter(|row| !is_frequency(*row))
        .map(units_in)
        .find(|units| {
            units
                .iter()
                .zip(counts)
                .all(|(unit, count)| unit.is_some() == count.is_some())
        })
}

/// The column of a long table whose numbers are the terms of its rows.
pub struct TermColumn {
    index: u32,
    unit: Option<TermUnit>,
    /// The next column may hold each row's unit.
    has_unit_column: bool,
}

impl TermColumn {
    /// Returns `None` unless the header speaks of maturities or of a unit of time.
    pub fn at(grid: &Grid, block: &Block, index: u32) -> Option<Self> {
        let header = headers::of_column(grid, block, index).name?;
        let unit = TermUnit::in_caption(&header)
            .or_else(|| TermUnit::only_one(words(&header)).filter(|_| names_maturities(&header)));
        let next_header = headers::of_column(grid, block, index + 1).name;

        (unit.is_some() || names_maturities(&header)).then(|| Self {
            index,
            unit,
            has_unit_column: !next_header.is_some_and(|name| name.to_lowercase().contains("freq")),
        })
    }

    pub fn term_in(&self, grid: &Grid, row: u32) -> Option<Term> {
        let count = number_of(grid.get(row, self.index)?)?;
        let own_unit = text_at(grid, row, self.index + 1)
            .filter(|_| self.has_unit_column)
            .and_then(|text| TermUnit::of_word(&text));
        Some(Term::new(count, self.unit.clone().or(own_unit)))
    }
}
