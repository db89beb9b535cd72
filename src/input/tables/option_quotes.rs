//! Quotes of caps and swaptions.

use super::instruments::InstrumentReading;
use super::reader::{Table, TableOptions};
use crate::error::Result;
use crate::input::file::Source;
use crate::input::origin::Origin;

pub fn read(source: &mut Source, _options: &TableOptions) -> Result<InstrumentReading> {
    InstrumentReading::read(source, true)
}

/// Reads the table of one of our own workbooks.
pub fn read_embedded(table: &Table, origin: Origin) -> Result<InstrumentReading> {
    InstrumentReading::of_table(table, true, false, origin)
}

/// Whether a sheet has the header of such a table.
pub fn is_in(_grid: &std::rc::Rc<crate::xlsx::Grid>, _options: &TableOptions) -> bool {
    false
}
