//! The Options sheet: a row for each option on payments.
//!
//! In a Gaussian model a payment's value at expiry is lognormal. With one factor a single normal
//! draw z moves them all, so Jamshidian's method comes down to finding the z at which they are
//! worth the strike.

use super::payments::{PaymentCells, Payments};
use super::working_sheet::{self, discount_factor};
use crate::pricing::Claim;
use crate::report::common::{Builder, or_words};
use crate::report::formulas::{self, Live};
use crate::xlsx::functions::*;
use crate::xlsx::{Address, Cell, Expr, Kind, Look, Range, Row, Sheet};

pub const NAME: &str = "Options";
const SUBTITLE: &str = "Each option on payments, for a notional of 1. Newton's method finds the \
    normal draw z at which they are worth the strike.";
const HEADERS: [&str; 6] = [
    "Id",
    "Expiry (years)",
    "Strike",
    "Discount factor",
    "Present value of the strike",
    "Value",
];
/// The logarithm of the payments' value is nearly a straight line in z, so this many steps from 0
/// leave only rounding error.
const NEWTON_STEPS: u32 = 5;
const NEWTON_COLUMN: u32 = HEADERS.len() as u32;
const WORKING_COLUMN: u32 = NEWTON_COLUMN + NEWTON_STEPS;

pub(super) struct Options<'a> {
    live: &'a Live<'a>,
    sheet: Sheet,
    has_rows: bool,
}

impl<'a> Options<'a> {
    pub fn new(live: &'a Live<'a>) -> Self {
        let steps = (1..=NEWTON_STEPS).map(|step| format!("z, step {step}"));
        let rates = formulas::of(live.model()).rates_headers(live);
        let working: Vec<String> = steps.chain(rates).collect();
        Self {
            live,
            sheet: working_sheet::begin(NAME, SUBTITLE, &HEADERS, &working),
            has_rows: false,
        }
    }

    /// Writes an option's row and the exercised value of each of its payments, and returns its
    /// value.
    pub fn write(
        &mut self,
        id: &str,
        claim: &Claim,
        strike: &Expr,
        payments: &PaymentCells,
        payments_sheet: &mut Payments,
    ) -> Cell {
        self.has_rows = true;
        let mut row = self.sheet.line(id);
        let expiry = row.put(claim.expiry, Look::Plain, Kind::Term);
        let strike = row.formula(strike, Kind::Factor);
        let results_at = row.at();
        let in_column = |column: u32| Address::new(results_at.row, column);

        let mut working = self.sheet.row_at(in_column(WORKING_COLUMN));
        let discount = discount_factor(self.live, &mut working, &expiry);
        let mut row = self.sheet.row_at(results_at);
        let discount = row.formula(discount, Kind::Factor);
        let strike_today = row.formula(or_words(strike * discount), Kind::Factor);
        let value_at = row.at();

        let values = Range::of(&payments.present_values);
        let volatilities = Range::of(&payments.volatilities);
        let mut row = self.sheet.row_at(in_column(NEWTON_COLUMN));
        let z = write_critical_draw(&mut row, &values, &volatilities, &strike_today);

        let is_call = claim.side.is_some_and(|side| side.sign() > 0.0);
        let signed = |formula: Expr| if is_call { formula } else { -formula };
        let mut exercised = Vec::new();
        for (value, volatility) in payments.present_values.iter().zip(&payments.volatilities) {
            let chance = normsdist(signed(&z + volatility));
            let formula = iferror(value * chance, "none");
            exercised.push(payments_sheet.write_exercised(volatility, formula));
        }

        let strike_if_exercised = &strike_today * normsdist(signed(z));
        let with_volatility = signed(sum(&Range::of(&exercised)) - strike_if_exercised);
        let intrinsic = max([
            0.0.into(),
            signed(sumproduct(1.0 * &values) - &strike_today),
        ]);
        let has_volatility = greater(volatilities.last(), 0.0);
        let value = or_words(if_(has_volatility, with_volatility, intrinsic));
        self.sheet.row_at(value_at).formula(value, Kind::Factor)
    }

    pub fn add_to(mut self, book: &mut Builder) {
        if self.has_rows {
            self.sheet.end_print(WORKING_COLUMN);
            book.add(self.sheet);
        }
    }
}

/// Writes Newton's steps toward the draw at which the payments are worth the strike.
fn write_critical_draw(row: &mut Row, values: &Range, volatilities: &Range, strike: &Cell) -> Expr {
    let mut z = Expr::from(0.0);
    for _ in 0..NEWTON_STEPS {
        let values_at_z = values * exp(-volatilities * (&z + volatilities / 2.0));
        let total = sumproduct(&values_at_z);
        let slope = sumproduct(&values_at_z * volatilities);
        let next = &z + ln(&total / strike) * &total / slope;

        // The draw is rounded, so that its last digits do not differ between spreadsheet programs.
        // The option's value is flat in z there.
        let next = iferror(round(next, 7), "none");
        z = row.formula(next, Kind::Statistic).into();
    }
    z
}
