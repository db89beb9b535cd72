//! Writing a sheet's cells, a row at a time and from left to right.

use super::cell::{Cell, Mention};
use super::expr::Expr;
use super::rule::Rule;
use super::sheet::{Sheet, Written};
use super::style::{Kind, Look};
use super::value::Value;
use crate::xlsx::address::{Address, Area};

/// Past this, a formula and the engine differ by more than rounding can explain.
const DISAGREEMENT: f64 = 1e-6;

impl Sheet {
    /// Starts the next free row.
    pub fn row(&mut self) -> Row<'_> {
        self.next_row += 1;
        self.row_at(Address::new(self.next_row - 1, 0))
    }

    pub fn row_at(&mut self, at: Address) -> Row<'_> {
        Row { sheet: self, at }
    }

    /// Starts the next free row with a label.
    pub fn line(&mut self, label: &str) -> Row<'_> {
        let mut row = self.row();
        row.label(label);
        row
    }

    /// Writes a labelled constant with a note. Formulas mention it with `$` signs.
    pub fn constant(
        &mut self,
        label: &str,
        value: impl Into<Value>,
        kind: Kind,
        note: &str,
    ) -> Cell {
        let mut row = self.line(label);
        let cell = row.put(value, Look::Plain, kind).pinned();
        row.note(note);
        cell
    }

    /// Writes a labelled formula with a note. Other formulas mention it with `$` signs.
    pub fn derived(
        &mut self,
        label: &str,
        formula: impl Into<Expr>,
        kind: Kind,
        note: &str,
    ) -> Cell {
        let mut row = self.line(label);
        let cell = row.formula(formula, kind).pinned();
        row.note(note);
        cell
    }

    pub fn title(&mut self, title: &str, subtitle: &str) {
        self.heights.push((self.next_row, 26.0));
        self.row().put(title, Look::Title, Kind::Text);
        self.paragraph(subtitle, Look::Note);
    }

    /// Writes a ruled heading, after an empty row.
    pub fn heading(&mut self, text: &str) {
        self.gap();
        let span = self.span;
        let mut row = self.row();
        row.put(text, Look::Heading, Kind::Text);
        for _ in 1..span {
            row.put(Value::Blank, Look::Heading, Kind::Text);
        }
    }

    pub fn paragraph(&mut self, text: &str, look: Look) -> Cell {
        self.row().prose(text, look)
    }
}

pub struct Row<'a> {
    sheet: &'a mut Sheet,
    at: Address,
}

impl Row<'_> {
    /// Returns where the next cell goes.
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
            mention: Mention::Relative,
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

    /// Writes text that wraps over the rest of the span.
    pub fn prose(&mut self, text: &str, look: Look) -> Cell {
        self.sheet.make_room(self.at, text.chars().count());
        self.put(text, look, Kind::Prose)
    }

    pub fn note(&mut self, text: &str) {
        self.prose(text, Look::Note);
    }

    /// Writes a formula that gives text of up to `length` characters.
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
        let mut cells = Vec::new();
        for (index, header) in headers.into_iter().enumerate() {
            let header = header.as_ref();
            // Bold type is wider, and words wrap whole.
            let width = self.sheet.width(self.at.column) * 0.95;
            self.sheet
                .fit_height(self.at.row, header.chars().count(), width);

            let kind = if index < text_columns {
                Kind::Text
            } else {
                Kind::Word
            };
            cells.push(self.put(header, Look::Header, kind));
        }
        cells
    }

    pub fn input(&mut self, value: impl Into<Value>, kind: Kind, rule: Rule) -> Cell {
        self.sheet.restrict(Area::cell(self.at), rule);
        self.put(value, Look::Input, kind)
    }

    /// Writes a value that ratebook computed, and that no formula will update.
    pub fn engine(&mut self, value: impl Into<Value>, kind: Kind) -> Cell {
        self.put(value, Look::Engine, kind)
    }

    /// Writes a formula that has no counterpart in the engine, such as a copy, a guard or a title.
    pub fn formula(&mut self, expr: impl Into<Expr>, kind: Kind) -> Cell {
        self.styled(expr.into(), Look::Plain, kind)
    }

    pub fn styled(&mut self, expr: Expr, look: Look, kind: Kind) -> Cell {
        // A formula that reads an empty cell shows 0.
        let stored = if *expr.value() == Value::Blank {
            Value::Number(0.0)
        } else {
            expr.value().clone()
        };
        self.write(Some(&expr), stored, look, kind)
    }

    /// Writes a formula of the model, stored with the engine's value so that each checks the other.
    /// Where the formula gives words in place of a figure, the words are stored.
    pub fn model(&mut self, expr: Expr, engine: f64, kind: Kind) -> Cell {
        let Value::Number(result) = *expr.value() else {
            return self.formula(expr, kind);
        };
        let agrees = (result - engine).abs() <= DISAGREEMENT * (1.0 + engine.abs());
        if !agrees {
            let fault = format!(
                "the formula in {}!{} gives {result} where the engine has {engine}",
                self.sheet.name, self.at
            );
            self.sheet.faults.push(fault);
        }
        self.write(Some(&expr), engine.into(), Look::Plain, kind)
    }
}
