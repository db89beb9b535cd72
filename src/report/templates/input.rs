//! A blank workbook for the user's dates, rates and settings.

use crate::report::common::{about, data, settings};
use crate::xlsx::{Book, Kind};

pub fn build() -> Book {
    let for_data = "Type or paste dates and rates, in any number of rows. Rates may be 3.109, \
        3.109% or 0.03109; state the unit on Settings. Then save this file, and drop it on ratebook.";
    let for_about = "Fill in the Data sheet, save, and drop this file on ratebook. In a terminal: ratebook THIS-FILE.xlsx";
    let sheets = vec![
        data::blank(for_data, "Rate", Kind::General),
        settings::blank(),
        about::versions_only(for_about),
    ];
    Book::new("ratebook input", sheets)
}
