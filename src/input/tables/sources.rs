//! Reads the tables that a job needs besides its history, each from its own file or from a workbook
//! of ours that holds it.

use super::cash_flows::{self, CashFlowReading};
use super::curve_reading::CurveReading;
use super::embedded::{EmbeddedTables, TableKind};
use super::instruments::{self, InstrumentReading};
use super::reader::{ColumnChoice, TableOptions};
use super::{curve, option_quotes};
use crate::error::{Error, Result, Warning};
use crate::input::file::Source;
use crate::input::origin::Origin;
use crate::input::statement::Statement;
use crate::words::{folded, quoted};
use std::path::PathBuf;

/// A table's file, with what the user has said about reading it.
#[derive(Clone, Debug)]
pub struct TableFile {
    pub path: PathBuf,
    pub options: TableOptions,
}

/// Where one table of a job is to be read from.
#[derive(Clone, Debug)]
pub enum TableSource {
    Absent,
    File(TableFile),
    /// The copy that one of our workbooks holds.
    Embedded,
}

impl TableSource {
    fn open(&self) -> Result<Option<(Source, &TableOptions)>> {
        match self {
            Self::File(file) => Ok(Some((Source::open(&file.path)?, &file.options))),
            Self::Absent | Self::Embedded => Ok(None),
        }
    }

    fn is_embedded(&self) -> bool {
        matches!(self, Self::Embedded)
    }
}

#[derive(Clone, Debug)]
pub struct TableSources {
    pub curve: TableSource,
    pub option_quotes: TableSource,
    pub cash_flows: TableSource,
    /// How the settings say that an embedded curve is quoted.
    pub embedded_quoting: Statement,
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
        let curve_file = sources.curve.open()?;
        let quotes_file = sources.option_quotes.open()?;
        let flows_file = sources.cash_flows.open()?;

        let mut tables = Self::default();
        if let Some((mut source, options)) = curve_file {
            tables.curve = Some(curve::read(&mut source, options)?);
        }
        if let Some(embedded) = embedded {
            tables.read_embedded(sources, embedded)?;
        }
        if let Some((mut source, options)) = quotes_file {
            tables.option_quotes = Some(option_quotes::read(&mut source, &tables.dated(options))?);
        }
        if let Some((mut source, options)) = flows_file {
            tables.cash_flows = Some(cash_flows::read(&mut source, &tables.dated(options))?);
        }
        Ok(tables)
    }

    fn read_embedded(
        &mut self,
        sources: &TableSources,
        mut embedded: EmbeddedTables,
    ) -> Result<()> {
        if sources.curve.is_embedded() {
            self.curve = embedded.read(TableKind::Curve, |table, origin| {
                curve::read_embedded(table, sources.embedded_quoting, origin)
            })?;
        }
        if sources.option_quotes.is_embedded() {
            self.option_quotes =
                embedded.read(TableKind::OptionQuotes, option_quotes::read_embedded)?;
        }
        if sources.cash_flows.is_embedded() {
            self.cash_flows = embedded.read(TableKind::CashFlows, cash_flows::read_embedded)?;
        }
        self.instruments = embedded.instruments()?;
        Ok(())
    }

    /// Reads the instruments to be valued, once the curve has been read.
    pub fn read_instruments(&mut self, source: &mut Source, options: &TableOptions) -> Result<()> {
        self.instruments = Some(instruments::read(source, &self.dated(options))?);
        Ok(())
    }

    /// Unless a valuation date was given, the other tables count their dates from the curve's.
    fn dated(&self, options: &TableOptions) -> TableOptions {
        let curve_date = self.curve.as_ref().and_then(CurveReading::date);
        TableOptions {
            valuation_date: options.valuation_date.or(curve_date),
            ..options.clone()
        }
    }

    /// Refuses a choice of column that no table took, as a misspelt header would otherwise leave
    /// some other column in use.
    pub fn check_choices(&self, choices: &[ColumnChoice]) -> Result<()> {
        let column_uses = [
            self.curve.as_ref().map(|reading| &reading.columns),
            self.option_quotes.as_ref().map(|reading| &reading.columns),
            self.instruments.as_ref().map(|reading| &reading.columns),
            self.cash_flows.as_ref().map(|reading| &reading.columns),
        ];
        let is_taken = |choice: &&ColumnChoice| {
            let mut used = column_uses
                .iter()
                .flatten()
                .flat_map(|columns| &columns.used);
            used.any(|(field, header)| {
                *field == choice.field && folded(header) == folded(&choice.header)
            })
        };

        match choices.iter().find(|choice| !is_taken(choice)) {
            Some(choice) => Err(Error::usage(format!(
                "--columns: no table of this job has {} under the header {}. `ratebook inspect \
                 FILE --as KIND` shows a table's columns.",
                choice.field,
                quoted(&choice.header)
            ))),
            None => Ok(()),
        }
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
