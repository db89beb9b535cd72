//! The builder, and the sheets and cells that every kind of workbook shares.

pub mod about;
mod builder;
mod cells;
mod check_list;
pub mod checks;
pub mod data;
pub mod guards;
pub mod panel_data;
pub mod points;
pub mod record;
pub mod settings;
mod verdict;

pub use builder::{Builder, Highlights};
pub use cells::{BASIS_POINTS, ENGINE_NOTE, chart_title, date_value, kind_of};
pub use check_list::CheckList;
pub use guards::{Bounds, OUT_OF_RANGE, or_words};
pub use points::figure;
pub use record::{EmbeddedTable, Provenance};
pub use verdict::{verdict_line, write_warnings};

/// Raised when a workbook changes so that an older version would misread it.
pub const FORMAT: u32 = 1;

pub mod curve {
    pub use crate::report::model::market::{
        BOOTSTRAP_HEADERS, Bootstrap, MarketCells, NAME, PAR_HEADERS, quotes,
    };
}
