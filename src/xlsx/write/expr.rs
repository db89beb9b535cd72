//! Typed formulas. An expression carries its text and the value that a spreadsheet will get from it.
//!
//! Only this module writes addresses, `$` signs, quotes and brackets.

use crate::xlsx::address::{Address, Area, Reference, quote_sheet};
use std::cmp::Ordering;
use std::fmt::Write;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    #[default]
    Blank,
    Number(f64),
    Text(Arc<str>),
    Bool(bool),
    /// A number for each cell of a range, on its way into a SUMPRODUCT.
    Array(Arc<[f64]>),
    /// Harmless in the branch of an IF that is not taken; a book that would store one is not saved.
    Error,
}

impl Value {
    /// As arithmetic sees it.
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Blank => Some(0.0),
            Self::Number(number) => Some(*number),
            Self::Bool(truth) => Some(f64::from(*truth)),
            Self::Text(_) | Self::Array(_) | Self::Error => None,
        }
    }

    /// Applies arithmetic to numbers, or to each number of an array.
    pub(super) fn combine(&self, other: &Self, apply: impl Fn(f64, f64) -> f64) -> Self {
        match (self, other, self.number(), other.number()) {
            (.., Some(a), Some(b)) => apply(a, b).into(),
            (Self::Array(all), _, _, Some(b)) => {
                Self::Array(all.iter().map(|a| apply(*a, b)).collect())
            }
            (_, Self::Array(all), Some(a), _) => {
                Self::Array(all.iter().map(|b| apply(a, *b)).collect())
            }
            (Self::Array(a), Self::Array(b), ..) if a.len() == b.len() => {
                Self::Array(a.iter().zip(b.iter()).map(|(a, b)| apply(*a, *b)).collect())
            }
            _ => Self::Error,
        }
    }

    pub(super) fn map(&self, apply: impl Fn(f64) -> f64) -> Self {
        self.combine(&Self::Blank, |x, _| apply(x))
    }

    /// As `&` sees it. Only whole numbers join: the text of a fraction depends on the locale.
    pub(super) fn text(&self) -> Option<String> {
        match self {
            Self::Blank => Some(String::new()),
            Self::Text(text) => Some(text.to_string()),
            Self::Number(number) if number.fract() == 0.0 => Some(number.to_string()),
            _ => None,
        }
    }

    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Error, _) | (_, Self::Error) => None,
            (Self::Text(_), Self::Text(_) | Self::Blank) | (Self::Blank, Self::Text(_)) => Some(
                self.text()?
                    .to_lowercase()
                    .cmp(&other.text()?.to_lowercase()),
            ),
            (Self::Text(_), _) => Some(Ordering::Greater),
            (_, Self::Text(_)) => Some(Ordering::Less),
            _ => self.number()?.partial_cmp(&other.number()?),
        }
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        if number.is_finite() {
            Self::Number(number + 0.0)
        } else {
            Self::Error
        }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Blank, Into::into)
    }
}

/// A cell that has been written, for use in later formulas.
#[derive(Clone, Debug)]
pub struct Cell {
    pub(super) sheet: &'static str,
    pub(super) at: Address,
    pub(super) style: Mention,
    pub(super) value: Value,
}

/// How a formula mentions a cell.
#[derive(Clone, Debug)]
pub(super) enum Mention {
    Relative,
    Absolute,
    Name(Arc<str>),
}

impl Cell {
    /// The same cell with `$` signs, for a formula that is filled down a column.
    pub fn pinned(self) -> Self {
        if matches!(self.style, Mention::Relative) {
            Self {
                style: Mention::Absolute,
                ..self
            }
        } else {
            self
        }
    }

    pub fn at(&self) -> Address {
        self.at
    }

    pub fn value(&self) -> &Value {
        &self.value
    }

    /// NaN for words.
    pub fn number(&self) -> f64 {
        self.value.number().unwrap_or(f64::NAN)
    }

    pub(super) fn reference(&self) -> Reference {
        Reference {
            sheet: self.sheet.to_owned(),
            area: Area::cell(self.at),
        }
    }
}

/// Adjacent cells of one row or column.
#[derive(Clone, Debug)]
pub struct Range {
    pub(super) sheet: &'static str,
    pub(super) area: Area,
    pub(super) name: Option<Arc<str>>,
    pub(super) values: Arc<[Value]>,
}

