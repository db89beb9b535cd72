//! Quotes of caps and swaptions: a list with a row for each, or a matrix of volatilities.

mod axes;
mod columns;
mod list;
mod matrix;
mod quote;
mod search;
mod volatility;

pub use search::{is_in, read, read_embedded};
