//! The sheet's name in a reference, which a formula on the same sheet leaves out.
//!
//! A formula is built before its own sheet is known, so until then each name stands between fences.

use crate::xlsx::address::quote_sheet;
use std::fmt::{Display, Write};

/// No literal can contain this, as control characters are dropped from them.
const FENCE: char = '\u{1}';

pub fn on_sheet(sheet: &str, address: impl Display) -> String {
    // This leaves room for the rest of a short formula, which is appended to its first reference.
    let mut text = String::with_capacity(96);
    let _ = write!(text, "{FENCE}{sheet}{FENCE}{address}");
    text
}

/// Spells a formula as it is saved on the sheet `home`.
pub fn resolve(formula: &str, home: &str) -> String {
    let mut text = String::with_capacity(formula.len());
    for (index, piece) in formula.split(FENCE).enumerate() {
        let is_sheet_name = index % 2 == 1;
        if !is_sheet_name {
            text.push_str(piece);
        } else if piece != home {
            text.push_str(&quote_sheet(piece));
            text.push('!');
        }
    }
    text
}
