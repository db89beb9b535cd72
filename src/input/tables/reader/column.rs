//! The columns that a table has, and the ones that a kind of table looks for.

use super::currency::currency_code;
use crate::input::text::words::words;

/// A header may end in these words and still mean the same.
const UNIT_WORDS: [&str; 12] = [
    "in", "years", "yrs", "months", "days", "pct", "percent", "bp", "bps", "y", "yr", "year",
];

/// A column that a kind of table may have.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    /// The user names its column by this word, as in `--columns time=Period`.
    pub name: &'static str,
    /// The headers that it is known by, in lower case and between bars.
    pub headers: &'static str,
}

#[derive(Clone, Debug, Default)]
pub struct Column {
    pub index: u32,
    pub header: String,
    /// The line of the header above, where it has two.
    pub above: String,
    /// What a row of units under the header says of it.
    pub units: String,
    /// The field that the user says it holds.
    pub chosen_as: Option<&'static str>,
}

impl Field {
    pub const fn new(name: &'static str, headers: &'static str) -> Self {
        Self { name, headers }
    }

    /// The columns that hold this field: those that the user chose, or else those with its headers.
    pub fn among<'a>(&self, columns: &'a [Column]) -> Vec<&'a Column> {
        let is_chosen = |column: &&Column| column.chosen_as == Some(self.name);
        let chosen: Vec<&Column> = columns.iter().filter(is_chosen).collect();
        if !chosen.is_empty() {
            return chosen;
        }
        let is_known = |column: &&Column| column.chosen_as.is_none() && column.is(self.headers);
        columns.iter().filter(is_known).collect()
    }

    pub fn is_among(&self, columns: &[Column]) -> bool {
        !self.among(columns).is_empty()
    }
}

impl Column {
    pub fn new(index: u32, header: String) -> Self {
        Self {
            index,
            header,
            ..Self::default()
        }
    }

    /// Whether its header is one of `names`, which stand between bars. Case, spacing, punctuation
    /// and a unit or currency at the end are ignored.
    pub fn is(&self, names: &str) -> bool {
        self.place_in(names).is_some()
    }

    /// Which of `names` its header is, so that an earlier name can be preferred to a later one.
    pub fn place_in(&self, names: &str) -> Option<usize> {
        let bare = self.header.split(['(', '[']).next().unwrap_or_default();
        let mut words = header_words(bare);
        loop {
            let joined = words.concat();
            let is_name = |name: &str| name.chars().filter(|c| *c != ' ').eq(joined.chars());
            if let Some(place) = names.split('|').position(is_name) {
                return Some(place);
            }

            let last = words.pop().filter(|_| !words.is_empty())?;
            let is_currency = bare.contains(&last.to_uppercase()) && currency_code(&last).is_some();
            if !UNIT_WORDS.contains(&last.as_str()) && !is_currency {
                return None;
            }
        }
    }

    /// Whether any word of its header is one of `known`, which has spaces between its words.
    pub fn mentions(&self, known: &str) -> bool {
        let words = header_words(&self.header);
        known
            .split(' ')
            .any(|known| words.iter().any(|word| word == known))
    }

    /// The header with its row of units, which is where a unit or a convention is looked for.
    pub fn label(&self) -> String {
        if self.units.is_empty() {
            return self.header.clone();
        }
        format!("{} ({})", self.header, self.units)
    }
}

/// The words of a header in lower case, with `MaturityDate` taken as two.
fn header_words(header: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut follows_lower_case = false;
    for letter in header.chars() {
        if follows_lower_case && letter.is_uppercase() {
            spaced.push(' ');
        }
        follows_lower_case = letter.is_lowercase();
        spaced.push(letter);
    }
    words(&spaced).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_matches_whatever_its_case_spacing_or_unit() {
        let cases = [
            ("MaturityDate", "maturity date", true),
            ("MATURITY_DATE", "maturity date", true),
            ("maturitydate", "maturity date", true),
            ("Maturity in years", "maturity", true),
            ("Term[day]", "term", true),
            ("Notional EUR", "notional", true),
            ("Projection year", "projection year", true),
            ("Maturity date", "maturity", false),
            ("Notional all", "notional", false),
            ("", "maturity", false),
        ];
        for (header, names, matches) in cases {
            assert_eq!(
                Column::new(0, header.to_owned()).is(names),
                matches,
                "{header}"
            );
        }
    }
}
