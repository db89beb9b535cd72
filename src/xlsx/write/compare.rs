//! Comparing a book as we would write it with a file that may have been edited since.

use super::book::Book;
use super::expr::Value;
use super::sheet::Sheet;
use super::style::Look;
use crate::xlsx::address::Address;
use crate::xlsx::grid::{Content, Grid};

/// Programs save 15 to 17 digits, and their functions differ in the last few.
const TOLERANCE: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// A cell that is meant to be typed in.
    Input,
    /// A formula is changed or gone, or stands where a value did.
    Formula,
    /// A label, a constant or an engine value.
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
    /// What the file holds and what we would write; a formula starts with `=`.
    pub stored: Value,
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
    pub fn differences(&self, grid: &Grid) -> Vec<Difference> {
        let Some(sheet) = self
            .sheets
            .iter()
            .find(|sheet| Some(sheet.name) == grid.sheet.as_deref())
        else {
            return Vec::new();
        };
        let ours = (0..)
            .zip(&sheet.rows)
            .flat_map(|(row, cells)| cells.iter().map(move |cell| Address::new(row, cell.column)));
        let added = grid
            .cells()
            .map(|(at, _)| at)
            .chain(grid.formulas.keys().copied())
            .filter(|at| sheet.written(*at).is_none());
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
    let (written, expected, content) = (sheet.written(at), sheet.stored(at), grid.at(at));
    // LibreOffice saves a data table as formulas of its own, so only their results can be compared.
    let in_table = sheet
        .data_tables
        .iter()
        .any(|table| table.results.contains(at));
    let ours = written.and_then(|cell| cell.formula.as_deref());
    let theirs = grid
        .formulas
        .get(&at)
        .map(|formula| formula.text.as_str())
        .filter(|_| !in_table);
    let same_formula = ours.zip(theirs).map_or(ours == theirs, |(ours, theirs)| {
        ours == theirs || bare(ours) == bare(theirs)
    });
    let change = match written.map(|cell| cell.look) {
        _ if same_formula && expected.is_stored_as(content) => return None,
        Some(Look::Input) => Change::Input,
        _ if same_formula && (ours.is_some() || in_table) => {
            if content.is_none() {
                Change::NoValue
            } else {
                Change::Result
            }
        }
        _ if ours.is_none() && expected == Value::Blank => Change::Added,
        _ if same_formula => Change::Value,
        _ => Change::Formula,
    };
    let shown = |formula: Option<&str>, value: Value| {
        formula
            .filter(|_| !same_formula)
            .map_or(value, |text| format!("={text}").into())
    };
    let name = sheet
        .names
        .iter()
        .find(|(_, place)| place.area.first == at && place.area.last == at)
        .map(|(name, _)| name.clone());
    Some(Difference {
        at,
        name,
        change,
        stored: shown(theirs, Value::of(content)),
        expected: shown(ours, expected),
    })
}

/// A formula without the spelling that programs change when they save it. That includes the digits of its numbers.
fn bare(formula: &str) -> String {
    let plain = formula
        .to_uppercase()
        .replace(['$', ' ', '\''], "")
        .replace("_XLFN.", "")
        .replace("TRUE()", "TRUE")
        .replace("FALSE()", "FALSE");
    let (mut bare, mut rest) = (String::new(), plain.as_str());
    while !rest.is_empty() {
        let is_word = |c: char| c.is_alphanumeric() || c == '.' || c == '_';
        let mut length = rest.find(|c: char| !is_word(c)).unwrap_or(rest.len());
        if rest.starts_with(|c: char| c.is_ascii_digit())
            && rest[..length].ends_with('E')
            && rest[length..].starts_with(['-', '+'])
        {
            length += 1 + rest[length + 1..]
                .find(|c: char| !c.is_ascii_digit())
                .unwrap_or(rest.len() - length - 1);
        }
        let (token, after) =
            rest.split_at(length.max(rest.chars().next().map_or(0, char::len_utf8)));
        match token.parse::<f64>() {
            Ok(number) => bare.push_str(&format!("{number:.11e}")),
            Err(_) => bare.push_str(token),
        }
        rest = after;
    }
    bare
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
