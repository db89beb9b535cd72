//! Amounts of money, as the summaries show them.

use crate::words::grouped;

/// An amount of a thousand or more is rounded and grouped. A smaller one keeps four decimals.
pub fn money(amount: f64) -> String {
    if (1000.0..1e18).contains(&amount.abs()) {
        let sign = if amount < 0.0 { "-" } else { "" };
        format!("{sign}{}", grouped(amount.abs().round() as u64))
    } else {
        // Adding 0.0 keeps a negative zero from showing its sign.
        format!("{:.4}", amount + 0.0)
    }
}
