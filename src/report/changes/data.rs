//! The Data changes sheet: each input that was added, revised or removed.

use super::figures;
use crate::report::common::Builder;
use crate::results::changes::Changes;
use crate::words::counted;
use crate::xlsx::Sheet;

pub const NAME: &str = "Data changes";
const WIDTHS: [f64; 4] = [44.0, 18.0, 18.0, 18.0];
const MOST_ROWS_OF_A_TABLE: usize = 5000;
const MOST_PRINTED_ROWS: u32 = 200;

pub fn add(book: &mut Builder, changes: &Changes) {
    if changes.data.is_empty() {
        return;
    }
    let mut sheet = Sheet::new(NAME, &WIDTHS);
    sheet.title(NAME, "Each input that was added, revised or removed.");

    for (table, moved) in &changes.data {
        let (listed, left_out) = moved.split_at(moved.len().min(MOST_ROWS_OF_A_TABLE));
        figures::write(&mut sheet, table, listed);
        if !left_out.is_empty() {
            sheet.line(&format!("And {} more.", counted(left_out.len(), "change")));
        }
    }

    sheet.end_print(WIDTHS.len() as u32);
    sheet.print_at_most(MOST_PRINTED_ROWS);
    book.add(sheet);
}
