//! Spreadsheet files: reading cells, and building and saving workbooks. Knows nothing of rates.

mod address;
mod book;
mod cells;
mod chart;
mod compare;
pub mod edit;
mod expr;
pub mod functions;
mod grid;
mod package;
mod patch;
mod read;
mod render;
mod row;
mod seal;
mod serial;
mod sheet;
mod stream;
mod style;
pub mod xml;

pub use address::{Address, Area, Reference, column_letters};
pub use book::Book;
pub use chart::{Axis, Chart, Line, Stroke};
pub use compare::{Change, Difference};
pub use edit::{CellRef, Datum, Document, Name, Obstacle, Region};
pub use expr::{Cell, Expr, Range, Value};
pub use grid::{Content, Entry, Grid, Shown};
pub use read::{Format, ReadError, Workbook};
pub use row::Row;
pub use seal::is_sealed;
pub use serial::{Epoch, to_serial};
pub use sheet::{DataTable, Rule, Sheet, Solver};
pub use stream::Stream;
pub use style::{Kind, Look};

/// A fault while saving. It is ours, not the user's: the input has been checked by then.
#[derive(Debug, thiserror::Error)]
pub enum WriteError {
    #[error("{0}")]
    Cell(String),
    #[error(transparent)]
    Writer(#[from] rust_xlsxwriter::XlsxError),
    #[error(transparent)]
    Zip(#[from] zip::result::ZipError),
    #[error(transparent)]
    Io(#[from] std::io::Error),
}
