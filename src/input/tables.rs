//! The tables that a job reads besides its history: from their own files, or from a workbook of ours that holds them.

use super::options::CurveOptions;
use super::{
    CashFlowReading, CurveReading, DefinedNames, InstrumentReading, Origin, PanelReading, Source,
    Table, read_pairs,
};
use crate::error::{Result, Warning};
use std::path::PathBuf;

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
        [
            "curve",
            "option_quotes",
            "instruments",
            "panel",
            "cash_flows",
        ][self as usize]
    }

    pub fn title(self) -> &'static str {
        [
            "Curve",
            "Option quotes",
            "Instruments",
            "Yields",
            "Cash flows",
        ][self as usize]
    }

    pub fn name(self, edition: Edition) -> String {
        format!(
            "ratebook_{}_{}",
            if edition == Edition::Editable {
                "table"
            } else {
                "kept"
            },
            self.key()
        )
    }

    pub fn origin_name(self) -> String {
        format!("ratebook_origin_{}", self.key())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    Editable,
    Recorded,
}

/// One of our own workbooks, as a source of tables.
pub struct EmbeddedTables<'a> {
    pub source: &'a mut Source,
    pub named: &'a DefinedNames,
    pub edition: Edition,
}

impl EmbeddedTables<'_> {
    fn take<T>(
        &mut self,
        held: TableKind,
        read: impl FnOnce(&Table, Origin) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(table) = Table::named(
            self.source,
            self.named,
            &held.name(self.edition),
            self.edition == Edition::Editable,
        )?
        else {
            return Ok(None);
        };
        let mut origin = Origin {
            lines: read_pairs(self.named, self.source, &held.origin_name())?,
        };
        let kept = Table::named(
            self.source,
            self.named,
            &held.name(Edition::Recorded),
            false,
        )
        .ok()
        .flatten();
        if kept.is_some_and(|kept| !kept.has_cells_of(&table)) {
            origin.add(
                Origin::EDITED,
                format!("Changed by hand in {}.", self.source.file_name),
            );
        }
        read(&table, origin).map(Some)
    }

    pub fn panel(&mut self) -> Result<Option<PanelReading>> {
        self.take(TableKind::Panel, PanelReading::of_table)
    }

    pub fn instruments(&mut self, held: TableKind) -> Result<Option<InstrumentReading>> {
        self.take(held, |table, origin| {
            InstrumentReading::of_table(table, held == TableKind::OptionQuotes, false, origin)
        })
    }
}

/// Where one table of a job is to be read from.
#[derive(Clone, Debug, PartialEq)]
pub enum TableSource {
    Absent,
    File(PathBuf),
    /// The copy that one of our workbooks holds.
    Embedded,
}

impl TableSource {
    fn open(&self) -> Result<Option<Source>> {
        match self {
            Self::File(path) => Source::open(path).map(Some),
            Self::Absent | Self::Embedded => Ok(None),
        }
    }
}

#[derive(Clone, Debug)]
pub struct TableSources {
    pub curve: TableSource,
    pub option_quotes: TableSource,
    pub cash_flows: TableSource,
    pub curve_options: CurveOptions,
}

#[derive(Clone, Default)]
pub struct Tables {
    pub curve: Option<CurveReading>,
    pub option_quotes: Option<InstrumentReading>,
    pub instruments: Option<InstrumentReading>,
    pub cash_flows: Option<CashFlowReading>,
}

impl Tables {
    pub fn warnings(&self) -> Vec<Warning> {
        TableKind::ALL
            .iter()
            .filter_map(|held| self.origin(*held))
            .flat_map(Origin::warnings)
            .collect()
    }

    pub fn read(sources: &TableSources, embedded: Option<EmbeddedTables>) -> Result<Self> {
        // Every file is opened before any is read, so that a missing one is reported first.
        let curve = sources.curve.open()?;
        let option_quotes = sources.option_quotes.open()?;
        let cash_flows = sources.cash_flows.open()?;

        let options = &sources.curve_options;
        let mut tables = Self::default();
        if let Some(mut source) = curve {
            tables.curve = Some(CurveReading::read(&mut source, options)?);
        }
        if let Some(mut source) = option_quotes {
            tables.option_quotes = Some(InstrumentReading::read(&mut source, true)?);
        }
        if let Some(mut source) = cash_flows {
            tables.cash_flows = Some(CashFlowReading::read(&mut source, options.date_order)?);
        }

        let Some(mut embedded) = embedded else {
            return Ok(tables);
        };
        if sources.curve == TableSource::Embedded {
            let options = CurveOptions {
                quoting: options.quoting,
                ..CurveOptions::default()
            };
            tables.curve = embedded.take(TableKind::Curve, |table, origin| {
                CurveReading::of_table(table, &options, origin)
            })?;
        }
        if sources.option_quotes == TableSource::Embedded {
            tables.option_quotes = embedded.instruments(TableKind::OptionQuotes)?;
        }
        if sources.cash_flows == TableSource::Embedded {
            tables.cash_flows = embedded.take(TableKind::CashFlows, |table, origin| {
                CashFlowReading::of_table(table, false, None, origin)
            })?;
        }
        tables.instruments = embedded.instruments(TableKind::Instruments)?;
        Ok(tables)
    }

    pub fn origin(&self, held: TableKind) -> Option<&Origin> {
        match held {
            TableKind::Curve => Some(&self.curve.as_ref()?.origin),
            TableKind::OptionQuotes => Some(&self.option_quotes.as_ref()?.origin),
            TableKind::Instruments => Some(&self.instruments.as_ref()?.origin),
            TableKind::CashFlows => Some(&self.cash_flows.as_ref()?.origin),
            TableKind::Panel => None,
        }
    }
}
