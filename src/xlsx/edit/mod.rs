//! Changing someone else's workbook.
//!
//! Only the parts that must change are rewritten. The rest are copied byte for byte.

mod attachments;
mod attributes;
mod cell_xml;
mod chart_cache;
mod datum;
mod document;
mod follow;
mod formula_runs;
mod lookup;
mod names;
mod parts;
mod place;
mod redirect;
pub mod references;
mod resize;
mod resized_column;
mod resized_columns;
mod sheet_parser;
mod sheet_xml;
mod styles;
mod transplant;

pub use datum::Datum;
pub use document::Document;
pub use names::Name;
pub use place::{CellRef, Region};
pub use resize::Obstacle;
