//! Reads the tables that have a header and no dates down their side: curves, instruments, option
//! quotes and cash flows. `embedded` reads them back from our own workbooks.

mod cash_flows;
mod curve;
mod curve_reading;
mod eiopa;
mod embedded;
mod instruments;
mod kinds;
mod option_quotes;
mod panel;
mod reader;
mod sources;

pub use cash_flows::CashFlowReading;
pub use curve_reading::CurveReading;
pub use embedded::{EmbeddedTables, TableKind};
pub use instruments::{InstrumentReading, Line, Quoted};
pub use kinds::{TableReading, TableType};
pub use reader::{ColumnChoice, ColumnUse, Sign, TableOptions, Timing};
pub use sources::{TableFile, TableSource, TableSources, Tables};
