//! Finds the series in a grid, whichever way they are laid out.
//!
//! `date_search` finds the columns of dates, and `blocks` cuts them at each header. `pairing` gives
//! each block its columns, and `block_series` makes a series of each column of numbers, or one for
//! each key in a long table. `joining` then joins the parts of a series that spans blocks,
//! and `names` gives each series a name of its own.

mod block_series;
mod blocks;
mod coded_dates;
mod columns;
mod date_axis;
mod date_search;
mod headers;
mod joining;
mod keys;
mod names;
mod pairing;
mod raw_series;
mod search;
mod split_dates;
mod terms;

pub use blocks::Block;
pub use raw_series::{RawSeries, SeriesPart};
pub use search::{find_series, series_at};
pub use terms::names_maturities;
