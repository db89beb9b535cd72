//! What `verify` found in one of our workbooks.

use crate::error::Warning;
use crate::words::{quoted, tidy};
use crate::xlsx::{Address, Value};

#[derive(Default)]
pub struct Verification {
    /// What makes it fail, the causes before their effects.
    pub differences: Vec<Finding>,
    /// Sign-off cells, commentary and added sheets.
    pub notes: Vec<Finding>,
    /// Results that differ only as they follow a listed difference.
    pub followers: usize,
    pub cells: usize,
    pub warnings: Vec<Warning>,
}

/// From the gravest to the most harmless.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FindingKind {
    Record,
    MissingSheet,
    Name,
    Input,
    Formula,
    Value,
    /// The formula is ours, and its stored result is not.
    Result,
    NoValue,
    SignOff,
    Commentary,
    AddedSheet,
}

impl FindingKind {
    pub fn name(self) -> &'static str {
        [
            "record",
            "missing-sheet",
            "name",
            "input",
            "formula",
            "value",
            "result",
            "no-value",
            "sign-off",
            "commentary",
            "added-sheet",
        ][self as usize]
    }

    pub fn is_harmless(self) -> bool {
        self >= Self::SignOff
    }
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub sheet: String,
    pub at: Option<Address>,
    pub name: Option<String>,
    pub kind: FindingKind,
    /// A formula starts with `=`.
    pub stored: Value,
    pub expected: Value,
}

impl Finding {
    pub fn place(&self) -> String {
        let place = self
            .at
            .map_or_else(|| quoted(&self.sheet), |at| format!("{}!{at}", self.sheet));
        self.name
            .as_ref()
            .filter(|name| name.starts_with("rb_"))
            .map_or_else(|| place.clone(), |name| format!("{name} in {place}"))
    }

    pub fn describe(&self) -> String {
        match &self.stored {
            Value::Number(number) => format!("{} ({number})", self.place()),
            Value::Text(text) => format!("{} ({})", self.place(), quoted(&tidy(text, 30))),
            _ => format!("{} (cleared)", self.place()),
        }
    }
}
