//! The cell references inside a formula's text.

use crate::xlsx::address::{Address, Area, MAX_COLUMNS, MAX_ROWS, column_letters};
use std::fmt;

/// A row or column number, counted from 0, and whether a `$` pins it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    pub index: u32,
    pub pinned: bool,
}

/// A whole column has no row, and a whole row no column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Corner {
    pub row: Option<Part>,
    pub column: Option<Part>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ref {
    /// As it is named, without quotes. One in another workbook starts with `[`.
    pub sheet: Option<String>,
    pub first: Corner,
    pub last: Option<Corner>,
    /// It points off the sheet.
    pub broken: bool,
}

impl Corner {
    fn parse(text: &str) -> Option<Self> {
        let letters_end = text
            .trim_start_matches('$')
            .trim_start_matches(|c: char| c.is_ascii_alphabetic())
            .len();
        let has_letters = text
            .trim_start_matches('$')
            .starts_with(|c: char| c.is_ascii_alphabetic());
        let (letters, digits) = if has_letters {
            text.split_at(text.len() - letters_end)
        } else {
            ("", text)
        };
        let part = |text: &str, index: u32| Part {
            index,
            pinned: text.starts_with('$'),
        };
        let column = if letters.is_empty() {
            None
        } else {
            Some(part(
                letters,
                Address::parse(&format!("{letters}1"))?.column,
            ))
        };
        let row = if digits.is_empty() {
            None
        } else {
            Some(part(digits, Address::parse(&format!("A{digits}"))?.row))
        };
        (column.is_some() || row.is_some()).then_some(Self { row, column })
    }
}

impl fmt::Display for Corner {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let pin = |part: Part| if part.pinned { "$" } else { "" };
        self.column.iter().try_for_each(|column| {
            write!(out, "{}{}", pin(*column), column_letters(column.index))
        })?;
        self.row
            .iter()
            .try_for_each(|row| write!(out, "{}{}", pin(*row), row.index + 1))
    }
}

impl Ref {
    pub fn area(&self) -> Area {
        let (first, last) = (self.first, self.last.unwrap_or(self.first));
        let index = |part: Option<Part>, whole: u32| part.map_or(whole, |part| part.index);
        Area::new(
            Address::new(index(first.row, 0), index(first.column, 0)),
            Address::new(
                index(last.row, MAX_ROWS - 1),
                index(last.column, MAX_COLUMNS - 1),
            ),
        )
    }

    /// Moves the parts that `$` does not pin, or with `all` every part.
    pub fn shift(&mut self, rows: i64, columns: i64, all: bool) {
        for corner in [Some(&mut self.first), self.last.as_mut()]
            .into_iter()
            .flatten()
        {
            for (part, by, limit) in [
                (&mut corner.row, rows, MAX_ROWS),
                (&mut corner.column, columns, MAX_COLUMNS),
            ] {
                let Some(part) = part.as_mut().filter(|part| all || !part.pinned) else {
                    continue;
                };
                match u32::try_from(i64::from(part.index) + by) {
                    Ok(index) if index < limit => part.index = index,
                    _ => self.broken = true,
                }
            }
        }
    }
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '.' | '$' | '\\' | '?') || !c.is_ascii()
}

fn word(text: &str) -> &str {
    &text[..text.find(|c| !is_word(c)).unwrap_or(text.len())]
}

/// The length of a quoted run, in which the quote is doubled to stand for itself.
fn quoted_length(text: &str, quote: char) -> usize {
    let mut length = 0;
    while text[length..].starts_with(quote) {
        length += text[length + 1..]
            .find(quote)
            .map_or(text.len() - length, |end| end + 2);
    }
    length
}

fn bracketed_length(text: &str) -> usize {
    let (mut depth, mut escaped) = (0, false);
    let closes = |c: char| {
        depth += i32::from(c == '[' && !escaped) - i32::from(c == ']' && !escaped);
        escaped = c == '\'' && !escaped;
        depth == 0
    };
    text.find(closes).map_or(text.len(), |end| end + 1)
}

/// The reference at the start of `text`, and its length.
fn leading(text: &str, sheet: Option<String>) -> Option<(Ref, usize)> {
    let head = word(text);
    let first = Corner::parse(head).filter(|_| !text[head.len()..].starts_with(['(', '!', '[']))?;
    let tail = text[head.len()..]
        .strip_prefix(':')
        .map(word)
        .filter(|tail| !text[head.len() + 1 + tail.len()..].starts_with(['(', '!']));
    let alike = |last: &Corner| {
        last.row.is_some() == first.row.is_some() && last.column.is_some() == first.column.is_some()
    };
    let last = tail.and_then(Corner::parse).filter(alike);
    let length = head.len() + last.and(tail).map_or(0, |tail| tail.len() + 1);
    (last.is_some() || (first.row.is_some() && first.column.is_some())).then_some((
        Ref {
            sheet,
            first,
            last,
            broken: false,
        },
        length,
    ))
}

