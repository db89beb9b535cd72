//! Any kind of table, for a job that only shows how it is read.

use super::cash_flows::{self, CashFlowReading};
use super::curve;
use super::curve_reading::CurveReading;
use super::instruments::{self, InstrumentReading};
use super::option_quotes;
use super::reader::{ColumnUse, TableOptions};
use crate::error::Result;
use crate::input::file::Source;
use crate::input::origin::Origin;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableType {
    Curve,
    OptionQuotes,
    CashFlows,
    Instruments,
}

pub enum TableReading {
    Curve(CurveReading),
    OptionQuotes(InstrumentReading),
    CashFlows(CashFlowReading),
    Instruments(InstrumentReading),
}

impl TableType {
    /// A curve's header asks for the least, so it comes last.
    pub const ALL: [Self; 4] = [
        Self::OptionQuotes,
        Self::Instruments,
        Self::CashFlows,
        Self::Curve,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Curve => "curve",
            Self::OptionQuotes => "option-quotes",
            Self::CashFlows => "cashflows",
            Self::Instruments => "instruments",
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Curve => "a curve",
            Self::OptionQuotes => "option quotes",
            Self::CashFlows => "cash flows",
            Self::Instruments => "instruments",
        }
    }

    /// The first kind whose header stands on a sheet of the file.
    pub fn recognised_in(source: &mut Source, options: &TableOptions) -> Result<Option<Self>> {
        let mut grids = Vec::new();
        for sheet in source.sheets_to_search(options.sheet.as_deref())? {
            grids.push(source.grid(&sheet)?);
        }
        let is_there = |kind: &Self| {
            grids.iter().any(|grid| match kind {
                Self::Curve => curve::is_in(grid, options),
                Self::OptionQuotes => option_quotes::is_in(grid, options),
                Self::CashFlows => cash_flows::is_in(grid, options),
                Self::Instruments => instruments::is_in(grid, options),
            })
        };
        Ok(Self::ALL.into_iter().find(is_there))
    }

    pub fn read(self, source: &mut Source, options: &TableOptions) -> Result<TableReading> {
        Ok(match self {
            Self::Curve => TableReading::Curve(curve::read(source, options)?),
            Self::OptionQuotes => TableReading::OptionQuotes(option_quotes::read(source, options)?),
            Self::CashFlows => TableReading::CashFlows(cash_flows::read(source, options)?),
            Self::Instruments => TableReading::Instruments(instruments::read(source, options)?),
        })
    }
}

impl TableReading {
    pub fn kind(&self) -> TableType {
        match self {
            Self::Curve(_) => TableType::Curve,
            Self::OptionQuotes(_) => TableType::OptionQuotes,
            Self::CashFlows(_) => TableType::CashFlows,
            Self::Instruments(_) => TableType::Instruments,
        }
    }

    pub fn origin(&self) -> &Origin {
        match self {
            Self::Curve(reading) => &reading.origin,
            Self::CashFlows(reading) => &reading.origin,
            Self::OptionQuotes(reading) | Self::Instruments(reading) => &reading.origin,
        }
    }

    pub fn columns(&self) -> &ColumnUse {
        match self {
            Self::Curve(reading) => &reading.columns,
            Self::CashFlows(reading) => &reading.columns,
            Self::OptionQuotes(reading) | Self::Instruments(reading) => &reading.columns,
        }
    }
}
