//! Keeps the record of where a series came from and how it was read. It stands on the Data sheet
//! and survives a re-run.

use crate::error::Warning;

const WARNING_PREFIX: &str = "Warning ";

/// Each line of the record has a label and a text.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Origin {
    pub lines: Vec<(String, String)>,
}

impl Origin {
    pub const FILE: &str = "File";
    pub const SHEET: &str = "Sheet";
    pub const SERIES: &str = "Series";
    pub const CURRENCY: &str = "Currency";
    pub const UNIT: &str = "Unit";
    pub const DATES: &str = "Dates";
    pub const DATE: &str = "Date";
    pub const QUOTES: &str = "Quotes";
    pub const SELECTION: &str = "Selection";
    pub const LEFT_OUT: &str = "Left out";
    pub const EDITED: &str = "Edited";

    /// Says in a sentence how the rates of one series are compounded.
    pub fn compounding(&self) -> &str {
        self.get(Self::QUOTES)
            .unwrap_or("Taken as continuously compounded.")
    }

    pub fn add(&mut self, label: &str, text: impl Into<String>) {
        self.lines.push((label.to_owned(), text.into()));
    }

    pub fn get(&self, label: &str) -> Option<&str> {
        self.lines
            .iter()
            .find(|(other, _)| other == label)
            .map(|(_, text)| text.as_str())
    }

    /// A warning about the reading still holds when the workbook is run again, so it is part of the
    /// record.
    pub fn warn(&mut self, code: &str, message: impl Into<String>) {
        let line = (format!("{WARNING_PREFIX}{code}"), message.into());
        if !self.lines.contains(&line) {
            self.lines.push(line);
        }
    }

    /// Returns the lines that are not warnings.
    pub fn facts(&self) -> impl Iterator<Item = &(String, String)> {
        self.lines
            .iter()
            .filter(|(label, _)| !label.starts_with(WARNING_PREFIX))
    }

    pub fn warnings(&self) -> Vec<Warning> {
        self.lines
            .iter()
            .filter_map(|(label, text)| {
                Some(Warning::new(label.strip_prefix(WARNING_PREFIX)?, text))
            })
            .collect()
    }
}
