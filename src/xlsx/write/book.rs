//! A workbook under construction, and its way to bytes.

use super::sheet::Sheet;
use super::{cells, patch, render, seal};
use crate::xlsx::package::{Package, Part};
use crate::xlsx::{Kind, Value, WriteError};
use rayon::prelude::*;
use std::io::Cursor;

pub struct Book {
    pub(super) title: String,
    pub(super) sheets: Vec<Sheet>,
}

impl Book {
    pub fn new(title: &str, mut sheets: Vec<Sheet>) -> Self {
        sheets
            .iter_mut()
            .flat_map(|sheet| &mut sheet.rows)
            .for_each(|cells| cells.sort_by_key(|cell| cell.column));
        Self {
            title: title.to_owned(),
            sheets,
        }
    }

    pub fn push(&mut self, sheet: Sheet) {
        self.sheets.push(sheet);
    }

    pub fn sheet_names(&self) -> Vec<&'static str> {
        self.sheets.iter().map(Sheet::name).collect()
    }

    pub fn names(&self) -> impl Iterator<Item = (&str, &crate::xlsx::Reference)> {
        self.sheets
            .iter()
            .flat_map(|sheet| &sheet.names)
            .map(|(name, place)| (name.as_str(), place))
    }

    pub fn cell_count(&self) -> usize {
        self.sheets
            .iter()
            .flat_map(|sheet| &sheet.rows)
            .map(Vec::len)
            .sum()
    }

    /// Whether a sheet of ours has anything to show in a cell.
    pub fn fills(&self, sheet: &str, at: crate::xlsx::Address) -> bool {
        let sheet = self.sheets.iter().find(|own| own.name == sheet);
        sheet.is_some_and(|sheet| {
            !sheet.stored(at).is_stored_as(None)
                || sheet
                    .merges
                    .iter()
                    .any(|area| area.contains(at) && area.first != at)
        })
    }

    /// The stored values under a defined name, and their kind.
    pub fn named(&self, name: &str) -> Option<(Vec<Value>, Kind)> {
        let (sheet, area) = self.sheets.iter().find_map(|sheet| {
            Some((
                sheet,
                sheet.names.iter().find(|(other, _)| other == name)?.1.area,
            ))
        })?;
        Some((
            area.addresses().map(|at| sheet.stored(at)).collect(),
            sheet.written(area.first)?.kind,
        ))
    }

    /// The xlsx file, sealed as ours. The same book always gives the same bytes.
    pub fn to_bytes(&self) -> Result<Vec<u8>, WriteError> {
        if let Some(fault) = self.sheets.iter().flat_map(|sheet| &sheet.faults).next() {
            return Err(WriteError::Cell(fault.clone()));
        }
        let mut package = Package::open(Cursor::new(render::render(self)?))?;
        let workbook = patch::workbook(self, &package.text("xl/workbook.xml")?);
        package.replace("xl/workbook.xml", &workbook)?;
        let sheets = (1..)
            .zip(&self.sheets)
            .map(|(number, sheet)| (format!("xl/worksheets/sheet{number}.xml"), Some(sheet)));
        let charts = (1..)
            .zip(self.sheets.iter().flat_map(|sheet| &sheet.charts))
            .map(|(number, _)| (format!("xl/charts/chart{number}.xml"), None));
        let drafts = sheets
            .chain(charts)
            .map(|(name, sheet)| Ok((package.text(&name)?, name, sheet)))
            .collect::<Result<Vec<_>, WriteError>>()?;
        let finish = |(draft, name, sheet): &(String, String, Option<&Sheet>)| {
            Part::write(name, |out| match sheet {
                Some(sheet) => cells::write(sheet, draft, out),
                None => patch::chart(self, draft, out),
            })
        };
        for part in drafts
            .par_iter()
            .with_max_len(1)
            .map(finish)
            .collect::<Result<Vec<_>, _>>()?
        {
            package.put(part);
        }
        seal::seal(package.into_bytes()?)
    }
}
