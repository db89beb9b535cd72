//! The rules of regulators, one folder for each, and the valuation of cash flows that they share.

mod shock;
pub mod solvency2;
mod valuation;

pub use shock::{ByShock, Shock};
pub use valuation::{BySide, CashFlow, CurrencyId, Segment, Side};
