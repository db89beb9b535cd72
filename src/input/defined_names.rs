//! Reads a workbook through its `rb_` names: our own output, the blank template, or a user's.

use super::file::Source;
use super::text::cell::is_label;
use crate::error::Result;
use crate::words::quoted;
use crate::xlsx::{Address, Content, Entry, Grid, Reference};
use std::collections::BTreeMap;
use std::rc::Rc;

/// Our workbooks hold their inputs twice: once to be edited, and once as the record of the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    Editable,
    Recorded,
}

/// The `rb_` names of a workbook. A name whose cells were deleted has no reference.
pub struct DefinedNames {
    names: BTreeMap<String, Option<Reference>>,
}

impl DefinedNames {
    /// Returns `None` for a file without such names.
    pub fn of(source: &Source) -> Option<Self> {
        let names: BTreeMap<_, _> = source
            .workbook()?
            .names()
            .into_iter()
            .filter(|(name, _)| name.starts_with("rb_") || name.starts_with("ratebook_"))
            .collect();
        (!names.is_empty()).then_some(Self { names })
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    pub fn any(&self, wanted: impl Fn(&str) -> bool) -> bool {
        self.names.keys().any(|name| wanted(name))
    }

    pub fn reference(&self, name: &str) -> Option<&Reference> {
        self.names.get(name)?.as_ref()
    }

    /// Returns the sheet and the cells of a name, and refuses a name whose cells were deleted.
    pub fn locate(
        &self,
        source: &mut Source,
        name: &str,
    ) -> Result<Option<(Rc<Grid>, &Reference)>> {
        match self.names.get(name) {
            None => Ok(None),
            Some(Some(reference)) if !source.sheet_names().contains(&reference.sheet) => {
                let problem = format!(
                    "the name {name} points at the sheet {}, which is gone. Give the sheet that \
                     name again, or mend the name under Formulas, Name Manager.",
                    quoted(&reference.sheet)
                );
                Err(source.place.refuse("broken-name", problem))
            }
            Some(Some(reference)) => Ok(Some((source.grid(&reference.sheet)?, reference))),
            Some(None) => {
                let problem = format!(
                    "the name {name} does not point at cells. Mend it under Formulas, Name Manager."
                );
                Err(source.place.refuse("broken-name", problem))
            }
        }
    }

    /// Returns the leftmost label that stands before a cell in its row.
    pub fn label_left_of(grid: &Grid, at: Address) -> Option<String> {
        (0..at.column)
            .filter_map(|column| grid.get(at.row, column))
            .find(|content| is_label(*content))
            .map(Content::describe)
    }

    /// Returns the first cell of a name as text.
    pub fn text(&self, source: &mut Source, name: &str) -> Result<Option<String>> {
        let Some((grid, reference)) = self.locate(source, name)? else {
            return Ok(None);
        };
        Ok(grid.at(reference.area.first).map(Content::describe))
    }
}

/// Reads the rows of a name that covers a column of labels and a column of texts.
pub fn read_pairs(
    names: &DefinedNames,
    source: &mut Source,
    name: &str,
) -> Result<Vec<(String, String)>> {
    let Some(Reference { sheet, area }) = names.reference(name) else {
        return Ok(Vec::new());
    };
    let grid = source.grid(sheet)?;

    let with_text = |label: &Entry| {
        let text = grid.get(label.row, area.first.column + 1)?;
        Some((grid.content(label).describe(), text.describe()))
    };
    let labels = grid.part(area.first.column, area.first.row, area.last.row);
    Ok(labels.iter().filter_map(with_text).collect())
}
