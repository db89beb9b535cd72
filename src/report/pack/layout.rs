//! The title, formats and limits that the pack's sheets share.

use crate::regulation::Side;
use crate::results::Pack;

/// A long table of inputs prints only so many rows, as Reconciliation sums it up.
pub const MOST_PRINTED_ROWS: u32 = 96;

pub fn title(pack: &Pack) -> String {
    match pack.date {
        Some(date) => format!("Solvency II interest-rate risk at {date}"),
        None => "Solvency II interest-rate risk".to_owned(),
    }
}

pub fn duration_label(side: Side) -> String {
    format!("Duration of the {} (years)", side.name())
}
