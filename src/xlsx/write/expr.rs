//! Typed formulas. An expression holds its text and the value that a spreadsheet will get from it.
//!
//! Callers never write an address, a `$` sign, a quote or a bracket themselves.

use super::cell::{Cell, Range};
use super::sheet_prefix;
use super::value::Value;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// How tightly an expression holds together, from the loosest to the tightest.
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

    /// Returns the text as it is saved in a cell of `sheet`.
    pub(super) fn text_on(&self, sheet: &str) -> String {
        sheet_prefix::resolve(&self.text, sheet)
    }

    pub(super) fn bracketed_if(self, needed: bool) -> String {
        if needed {
            format!("({})", self.text)
        } else {
            self.text
        }
    }

    pub(super) fn binary(self, symbol: &str, right: Self, binding: Binding, value: Value) -> Self {
        let bracket_left = self.binding < binding;
        // Brackets on the right keep the order of evaluation, and with it the rounding.
        let bracket_right = right.binding <= binding || right.binding == Binding::Sign;

        let mut text = self.bracketed_if(bracket_left);
        text.push_str(symbol);
        text.push_str(&right.bracketed_if(bracket_right));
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
        let binding = if number < 0.0 {
            Binding::Sign
        } else {
            Binding::Atom
        };
        Self {
            text: number.to_string(),
            binding,
            value: number.into(),
        }
    }
}

impl From<bool> for Expr {
    fn from(truth: bool) -> Self {
        let text = if truth { "TRUE" } else { "FALSE" };
        Self::atom(text.to_owned(), Value::Bool(truth))
    }
}

impl From<&str> for Expr {
    fn from(text: &str) -> Self {
        /// Excel calls a file with a longer literal damaged.
        const LONGEST: usize = 250;

        let letters: Vec<char> = text.chars().filter(|c| !c.is_control()).collect();
        let literal =
            |piece: &[char]| format!("\"{}\"", String::from_iter(piece).replace('"', "\"\""));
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
        Self::atom(cell.text(), cell.value.clone())
    }
}

impl From<Cell> for Expr {
    fn from(cell: Cell) -> Self {
        (&cell).into()
    }
}

impl From<&Range> for Expr {
    fn from(range: &Range) -> Self {
        let numbers = range
            .values
            .iter()
            .map(|value| value.number().unwrap_or(f64::NAN));
        Self::atom(range.text(), Value::Array(numbers.collect()))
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
                let is_compound = inner.binding < Binding::Atom;
                Expr {
                    text: format!("-{}", inner.bracketed_if(is_compound)),
                    binding: Binding::Sign,
                    value,
                }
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
    use super::super::cell::Mention;
    use super::super::functions::*;
    use super::*;
    use crate::xlsx::Address;

    fn cell(sheet: &'static str, row: u32, value: f64) -> Cell {
        Cell {
            sheet,
            at: Address::new(row, 1),
            mention: Mention::Relative,
            value: value.into(),
        }
    }

    #[test]
    fn brackets_keep_the_meaning() {
        let a = cell("Here", 0, 3.0);
        let b = cell("Over there", 1, 2.0).pinned();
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
