//! The builder, and the sheets and cells that every kind of workbook shares.

pub mod about;
mod builder;
mod cells;
mod check_list;
pub mod checks;
pub mod curve;
pub mod data;
mod embedded_table;
mod guards;
pub mod panel_data;
pub mod points;
mod provenance;
mod record;
pub mod scenario_tests;
pub mod settings;
mod source;
mod verdict;

pub use builder::{Builder, Highlights};
pub use cells::{
    BASIS_POINTS, ENGINE_NOTE, axis_of, chart_title, columns_of, date_axis, model_or_engine,
    unprinted_title, widths,
};
pub use check_list::CheckList;
pub use embedded_table::EmbeddedTable;
pub use guards::{Bounds, figure_or_none, or_words, rate_or_words};
pub use provenance::Provenance;
pub use source::write_source;
pub use verdict::{verdict_line, write_warning_sentences, write_warnings};
