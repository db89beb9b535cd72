//! The value of a cell or a formula, with a spreadsheet's rules for converting and comparing it.

use crate::xlsx::grid::Content;
use std::cmp::Ordering;
use std::sync::Arc;

/// Programs save 15 to 17 digits, and their functions differ in the last few.
const TOLERANCE: f64 = 1e-9;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    #[default]
    Blank,
    Number(f64),
    Text(Arc<str>),
    Bool(bool),
    /// This holds a number for each cell of a range, on its way into a SUMPRODUCT.
    Array(Arc<[f64]>),
    /// An error is harmless in the branch of an IF that is not taken. A book that would store one
    /// is not saved.
    Error,
}

impl Value {
    pub fn of(content: Option<Content>) -> Self {
        match content {
            None => Self::Blank,
            Some(Content::Number(number, _)) => number.into(),
            Some(Content::Text(text)) => text.into(),
        }
    }

    /// Tells whether a file that stores `other` has this value, whichever program saved it.
    pub fn is_stored_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(ours), Self::Number(theirs)) => {
                (ours - theirs).abs() <= TOLERANCE * ours.abs().max(1e-3)
            }
            (Self::Text(ours), Self::Text(theirs)) => ours.trim() == theirs.trim(),
            (Self::Text(text), Self::Blank) | (Self::Blank, Self::Text(text)) => {
                text.trim().is_empty()
            }
            _ => self == other,
        }
    }

    /// Returns the value as arithmetic sees it.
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

    /// Returns the value as `&` sees it. Only whole numbers can be joined, as the text of a
    /// fraction depends on the locale.
    pub(super) fn text(&self) -> Option<String> {
        match self {
            Self::Blank => Some(String::new()),
            Self::Text(text) => Some(text.to_string()),
            Self::Number(number) if number.fract() == 0.0 => Some(number.to_string()),
            _ => None,
        }
    }

    /// Text is compared without regard to case, and comes after every number.
    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Error, _) | (_, Self::Error) => None,
            (Self::Text(_), Self::Text(_) | Self::Blank) | (Self::Blank, Self::Text(_)) => {
                let left = self.text()?.to_lowercase();
                let right = other.text()?.to_lowercase();
                Some(left.cmp(&right))
            }
            (Self::Text(_), _) => Some(Ordering::Greater),
            (_, Self::Text(_)) => Some(Ordering::Less),
            _ => self.number()?.partial_cmp(&other.number()?),
        }
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        if number.is_subnormal() {
            // Excel has no numbers this small.
            Self::Number(0.0)
        } else if number.is_finite() {
            // Adding 0 turns −0 into 0.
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
