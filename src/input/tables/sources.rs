//! Reads the tables that a job needs besides its history, each from its own file or from a workbook
//! of ours that holds it.

use super::cash_flows::CashFlowReading;
use super::curve_reading::CurveReading;
use super::embedded::{EmbeddedTables, TableKind};
use super::instruments::InstrumentReading;
use crate::error::{Result, Warning};
use crate::input::file::Source;
use crate::input::options::CurveOptions;
use crate::input::origin::Origin;
use std::path::PathBuf;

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
            .filter_map(|kind| self.origin(*kind))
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
            tables.curve = embedded.read(TableKind::Curve, |table, origin| {
                CurveReading::of_table(table, &options, origin)
            })?;
        }
        if sources.option_quotes == TableSource::Embedded {
            tables.option_quotes = embedded.instruments(TableKind::OptionQuotes)?;
        }
        if sources.cash_flows == TableSource::Embedded {
            tables.cash_flows = embedded.read(TableKind::CashFlows, |table, origin| {
                CashFlowReading::of_table(table, false, None, origin)
            })?;
        }
        tables.instruments = embedded.instruments(TableKind::Instruments)?;
        Ok(tables)
    }

    pub fn origin(&self, kind: TableKind) -> Option<&Origin> {
        match kind {
            TableKind::Curve => Some(&self.curve.as_ref()?.origin),
            TableKind::OptionQuotes => Some(&self.option_quotes.as_ref()?.origin),
            TableKind::Instruments => Some(&self.instruments.as_ref()?.origin),
            TableKind::CashFlows => Some(&self.cash_flows.as_ref()?.origin),
            TableKind::Panel => None,
        }
    }
}
