//! What the two sheets of workings, Payments and Options, have in common.

use crate::report::common::{or_words, widths};
use crate::report::formulas::{self, Live, Measure};
use crate::xlsx::functions::exp;
use crate::xlsx::{Cell, Expr, Row, Sheet};

/// Starts a sheet with columns for the reader, followed by the model's working columns.
pub fn begin(name: &'static str, subtitle: &str, headers: &[&str], working: &[String]) -> Sheet {
    let columns = headers.len() + working.len();
    let mut sheet = Sheet::new(name, &widths(&[20.0], 12.5, columns - 1));
    sheet.landscape();
    sheet.span(headers.len() as u32);
    sheet.title(name, subtitle);
    sheet.gap();

    let mut row = sheet.row();
    row.headers(1, headers);
    row.headers(0, working);
    sheet.freeze();
    sheet
}

/// Returns the formula of a discount factor, and writes its working cells.
pub fn discount_factor(live: &Live, working: &mut Row, years: &Cell) -> Expr {
    let integral = match live.exact_curve() {
        Some(market) => market.integral(years),
        None => {
            let rates = formulas::of(live.model())
                .rates(live, working, years, Measure::RiskNeutral)
                .expect("only a model with live rates has workings");
            rates.zero_yield * years
        }
    };
    or_words(exp(-integral))
}
