//! Opens a workbook or a text file as grids of cells.

mod delimited;
mod delimiter;
mod encoding;
mod fields;
mod refusals;
mod source;

pub use delimited::TextLayout;
pub use source::{Source, file_name};
