//! What changed between two runs.

use crate::models::{Model, Parameter};
use crate::xlsx::Kind;

/// A figure in the old run and in the new. It is `None` in one that lacks it.
#[derive(Clone, Debug)]
pub struct Moved {
    pub name: String,
    pub old: Option<f64>,
    pub new: Option<f64>,
    pub kind: Kind,
}

impl Moved {
    pub fn how(&self) -> &'static str {
        match (self.old, self.new) {
            (None, _) => "added",
            (_, None) => "removed",
            _ => "revised",
        }
    }
}

pub struct MovedParameter {
    pub model: &'static dyn Model,
    pub parameter: Parameter,
    pub old: f64,
    pub new: f64,
    /// The old run's.
    pub std_error: Option<f64>,
}

impl MovedParameter {
    pub fn in_errors(&self) -> Option<f64> {
        self.std_error.map(|error| (self.new - self.old) / error)
    }
}

/// The requirement after one more change.
pub struct Step {
    pub name: String,
    pub scr: f64,
    pub binding: &'static str,
}

#[derive(Default)]
pub struct Changes {
    pub files: [String; 2],
    /// By table.
    pub data: Vec<(&'static str, Vec<Moved>)>,
    /// The name, the old value and the new.
    pub settings: Vec<(&'static str, [Option<crate::request::Value>; 2])>,
    pub parameters: Vec<MovedParameter>,
    pub results: Vec<Moved>,
    /// By curve: the maturity, the old rate and the new.
    pub curves: Vec<(&'static str, Vec<[f64; 3]>)>,
    /// From the old requirement to the new.
    pub bridge: Vec<Step>,
}

impl Changes {
    /// "3 added, 1 revised".
    pub fn tally(moved: &[Moved]) -> String {
        let count = |how: &str| {
            Some(moved.iter().filter(|one| one.how() == how).count())
                .filter(|count| *count > 0)
                .map(|count| format!("{count} {how}"))
        };
        ["added", "revised", "removed"]
            .into_iter()
            .filter_map(count)
            .collect::<Vec<_>>()
            .join(", ")
    }
}