/// Calls `change` on each reference. Everything that it leaves alone keeps its spelling.
pub fn rewrite(formula: &str, mut change: impl FnMut(&mut Ref)) -> String {
    let (mut out, mut rest, mut sheet) = (String::with_capacity(formula.len()), formula, None);
    let mut external = false;
    while let Some(first) = rest.chars().next() {
        if let Some((mut reference, length)) = leading(rest, sheet.take()) {
            let before = reference.clone();
            change(&mut reference);
            match reference.last {
                _ if reference == before => out.push_str(&rest[..length]),
                _ if reference.broken => out.push_str("#REF!"),
                Some(last) => out.push_str(&format!("{}:{last}", reference.first)),
                None => out.push_str(&reference.first.to_string()),
            }
            rest = &rest[length..];
            continue;
        }
        let mut length = match first {
            '"' | '\'' => quoted_length(rest, first),
            '[' => bracketed_length(rest),
            _ => word(rest).len().max(first.len_utf8()),
        };
        if rest[length..].starts_with('!') && first != '"' {
            let name = if first == '\'' {
                rest[1..length - 1].replace("''", "'")
            } else {
                rest[..length].to_owned()
            };
            sheet = Some(if external { format!("[]{name}") } else { name });
            length += 1;
        }
        external = first == '[';
        out.push_str(&rest[..length]);
        rest = &rest[length..];
    }
    out
}

pub fn all(formula: &str) -> Vec<Ref> {
    let mut found = Vec::new();
    rewrite(formula, |reference| found.push(reference.clone()));
    found
}

/// The formula as it reads when copied this far.
pub fn copied(formula: &str, rows: i64, columns: i64) -> String {
    rewrite(formula, |reference| reference.shift(rows, columns, false))
}

/// The functions and names in a formula, in upper case. A function keeps its opening bracket.
pub fn words(formula: &str) -> Vec<String> {
    let code = formula
        .split('"')
        .step_by(2)
        .flat_map(|code| code.split_inclusive(|c: char| !is_word(c)));
    code.map(|piece| {
        piece
            .trim_end_matches(|c: char| !is_word(c) && c != '(')
            .to_uppercase()
            .replace("_XLFN.", "")
    })
    .collect()
}

/// Turns OFFSET(C11,0,-1) into B11. The formula engine takes the first for a circular reference when it stands in C11.
pub fn without_constant_offsets(formula: &str) -> String {
    let simplified = |call: &str| {
        let (arguments, rest) = call.split_once(')')?;
        let [cell, rows, columns] = arguments.split(',').map(str::trim).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let (rows, columns): (i32, i32) = (rows.parse().ok()?, columns.parse().ok()?);
        leading(cell, None).filter(|(_, length)| *length == cell.len())?;
        let moved = rewrite(cell, |reference| {
            reference.shift(rows.into(), columns.into(), true)
        });
        (moved != "#REF!").then(|| moved + rest)
    };
    let mut pieces = formula.split("OFFSET(");
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |text, call| {
        let is_call = !text.ends_with(is_word) && text.matches('"').count() % 2 == 0;
        text + &simplified(call)
            .filter(|_| is_call)
            .unwrap_or_else(|| format!("OFFSET({call}"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copying_moves_references_and_nothing_else() {
        let cases = [
            ("A1+$A$1+A$1+$A1", "B3+$A$1+B$1+$A3"),
            (
                "SUM(A1:B2,C:C,1:1)*LOG10(1.5E+3)",
                "SUM(B3:C4,D:D,3:3)*LOG10(1.5E+3)",
            ),
            (
                "'Q1 ''A1'!A1&\"A1 \"\"B2\"&Q1!A1",
                "'Q1 ''A1'!B3&\"A1 \"\"B2\"&Q1!B3",
            ),
            (
                "T1[[#This Row],[A1]]+rb_r0+é1+XFD1",
                "T1[[#This Row],[A1]]+rb_r0+é1+#REF!",
            ),
            ("A1:INDEX(B1:B9,2)", "B3:INDEX(C3:C11,2)"),
        ];
        for (formula, expected) in cases {
            assert_eq!(copied(formula, 2, 1), expected);
        }
        let sheets: Vec<_> = all("[1]Data!A1+'a b'!A1+A1")
            .into_iter()
            .map(|reference| reference.sheet)
            .collect();
        assert_eq!(
            sheets,
            [Some("[]Data".to_owned()), Some("a b".to_owned()), None]
        );
    }

    #[test]
    fn only_constant_offsets_are_resolved() {
        assert_eq!(
            without_constant_offsets("$B$4*OFFSET(C11,1,-1)+OFFSET(C11,A1,0)&\"OFFSET(A1,1,1)\""),
            "$B$4*B12+OFFSET(C11,A1,0)&\"OFFSET(A1,1,1)\""
        );
    }
}
