//! Reads dated histories of rates.
//!
//! `layout` finds the series in a grid, `choose` picks one, and `reading` interprets its cells with
//! the help of the other files here. `panel` reads a series for each tenor.

mod choose;
mod damage;
mod dates;
mod layout;
mod named;
mod panel;
mod quotes;
mod reading;
mod scale;
mod selection;
mod tenors;
mod undated;
mod units;
mod warnings;

pub use choose::{Candidate, SeriesList};
pub use panel::PanelReading;
pub use reading::SeriesReading;
