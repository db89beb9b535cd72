//! Building a workbook from typed cells and formulas, and saving it.

mod book;
mod cell;
mod chart;
mod chart_layout;
mod chart_points;
mod chart_render;
mod compare;
mod expr;
pub mod functions;
mod page_setup;
mod render;
mod row;
mod rule;
mod save;
mod seal;
mod sheet;
mod sheet_data;
mod sheet_name;
mod sheet_prefix;
mod solver;
mod stream;
mod style;
mod value;

pub use book::Book;
pub use cell::{Cell, Range};
pub use chart::{Axis, Chart, Line, Stroke};
pub use compare::{Change, Difference};
pub use expr::Expr;
pub use row::Row;
pub use rule::Rule;
pub use seal::is_sealed;
pub use sheet::{DataTable, Sheet};
pub use solver::Solver;
pub use stream::Stream;
pub use style::{Kind, Look};
pub use value::Value;
