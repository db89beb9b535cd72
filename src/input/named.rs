//! Reading a workbook through its `rb_` names: our own output, the blank template, or a user's template.

use super::Edition;
use super::choose::Survey;
use super::layout;
use super::source::Source;
use crate::error::Result;

use crate::xlsx::{Address, Content, Grid, Reference};
use std::collections::BTreeMap;
use std::rc::Rc;

/// The `rb_` names of a workbook. A name whose cells were deleted has no reference.
pub struct DefinedNames {
    names: BTreeMap<String, Option<Reference>>,
}

impl DefinedNames {
    /// `None` for a file without such names.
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

    pub fn locate(
        &self,
        source: &mut Source,
        name: &str,
    ) -> Result<Option<(Rc<Grid>, &Reference)>> {
        match self.names.get(name) {
            None => Ok(None),
            Some(Some(reference)) => Ok(Some((source.grid(&reference.sheet)?, reference))),
            Some(None) => Err(source.place.refuse(
                "broken-name",
                format!(
                    "the name {name} does not point at cells. Mend it under Formulas, Name Manager."
                ),
            )),
        }
    }

    /// The label that stands furthest left in the row of a cell, before that cell.
    pub fn label_left_of(grid: &Grid, at: Address) -> Option<String> {
        (0..at.column)
            .filter_map(|column| grid.get(at.row, column))
            .find(|content| layout::is_label(*content))
            .map(Content::describe)
    }

    /// The first cell of a name, as text.
    pub fn text(&self, source: &mut Source, name: &str) -> Result<Option<String>> {
        Ok(self
            .locate(source, name)?
            .and_then(|(grid, reference)| grid.at(reference.area.first).map(Content::describe)))
    }

    /// The series under two names, or `None` when there is none. An editable one is read down to the last filled row,
    /// and a recorded one ends with its names, as other tables stand under it.
    pub fn survey(
        &self,
        source: &mut Source,
        dates: &str,
        rates: &str,
        edition: Edition,
    ) -> Result<Option<Survey>> {
        let (Some((grid, dates_at)), Some((_, rates_at))) =
            (self.locate(source, dates)?, self.locate(source, rates)?)
        else {
            return Ok(None);
        };
        let (first_date, first_rate) = (dates_at.area.first, rates_at.area.first);
        if dates_at.sheet != rates_at.sheet
            || (first_date.row != first_rate.row && first_date.column != first_rate.column)
        {
            return Err(source.place.refuse(
                "broken-name",
                format!(
                    "{dates} and {rates} must start side by side on one sheet. Mend them under Formulas, Name Manager."
                ),
            ));
        }
        // A row inserted under the header pushes the name down, and is data all the same.
        let is_data = |row: &u32| {
            grid.get(*row, first_rate.column)
                .is_some_and(layout::is_number)
                && grid
                    .get(*row, first_date.column)
                    .is_some_and(|date| !layout::is_label(date))
        };
        let top = (0..first_date.row)
            .rev()
            .take_while(is_data)
            .last()
            .filter(|_| first_date.row == first_rate.row);
        let raised = |at: Address| Address::new(top.unwrap_or(at.row), at.column);
        let last = (edition == Edition::Recorded).then_some(dates_at.area.last.row);
        let found = layout::named(&grid, raised(first_date), raised(first_rate), last);
        let stray = grid
            .part(first_rate.column, first_rate.row, u32::MAX)
            .iter()
            .find(|entry| layout::is_number(grid.content(entry)));
        if let (None, Some(entry)) = (&found, stray) {
            let place = source
                .place
                .sheet(Some(&dates_at.sheet))
                .cell(Address::new(entry.row, first_date.column));
            return Err(place.refuse(
                "bad-date",
                "this row has a rate but no date. Enter a date such as 2024-01-31.",
            ));
        }
        Ok(found.map(|found| Survey { found: vec![found] }))
    }
}

/// The rows of a name that covers a label and a text.
pub fn read_pairs(
    named: &DefinedNames,
    source: &mut Source,
    name: &str,
) -> Result<Vec<(String, String)>> {
    let Some(Reference { sheet, area }) = named.reference(name) else {
        return Ok(Vec::new());
    };
    let grid = source.grid(sheet)?;
    let pair = |entry: &crate::xlsx::Entry| {
        Some((
            grid.content(entry).describe(),
            grid.get(entry.row, area.first.column + 1)?.describe(),
        ))
    };
    Ok(grid
        .part(area.first.column, area.first.row, area.last.row)
        .iter()
        .filter_map(pair)
        .collect())
}