impl Range {
    /// # Panics
    /// When there are no cells.
    pub fn of<'a>(cells: impl IntoIterator<Item = &'a Cell>) -> Self {
        let cells: Vec<&Cell> = cells.into_iter().collect();
        let area = Area::new(cells[0].at, cells[cells.len() - 1].at);
        debug_assert!(
            area.addresses().eq(cells.iter().map(|cell| cell.at)),
            "the cells of a range must be adjacent"
        );
        Self {
            sheet: cells[0].sheet,
            area,
            name: None,
            values: cells.iter().map(|cell| cell.value.clone()).collect(),
        }
    }

    /// From the first of these cells of one column to the last. The cells between them are empty.
    pub fn spanning<'a>(cells: impl IntoIterator<Item = &'a Cell>) -> Self {
        let cells: Vec<&Cell> = cells.into_iter().collect();
        let area = Area::new(cells[0].at, cells[cells.len() - 1].at);
        let value = |at: Address| {
            cells
                .iter()
                .find(|cell| cell.at == at)
                .map(|cell| cell.value.clone())
                .unwrap_or_default()
        };
        Self {
            sheet: cells[0].sheet,
            area,
            name: None,
            values: area.addresses().map(value).collect(),
        }
    }

    /// A column of a table that was written row by row.
    pub fn column(rows: &[Vec<Cell>], column: usize) -> Self {
        Self::of(rows.iter().map(|row| &row[column]))
    }

    pub fn part(&self, indices: std::ops::Range<usize>) -> Self {
        let area = Area::new(self.cell(indices.start).at, self.cell(indices.end - 1).at);
        Self {
            sheet: self.sheet,
            area,
            name: None,
            values: self.values[indices].into(),
        }
    }

    /// A row with `$` signs, for a formula that is filled down a column.
    pub fn pinned(self) -> Self {
        Self {
            name: Some(on_sheet(self.sheet, self.area.absolute()).into()),
            ..self
        }
    }

    /// This column continued over empty cells to the foot of the sheet.
    pub fn to_foot(&self) -> Self {
        let last = Address::new(crate::xlsx::address::MAX_ROWS - 1, self.area.last.column);
        Self {
            area: Area::new(self.area.first, last),
            name: None,
            ..self.clone()
        }
    }

    pub fn area(&self) -> Area {
        self.area
    }

    pub fn cell(&self, index: usize) -> Cell {
        let down = self.area.first.column == self.area.last.column;
        let at = if down {
            self.area.first.offset(index as u32, 0)
        } else {
            self.area.first.offset(0, index as u32)
        };
        Cell {
            sheet: self.sheet,
            at,
            style: Mention::Relative,
            value: self.values[index].clone(),
        }
    }

    pub fn count(&self) -> usize {
        self.values.len()
    }

    pub fn last(&self) -> Cell {
        self.cell(self.count() - 1)
    }

    pub(super) fn numbers(&self) -> impl Iterator<Item = f64> {
        self.values.iter().filter_map(|value| {
            if let Value::Number(number) = value {
                Some(*number)
            } else {
                None
            }
        })
    }

    pub(super) fn reference(&self) -> Reference {
        Reference {
            sheet: self.sheet.to_owned(),
            area: self.area,
        }
    }

    pub(super) fn text(&self) -> String {
        let one_row =
            self.area.first.row == self.area.last.row && self.area.first != self.area.last;
        match &self.name {
            Some(name) => name.to_string(),
            None if one_row => on_sheet(self.sheet, self.area),
            None => on_sheet(self.sheet, self.area.absolute()),
        }
    }
}

/// Fences a sheet's name until the formula's own sheet is known. Literals cannot contain it.
const FENCE: char = '\u{1}';

