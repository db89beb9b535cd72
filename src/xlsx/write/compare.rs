//! Comparing a book as we would write it with a file that may have been edited since.

use super::book::Book;
use super::sheet::Sheet;
use super::style::Look;
use super::value::Value;
use crate::xlsx::address::{Address, Area};
use crate::xlsx::grid::{Content, Grid};

/// Programs save 15 to 17 digits, and their functions differ in the last few.
const TOLERANCE: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// The cell is meant to be typed in.
    Input,
    /// A formula is changed or gone, or stands where a value did.
    Formula,
    /// A label, a constant or an engine value has changed.
    Value,
    /// The formula is the same, and its stored result is not.
    Result,
    /// The formula is the same, and has no stored result.
    NoValue,
    /// We left the cell empty.
    Added,
}

#[derive(Clone, Debug)]
pub struct Difference {
    pub at: Address,
    /// The defined name of the cell, if it has one.
    pub name: Option<String>,
    pub change: Change,
    /// This is what the file holds. A formula starts with `=`.
    pub stored: Value,
    /// This is what we would write.
    pub expected: Value,
}

impl Value {
    pub fn of(content: Option<Content>) -> Self {
        match content {
            None => Self::Blank,
            Some(Content::Number(number, _)) => number.into(),
            Some(Content::Text(text)) => text.into(),
        }
    }

    pub fn is_stored_as(&self, content: Option<Content>) -> bool {
        match (self, content) {
            (Self::Number(ours), Some(Content::Number(theirs, _))) => {
                (ours - theirs).abs() <= TOLERANCE * ours.abs().max(1e-3)
            }
            (Self::Text(ours), Some(Content::Text(theirs))) => ours.trim() == theirs,
            (Self::Text(ours), None) => ours.trim().is_empty(),
            (ours, theirs) => *ours == Self::Blank && theirs.is_none(),
        }
    }
}

impl Book {
    /// Lists the cells in which `grid` differs from our sheet of the same name, row by row.
    pub fn differences(&self, grid: &Grid) -> Vec<Difference> {
        let Some(sheet) = grid.sheet.as_deref().and_then(|name| self.sheet(name)) else {
            return Vec::new();
        };
        let ours = sheet.cells().map(|(at, _)| at);
        let theirs = grid
            .cells()
            .map(|(at, _)| at)
            .chain(grid.formulas.keys().copied());
        let added = theirs.filter(|at| sheet.written(*at).is_none());

        let mut differences: Vec<Difference> = ours
            .chain(added)
            .filter_map(|at| difference(sheet, grid, at))
            .collect();
        differences.sort_by_key(|difference| difference.at);
        differences.dedup_by_key(|difference| difference.at);
        differences
    }
}

fn difference(sheet: &Sheet, grid: &Grid, at: Address) -> Option<Difference> {
    let written = sheet.written(at);
    let expected = sheet.stored(at);
    let content = grid.at(at);

    // LibreOffice saves a data table as formulas of its own, so only their results can be compared.
    let in_table = sheet
        .data_tables
        .iter()
        .any(|table| table.results.contains(at));
    let our_formula = written.and_then(|cell| cell.formula.as_deref());
    let their_formula = grid
        .formulas
        .get(&at)
        .filter(|_| !in_table)
        .map(|formula| formula.text.as_str());
    let same_formula = is_same_formula(our_formula, their_formula);
    if same_formula && expected.is_stored_as(content) {
        return None;
    }

    let is_computed = our_formula.is_some() || in_table;
    let change = if written.is_some_and(|cell| cell.look == Look::Input) {
        Change::Input
    } else if same_formula && is_computed && content.is_none() {
        Change::NoValue
    } else if same_formula && is_computed {
        Change::Result
    } else if our_formula.is_none() && expected == Value::Blank {
        Change::Added
    } else if same_formula {
        Change::Value
    } else {
        Change::Formula
    };

    let formula_or = |formula: Option<&str>, value: Value| match formula {
        Some(text) if !same_formula => format!("={text}").into(),
        _ => value,
    };
    let defined_name = sheet
        .names
        .iter()
        .find(|(_, place)| place.area == Area::cell(at));
    Some(Difference {
        at,
        name: defined_name.map(|(name, _)| name.clone()),
        change,
        stored: formula_or(their_formula, Value::of(content)),
        expected: formula_or(our_formula, expected),
    })
}

fn is_same_formula(ours: Option<&str>, theirs: Option<&str>) -> bool {
    match (ours, theirs) {
        (Some(ours), Some(theirs)) => ours == theirs || bare(ours) == bare(theirs),
        _ => ours == theirs,
    }
}

/// Strips a formula of the spelling that programs change when they save it. That includes the last
/// digits of its numbers.
fn bare(formula: &str) -> String {
    let plain = formula
        .to_uppercase()
        .replace(['$', ' ', '\''], "")
        .replace("_XLFN.", "")
        .replace("TRUE()", "TRUE")
        .replace("FALSE()", "FALSE");

    let mut bare = String::new();
    let mut rest = plain.as_str();
    while let Some(first) = rest.chars().next() {
        let (token, after) = rest.split_at(word_length(rest).max(first.len_utf8()));
        match token.parse::<f64>() {
            Ok(number) => bare.push_str(&format!("{number:.11e}")),
            Err(_) => bare.push_str(token),
        }
        rest = after;
    }
    bare
}

/// Measures the name or number that `text` starts with. A number may have a signed exponent.
fn word_length(text: &str) -> usize {
    let is_digit = |c: char| c.is_ascii_digit();
    let mut rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '.' || c == '_');
    let word = &text[..text.len() - rest.len()];
    if word.starts_with(is_digit)
        && word.ends_with('E')
        && let Some(exponent) = rest.strip_prefix(['-', '+'])
    {
        rest = exponent.trim_start_matches(is_digit);
    }
    text.len() - rest.len()
}

#[cfg(test)]
mod tests {
    use super::bare;

    #[test]
    fn only_a_change_of_meaning_changes_the_bare_formula() {
        assert_eq!(
            bare("'A b'!$E$1+0.000000001*0.07324218750000001"),
            bare("'a b'!E1 + 1E-009*0.0732421875")
        );
        assert_ne!(bare("E1+0.073242"), bare("E1+0.073243"));
        assert_ne!(bare("E1-1"), bare("E10-1"));
    }
}
