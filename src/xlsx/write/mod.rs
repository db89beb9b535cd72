//! Building a workbook from typed cells and formulas, and saving it.

mod book;
mod cells;
mod chart;
mod compare;
mod expr;
pub mod functions;
mod patch;
mod render;
mod row;
mod seal;
mod sheet;
mod sheet_name;
mod stream;
mod style;

pub use book::Book;
pub use chart::{Axis, Chart, Line, Stroke};
pub use compare::{Change, Difference};
pub use expr::{Cell, Expr, Range, Value};
pub use row::Row;
pub use seal::is_sealed;
pub use sheet::{DataTable, Rule, Sheet, Solver};
pub use stream::Stream;
pub use style::{Kind, Look};
