//! A table of figures in the old run and in the new.

use crate::report::common::figure_or_none;
use crate::results::changes::Moved;
use crate::words::tidy;
use crate::xlsx::Sheet;
use crate::xlsx::functions::iferror;

pub fn write(sheet: &mut Sheet, heading: &str, figures: &[Moved]) {
    sheet.heading(heading);
    sheet.row().headers(1, ["", "Old", "New", "Change"]);
    for moved in figures {
        let mut row = sheet.line(&tidy(&moved.name, 44));
        let old = row.engine(figure_or_none(moved.old), moved.kind);
        let new = row.engine(figure_or_none(moved.new), moved.kind);
        row.formula(iferror(new - old, moved.how()), moved.kind);
    }
}
