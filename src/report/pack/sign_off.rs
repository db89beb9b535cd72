//! The page that people sign.

use super::tabs;
use crate::report::common::Builder;
use crate::results::names;
use crate::xlsx::{Address, Area, Kind, Look, Sheet, Value};

const COMMENTARY_ROWS: u32 = 6;

/// The page is the same in every pack, so that `fill` can keep what is typed on it.
pub fn add(book: &mut Builder) {
    let mut sheet = Sheet::new(tabs::SIGN_OFF, &[18.0, 32.0, 14.0, 34.0]);
    sheet.print_on_one_page();
    sheet.title(
        tabs::SIGN_OFF,
        "What is typed here changes no figure. ratebook verify lists it, and ratebook fill keeps \
         it.",
    );
    sheet.gap();

    sheet
        .row()
        .headers(4, ["Role", "Name", "Date", "Signature"]);
    let first_input = Address::new(sheet.next_row(), 1);
    for role in ["Prepared by", "Reviewed by", "Approved by"] {
        sheet.set_height(32.0);
        let mut row = sheet.line(role);
        for kind in [Kind::Text, Kind::Date, Kind::Text] {
            row.put(Value::Blank, Look::Input, kind);
        }
    }

    sheet.heading("Commentary");
    for number in 1..=COMMENTARY_ROWS {
        sheet.set_height(64.0);
        sheet.line(&format!("Note {number}")).prose("", Look::Input);
    }

    let last_input = Address::new(sheet.next_row() - 1, 3);
    sheet.define_area(names::NOTES, Area::new(first_input, last_input));
    book.add(sheet);
}
