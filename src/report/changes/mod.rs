//! The workbook of `diff`: what changed between two runs, and the bridge of the requirement.

mod bridge;
mod curves;
mod data;
mod figures;
mod overview;

use crate::error::Warning;
use crate::report::common::{Builder, about};
use crate::results::changes::Changes;
use crate::xlsx::Book;

/// The sheets, in the order of their tabs.
const SHEETS: [&str; 5] = [
    overview::NAME,
    bridge::NAME,
    curves::NAME,
    data::NAME,
    about::NAME,
];

pub fn workbook(changes: &Changes, warnings: &[Warning]) -> Book {
    let mut book = Builder::new(SHEETS);
    overview::add(&mut book, changes, warnings);
    bridge::add(&mut book, &changes.bridge);
    curves::add(&mut book, changes);
    data::add(&mut book, changes);
    book.add(about::versions_only(
        "The grey figures are ratebook's, from the two workbooks.",
    ));
    book.finish(overview::TITLE)
}
