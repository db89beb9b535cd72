//! The Payments sheet: a row for each payment of an instrument with a live value.

use super::working_sheet::{self, discount_factor};
use crate::pricing::Claim;
use crate::report::common::{Builder, or_words};
use crate::report::formulas::gaussian::{self, Factor};
use crate::report::formulas::{self, Live, Measure};
use crate::xlsx::{Address, Cell, Expr, Kind, Look, Sheet};

pub const NAME: &str = "Payments";
const SUBTITLE: &str = "Each payment, for a notional of 1. The bond volatility is the standard \
    deviation of the logarithm of its value at expiry.";
const HEADERS: [&str; 10] = [
    "Id",
    "Expiry (years)",
    "Time (years)",
    "Years of interest",
    "Principal",
    "Amount",
    "Discount factor",
    "Present value",
    "Bond volatility",
    "Value if exercised",
];
const COLUMNS: u32 = HEADERS.len() as u32;

pub(super) struct Payments<'a> {
    live: &'a Live<'a>,
    factors: Vec<Factor<'a>>,
    sheet: Sheet,
    has_rows: bool,
}

/// The cells of the payments of one claim.
#[derive(Default)]
pub(super) struct PaymentCells {
    pub present_values: Vec<Cell>,
    /// Only the payments under an option have these.
    pub volatilities: Vec<Cell>,
}

impl<'a> Payments<'a> {
    pub fn new(live: &'a Live<'a>) -> Self {
        let formulas = formulas::of(live.model());
        let factors = formulas.factors(live, Measure::RiskNeutral);
        let mut working = formulas.rates_headers(live);
        working.extend(gaussian::bond_volatility_headers(&factors));

        Self {
            live,
            factors,
            sheet: working_sheet::begin(NAME, SUBTITLE, &HEADERS, &working),
            has_rows: false,
        }
    }

    pub fn write(&mut self, id: &str, claim: &Claim, coupon: &Cell) -> PaymentCells {
        self.has_rows = true;
        let is_option = claim.side.is_some();

        let mut cells = PaymentCells::default();
        for payment in &claim.payments {
            let mut row = self.sheet.line(id);
            let expiry = row.put(is_option.then_some(claim.expiry), Look::Plain, Kind::Term);
            let time = row.put(payment.time, Look::Plain, Kind::Term);
            let accrual = row.put(payment.accrual, Look::Plain, Kind::Term);
            let principal = row.put(payment.principal, Look::Plain, Kind::Count);
            let amount = row.formula(principal + coupon * accrual, Kind::Factor);
            let results_at = row.at();

            let mut working = self.sheet.row_at(Address::new(results_at.row, COLUMNS));
            let discount = discount_factor(self.live, &mut working, &time);
            let volatility = is_option.then(|| {
                gaussian::bond_volatility(self.live, &self.factors, &mut working, &expiry, &time)
            });

            let mut row = self.sheet.row_at(results_at);
            let discount = row.formula(discount, Kind::Factor);
            let present_value = row.formula(or_words(amount * discount), Kind::Factor);
            cells.present_values.push(present_value);
            if let Some(volatility) = volatility {
                let volatility = row.formula(or_words(volatility), Kind::Factor);
                cells.volatilities.push(volatility);
            }
        }
        cells
    }

    /// Writes a payment's value if exercised, which stands beside its `volatility`.
    pub fn write_exercised(&mut self, volatility: &Cell, value: Expr) -> Cell {
        let at = volatility.at().offset(0, 1);
        self.sheet.row_at(at).formula(value, Kind::Factor)
    }

    pub fn add_to(mut self, book: &mut Builder) {
        if self.has_rows {
            self.sheet.end_print(COLUMNS);
            book.add(self.sheet);
        }
    }
}
