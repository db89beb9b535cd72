//! The place in a user's file that a message is about.

use crate::words::quoted;
use chrono::NaiveDate;
use std::fmt;
use std::sync::Arc;

/// A file, and as far as they are known the sheet and the position on it.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    file: Arc<str>,
    sheet: Option<Arc<str>>,
    position: Option<Position>,
}

#[derive(Clone, Debug, PartialEq)]
enum Position {
    /// An address such as `C14`.
    Cell(String),
    /// A rate that was put together from several cells, so that no one address names it.
    Observation { series: String, date: NaiveDate },
}

impl Place {
    /// A whole file, under the name that the user gave it.
    pub fn file(name: &str) -> Self {
        Self {
            file: name.into(),
            sheet: None,
            position: None,
        }
    }

    /// A sheet of this file. A text file has none.
    pub fn sheet(&self, sheet: Option<&str>) -> Self {
        Self {
            sheet: sheet.map(Arc::from).or_else(|| self.sheet.clone()),
            ..self.clone()
        }
    }

    pub fn cell(&self, address: impl fmt::Display) -> Self {
        self.at(Position::Cell(address.to_string()))
    }

    pub fn series_on(&self, series: &str, date: NaiveDate) -> Self {
        let series = series.to_owned();
        self.at(Position::Observation { series, date })
    }

    pub fn whole_file(&self) -> Self {
        Self::file(&self.file)
    }

    fn at(&self, position: Position) -> Self {
        Self {
            file: self.file.clone(),
            sheet: self.sheet.clone(),
            position: Some(position),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.file)?;
        if let Some(sheet) = &self.sheet {
            write!(out, ", sheet {}", quoted(sheet))?;
        }
        match &self.position {
            Some(Position::Cell(address)) => write!(out, ", cell {address}"),
            Some(Position::Observation { series, date }) => {
                write!(out, ", series {} on {date}", quoted(series))
            }
            None => Ok(()),
        }
    }
}
