//! The parts of a Curve sheet: today's quotes, and the forward rates that they imply.

mod bootstrap;
mod market_cells;
mod par;
mod quote_table;

pub use bootstrap::{BOOTSTRAP_HEADERS, Bootstrap, bootstrap_rows};
pub use market_cells::{LiveRates, MarketCells, continuous_rate};
pub use par::PAR_HEADERS;
pub use quote_table::{QuoteTable, quotes};

pub const NAME: &str = "Curve";
