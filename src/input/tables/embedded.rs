//! Reads tables back from our own workbooks.

use super::instruments::{self, InstrumentReading};
use super::panel;
use super::reader::Table;
use crate::error::Result;
use crate::input::defined_names::{DefinedNames, Edition, read_pairs};
use crate::input::file::Source;
use crate::input::origin::Origin;
use crate::input::series::PanelReading;
use crate::xlsx::Area;

/// A table that our workbooks hold: once to be edited, and once more in the record of the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableKind {
    Curve,
    OptionQuotes,
    Instruments,
    Panel,
    CashFlows,
}

impl TableKind {
    pub const ALL: [Self; 5] = [
        Self::Curve,
        Self::OptionQuotes,
        Self::Instruments,
        Self::Panel,
        Self::CashFlows,
    ];

    fn key(self) -> &'static str {
        match self {
            Self::Curve => "curve",
            Self::OptionQuotes => "option_quotes",
            Self::Instruments => "instruments",
            Self::Panel => "panel",
            Self::CashFlows => "cash_flows",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Curve => "Curve",
            Self::OptionQuotes => "Option quotes",
            Self::Instruments => "Instruments",
            Self::Panel => "Yields",
            Self::CashFlows => "Cash flows",
        }
    }

    /// Returns the defined name that covers the table.
    pub fn name(self, edition: Edition) -> String {
        match edition {
            Edition::Editable => format!("ratebook_table_{}", self.key()),
            Edition::Recorded => format!("ratebook_kept_{}", self.key()),
        }
    }

    pub fn origin_name(self) -> String {
        format!("ratebook_origin_{}", self.key())
    }
}

/// One of our own workbooks, as a source of tables.
pub struct EmbeddedTables<'a> {
    pub source: &'a mut Source,
    pub names: &'a DefinedNames,
    pub edition: Edition,
}

impl EmbeddedTables<'_> {
    /// Returns `None` if the workbook has no such table. Its origin says if it was edited.
    pub(super) fn read<T>(
        &mut self,
        kind: TableKind,
        interpret: impl FnOnce(&Table, Origin) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(table) = self.table(kind, self.edition)? else {
            return Ok(None);
        };
        let mut origin = Origin {
            lines: read_pairs(self.names, self.source, &kind.origin_name())?,
        };

        if let Ok(Some(recorded)) = self.table(kind, Edition::Recorded)
            && !recorded.has_cells_of(&table)
        {
            let text = format!("Changed by hand in {}.", self.source.file_name);
            origin.add(Origin::EDITED, text);
        }
        interpret(&table, origin).map(Some)
    }

    /// An editable table is read on to its last filled row, as rows may have been added under it.
    fn table(&mut self, kind: TableKind, edition: Edition) -> Result<Option<Table>> {
        let Some((grid, reference)) = self.names.locate(self.source, &kind.name(edition))? else {
            return Ok(None);
        };
        let Area { first, last } = reference.area;
        let mut table = Table::under(
            &grid,
            &self.source.place,
            Some(first.row),
            first.column..=last.column,
        )?;

        let is_kept =
            |row: &u32| *row <= last.row || edition == Edition::Editable && !table.is_note(*row);
        table.rows = table.rows.iter().copied().filter(is_kept).collect();
        table.notes.clear();
        Ok(Some(table))
    }

    pub fn panel(&mut self) -> Result<Option<PanelReading>> {
        self.read(TableKind::Panel, panel::read)
    }

    pub fn instruments(&mut self) -> Result<Option<InstrumentReading>> {
        self.read(TableKind::Instruments, instruments::read_embedded)
    }
}
