//! The Term structure sheet: the model's yield curve, in one of two layouts.

mod by_maturity;
mod closed_form;
mod data_tables;
mod layout;

pub use layout::NAME;

use crate::report::common::Builder;
use crate::report::formulas::{self, Live};
use crate::xlsx::Kind;
use layout::LONG_RATE;

pub fn add(book: &mut Builder, live: &Live) {
    let curve = match formulas::of(live.model()).closed_curve() {
        Some(closed) => closed_form::write(live, closed, &mut book.checks),
        None => by_maturity::write(live, &mut book.checks),
    };

    let highlights = &mut book.highlights;
    if let Some(long_rate) = &curve.long_rate {
        highlights.figure(LONG_RATE, long_rate, Kind::Rate);
    }
    highlights.figure("Shape of the curve", &curve.shape, Kind::Word);
    highlights.charts.push(curve.chart);
    book.add(curve.sheet);
}
