//! The title, formats and limits that the pack's sheets share.

use crate::regulation::Side;
use crate::results::Pack;
use crate::xlsx::Kind;

/// A long table of inputs prints only so many rows, as Reconciliation sums it up.
pub const MOST_PRINTED_ROWS: u32 = 96;

pub fn title(pack: &Pack) -> String {
    match pack.date {
        Some(date) => format!("Solvency II interest-rate risk at {date}"),
        None => "Solvency II interest-rate risk".to_owned(),
    }
}

/// All amounts have one format, which suits the size of the cash flows.
pub fn money(pack: &Pack) -> Kind {
    let size = pack
        .flows()
        .map(|flow| flow.assets.abs().max(flow.liabilities.abs()))
        .sum();
    Kind::of_amounts(size)
}

pub fn duration_label(side: Side) -> String {
    format!("Duration of the {} (years)", side.name())
}
