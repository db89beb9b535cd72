//! Writing cells from left to right.

use super::expr::{Cell, Expr, Mention, Value};
use super::sheet::{Rule, Sheet, Written};
use super::style::{Kind, Look};
use crate::xlsx::address::{Address, Area};

/// Past this, a formula and the engine differ by more than rounding can explain.
const DISAGREEMENT: f64 = 1e-6;

pub struct Row<'a> {
    sheet: &'a mut Sheet,
    at: Address,
}

impl<'a> Row<'a> {
    pub(super) fn new(sheet: &'a mut Sheet, at: Address) -> Self {
        Self { sheet, at }
    }

    /// Where the next cell goes.
    pub fn at(&self) -> Address {
        self.at
    }

    pub fn skip(&mut self, columns: u32) -> &mut Self {
        self.at.column += columns;
        self
    }

    fn write(&mut self, formula: Option<&Expr>, stored: Value, look: Look, kind: Kind) -> Cell {
        let value = formula.map_or(&stored, Expr::value).clone();
        let cell = Cell {
            sheet: self.sheet.name,
            at: self.at,
            style: Mention::Relative,
            value,
        };
        let formula = formula.map(|expr| expr.text_on(self.sheet.name).as_str().into());
        self.sheet.store(
            self.at.row,
            Written {
                column: self.at.column,
                look,
                kind,
                formula,
                value: stored,
            },
        );
        self.at.column += 1;
        cell
    }

    pub fn put(&mut self, value: impl Into<Value>, look: Look, kind: Kind) -> Cell {
        self.write(None, value.into(), look, kind)
    }

    pub fn label(&mut self, text: &str) -> Cell {
        self.put(text, Look::Plain, Kind::Text)
    }

    /// Text that wraps over the rest of the span.
    pub fn prose(&mut self, text: &str, look: Look) -> Cell {
        self.sheet.make_room(self.at, text.chars().count());
        self.put(text, look, Kind::Prose)
    }

    pub fn note(&mut self, text: &str) {
        self.prose(text, Look::Note);
    }

    /// A formula that gives text of up to `length` characters.
    pub fn live_prose(&mut self, expr: Expr, length: usize, look: Look) -> Cell {
        self.sheet.make_room(self.at, length);
        self.styled(expr, look, Kind::Prose)
    }

    /// The first `text_columns` headers are aligned left, like the text below them.
    pub fn headers<T: AsRef<str>>(
        &mut self,
        text_columns: usize,
        headers: impl IntoIterator<Item = T>,
    ) -> Vec<Cell> {
        let write = |(index, header): (usize, T)| {
            // Bold type is wider, and words wrap whole.
            let width = self.sheet.width(self.at.column) * 0.95;
            self.sheet
                .fit_height(self.at.row, header.as_ref().chars().count(), width);
            self.put(
                header.as_ref(),
                Look::Header,
                if index < text_columns {
                    Kind::Text
                } else {
                    Kind::Word
                },
            )
        };
        headers.into_iter().enumerate().map(write).collect()
    }

    pub fn input(&mut self, value: impl Into<Value>, kind: Kind, rule: Rule) -> Cell {
        self.sheet.restrict(Area::cell(self.at), rule);
        self.put(value, Look::Input, kind)
    }

    /// A value that ratebook computed and that no formula will update.
    pub fn engine(&mut self, value: impl Into<Value>, kind: Kind) -> Cell {
        self.put(value, Look::Engine, kind)
    }

    /// A formula that is stored with its own value: a copy, a guard, a title.
    pub fn formula(&mut self, expr: impl Into<Expr>, kind: Kind) -> Cell {
        self.styled(expr.into(), Look::Plain, kind)
    }

    pub fn styled(&mut self, expr: Expr, look: Look, kind: Kind) -> Cell {
        let stored = if *expr.value() == Value::Blank {
            Value::Number(0.0)
        } else {
            expr.value().clone()
        };
        self.write(Some(&expr), stored, look, kind)
    }

    /// A formula of the model, stored with the engine's value so that each checks the other.
    /// Where the formula gives words in place of a figure, the words are stored.
    pub fn model(&mut self, expr: Expr, engine: f64, kind: Kind) -> Cell {
        let Value::Number(own) = *expr.value() else {
            return self.formula(expr, kind);
        };
        let agrees = (own - engine).abs() <= DISAGREEMENT * (1.0 + engine.abs());
        if !agrees {
            let fault = format!(
                "the formula in {}!{} gives {own} where the engine has {engine}",
                self.sheet.name, self.at
            );
            self.sheet.faults.push(fault);
        }
        self.write(Some(&expr), engine.into(), Look::Plain, kind)
    }
}
