//! From files to series and tables.
//!
//! `source` turns a file into grids of cells, `layout` finds the series in a grid, `choose` picks one, and
//! `reading` interprets its cells. Where two readings stay plausible, each step refuses rather than guesses.

mod cash_flows;
mod choose;
mod curve;
mod damage;
mod date_column;
mod delimited;
mod eiopa;
mod instruments;
mod layout;
mod named;
mod options;
mod origin;
mod panel;
mod quotes;
mod reading;
mod source;
mod statement;
mod table;
mod tables;
mod text;
mod unit;

pub use cash_flows::CashFlowReading;
pub use choose::{Candidate, Survey};
pub use curve::CurveReading;
pub use date_column::Order;
pub use instruments::{InstrumentReading, Line, Quoted};
pub use named::{DefinedNames, read_pairs};
pub use options::{CurveOptions, SeriesChoices, SeriesOptions};
pub use origin::Origin;
pub use panel::PanelReading;
pub use reading::Reading;
pub use source::{Place, Source, file_name};
pub use statement::Statement;
pub use table::Table;
pub use tables::{Edition, EmbeddedTables, TableKind, TableSource, TableSources, Tables};
pub use text::date;
#[cfg(fuzzing)]
pub use text::number;
pub use text::number::Unit;

pub const MAX_OBSERVATIONS: usize = 1_000_000;