fn on_sheet(sheet: &str, address: impl std::fmt::Display) -> String {
    // With room for the rest of a short formula, which is appended to its first reference.
    let mut text = String::with_capacity(96);
    let _ = write!(text, "{FENCE}{sheet}{FENCE}{address}");
    text
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Binding {
    Comparison,
    Join,
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub(super) text: String,
    pub(super) binding: Binding,
    pub(super) value: Value,
}

impl Expr {
    pub(super) fn atom(text: String, value: Value) -> Self {
        Self {
            text,
            binding: Binding::Atom,
            value,
        }
    }

    pub fn value(&self) -> &Value {
        &self.value
    }

    /// The text as it is saved in a cell of `sheet`.
    pub(super) fn text_on(&self, sheet: &str) -> String {
        let mut text = String::with_capacity(self.text.len());
        for (index, piece) in self.text.split(FENCE).enumerate() {
            if index % 2 == 0 {
                text.push_str(piece);
            } else if piece != sheet {
                text.push_str(&quote_sheet(piece));
                text.push('!');
            }
        }
        text
    }

    fn bracketed_if(self, needed: bool) -> String {
        if needed {
            format!("({})", self.text)
        } else {
            self.text
        }
    }

    pub(super) fn binary(self, symbol: &str, right: Self, binding: Binding, value: Value) -> Self {
        // Brackets on the right keep the order of evaluation, and with it the rounding.
        let (left_needs, right_needs) = (
            self.binding < binding,
            right.binding <= binding || right.binding == Binding::Sign,
        );
        let mut text = self.bracketed_if(left_needs);
        text.push_str(symbol);
        text.push_str(&right.bracketed_if(right_needs));
        Self {
            text,
            binding,
            value,
        }
    }

    fn arithmetic(
        self,
        symbol: &str,
        right: Self,
        binding: Binding,
        apply: fn(f64, f64) -> f64,
    ) -> Self {
        let value = self.value.combine(&right.value, apply);
        self.binary(symbol, right, binding, value)
    }

    pub(super) fn raised(self, power: Self) -> Self {
        self.arithmetic("^", power, Binding::Power, libm::pow)
    }
}

impl From<f64> for Expr {
    fn from(number: f64) -> Self {
        Self {
            text: number.to_string(),
            binding: if number < 0.0 {
                Binding::Sign
            } else {
                Binding::Atom
            },
            value: number.into(),
        }
    }
}

impl From<bool> for Expr {
    fn from(truth: bool) -> Self {
        Self::atom(
            if truth { "TRUE" } else { "FALSE" }.to_owned(),
            Value::Bool(truth),
        )
    }
}

impl From<&str> for Expr {
    fn from(text: &str) -> Self {
        /// Excel calls a file with a longer literal damaged.
        const LONGEST: usize = 250;
        let letters: Vec<char> = text.chars().filter(|c| !c.is_control()).collect();
        let literal = |piece: &[char]| {
            format!(
                "\"{}\"",
                piece.iter().collect::<String>().replace('"', "\"\"")
            )
        };
        let pieces: Vec<String> = letters.chunks(LONGEST).map(literal).collect();
        let value = letters.iter().collect::<String>().into();
        match pieces.len() {
            0 | 1 => Self::atom(literal(&letters), value),
            _ => Self {
                text: pieces.join("&"),
                binding: Binding::Join,
                value,
            },
        }
    }
}

impl From<&Cell> for Expr {
    fn from(cell: &Cell) -> Self {
        let text = match &cell.style {
            Mention::Name(name) => name.to_string(),
            Mention::Absolute => on_sheet(cell.sheet, cell.at.absolute()),
            Mention::Relative => on_sheet(cell.sheet, cell.at),
        };
        Self::atom(text, cell.value.clone())
    }
}

impl From<Cell> for Expr {
    fn from(cell: Cell) -> Self {
        (&cell).into()
    }
}

impl From<&Range> for Expr {
    fn from(range: &Range) -> Self {
        Self::atom(
            range.text(),
            Value::Array(
                range
                    .values
                    .iter()
                    .map(|value| value.number().unwrap_or(f64::NAN))
                    .collect(),
            ),
        )
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Self {
        expr.clone()
    }
}

macro_rules! operators {
    ($($operand:ty),*) => {$(
        operators!(@one $operand, Add add "+" Sum, |a, b| a + b);
        operators!(@one $operand, Sub sub "-" Sum, |a, b| a - b);
        operators!(@one $operand, Mul mul "*" Product, |a, b| a * b);
        operators!(@one $operand, Div div "/" Product, |a, b| a / b);

        impl Neg for $operand {
            type Output = Expr;

            fn neg(self) -> Expr {
                let inner = Expr::from(self);
                let value = inner.value.map(|number| -number);
                // Excel reads -A1^2 as (-A1)^2, so a power takes brackets too.
                let compound = inner.binding < Binding::Atom;
                Expr { text: format!("-{}", inner.bracketed_if(compound)), binding: Binding::Sign, value }
            }
        }
    )*};
    (@one $operand:ty, $name:ident $method:ident $symbol:literal $binding:ident, $apply:expr) => {
        impl<Right: Into<Expr>> $name<Right> for $operand {
            type Output = Expr;

            fn $method(self, right: Right) -> Expr {
                Expr::from(self).arithmetic($symbol, right.into(), Binding::$binding, $apply)
            }
        }

        impl $name<$operand> for f64 {
            type Output = Expr;

            fn $method(self, right: $operand) -> Expr {
                Expr::from(self).arithmetic($symbol, right.into(), Binding::$binding, $apply)
            }
        }
    };
}

operators!(Expr, &Expr, Cell, &Cell, &Range);

#[cfg(test)]
mod tests {
    use super::super::functions::*;
    use super::*;

    fn cell(sheet: &'static str, row: u32, value: f64) -> Cell {
        Cell {
            sheet,
            at: Address::new(row, 1),
            style: Mention::Relative,
            value: value.into(),
        }
    }

    #[test]
    fn brackets_keep_the_meaning() {
        let (a, b) = (cell("Here", 0, 3.0), cell("Over there", 1, 2.0).pinned());
        let cases = [
            (&a - (&a - &b), "B1-(B1-'Over there'!$B$2)", 2.0),
            (-power(&a, 2.0), "-(B1^2)", -9.0),
            (power(-&a, 2.0), "(-B1)^2", 9.0),
            ((&a + 1.0) / (2.0 * &a) * -3.0, "(B1+1)/(2*B1)*(-3)", -2.0),
        ];
        for (expr, text, value) in cases {
            assert_eq!(
                (expr.text_on("Here").as_str(), expr.value),
                (text, Value::Number(value))
            );
        }
    }

    #[test]
    fn text_stays_text() {
        assert_eq!(
            Expr::from("a\"&B1&\"\u{1}").text_on("Here"),
            "\"a\"\"&B1&\"\"\""
        );
    }

    #[test]
    fn an_error_in_the_branch_not_taken_is_harmless() {
        let zero = cell("Here", 0, 0.0);
        assert_eq!(
            if_(equal(&zero, 0.0), 1.0, 1.0 / &zero).value,
            Value::Number(1.0)
        );
        assert_eq!((1.0 / &zero).value, Value::Error);
    }
}
