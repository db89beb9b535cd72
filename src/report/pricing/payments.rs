//! The workings of the Prices sheet: a row for each payment, and one for each option on payments.
//!
//! In a Gaussian model a payment's value at expiry is lognormal. With one factor a single normal draw z moves them
//! all, so Jamshidian's method comes down to the z at which they are worth the strike.

use crate::pricing::{Claim, Instrument};
use crate::report::common::or_words;
use crate::report::formulas::{Live, Measure, gaussian};
use crate::xlsx::functions::*;
use crate::xlsx::{Address, Cell, Expr, Kind, Look, Range, Row, Sheet};

pub const NAME: &str = "Payments";
pub const OPTIONS: &str = "Options";
/// More would make a workbook too slow to use.
const MOST_PAYMENTS: usize = 20_000;
/// The logarithm of the payments' value is nearly a straight line in z, so this many steps from 0 reach rounding.
const NEWTON_STEPS: usize = 5;
const PAYMENT_HEADERS: [&str; 10] = [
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
const OPTION_HEADERS: [&str; 6] = [
    "Id",
    "Expiry (years)",
    "Strike",
    "Discount factor",
    "Present value of the strike",
    "Value",
];

/// An instrument's cells on Prices.
pub struct Terms<'a> {
    pub coupon: &'a Cell,
    pub strike: &'a Cell,
}

pub struct Workings<'a> {
    live: &'a Live<'a>,
    payments: Sheet,
    options: Sheet,
    factors: usize,
    has_bonds: bool,
    used: [bool; 2],
}

fn begin(name: &'static str, subtitle: &str, own: &[&str], working: Vec<String>) -> Sheet {
    let mut sheet = Sheet::new(
        name,
        &[vec![20.0], vec![12.5; own.len() + working.len() - 1]].concat(),
    );
    sheet.landscape();
    sheet.span(own.len() as u32);
    sheet.title(name, subtitle);
    sheet.gap();
    sheet.row().headers(
        1,
        own.iter()
            .copied()
            .chain(working.iter().map(String::as_str)),
    );
    sheet.freeze();
    sheet
}

impl<'a> Workings<'a> {
    pub fn new(live: &'a Live<'a>, instruments: &[&Instrument]) -> Self {
        let count: usize = instruments
            .iter()
            .flat_map(|instrument| instrument.claims())
            .map(|claim| claim.payments.len())
            .sum();
        let has_formula = live
            .model
            .rates(
                live,
                &mut Sheet::new(NAME, &[]).row(),
                &live.inputs.horizon,
                Measure::RiskNeutral,
            )
            .is_some();
        let rates = live.model.rates_headers(live);
        let subtitle = "Each payment, for a notional of 1. The bond volatility is the standard deviation of the logarithm of its value at expiry.";
        let payments = begin(
            NAME,
            subtitle,
            &PAYMENT_HEADERS,
            [rates.clone(), gaussian::bond_volatility_headers(live)].concat(),
        );
        let subtitle = "Each option on payments, for a notional of 1. Newton's method finds the normal draw z at which they are worth the strike.";
        let steps = (1..=NEWTON_STEPS).map(|step| format!("z, step {step}"));
        let options = begin(
            OPTIONS,
            subtitle,
            &OPTION_HEADERS,
            steps.chain(rates).collect(),
        );
        let factors = live.model.factors(live, Measure::RiskNeutral).len();
        Self {
            live,
            payments,
            options,
            factors,
            has_bonds: has_formula && count <= MOST_PAYMENTS,
            used: [false; 2],
        }
    }

    pub fn covers(&self, instrument: &Instrument) -> bool {
        let is_single = || {
            instrument
                .claims()
                .iter()
                .all(|claim| claim.payments.len() == 1)
        };
        self.has_bonds
            && (!instrument.kind.is_option()
                || self.factors == 1
                || self.factors > 1 && is_single())
    }

    /// Writes an instrument's rows, and returns its value for a notional of 1.
    pub fn value(&mut self, instrument: &Instrument, terms: &Terms) -> Expr {
        let mut values = Vec::new();
        for claim in instrument.claims() {
            let rows = self.write_payments(instrument, &claim, terms);
            match claim.side {
                Some(side) => {
                    values.push(self.write_option(instrument, &claim, terms, side.sign(), &rows))
                }
                None => values.extend(rows.iter().map(|row| row[0].clone())),
            }
        }
        sumproduct(1.0 * &Range::of(&values))
    }

    /// Returns each payment's present value and, under an option, its volatility.
    fn write_payments(
        &mut self,
        instrument: &Instrument,
        claim: &Claim,
        terms: &Terms,
    ) -> Vec<Vec<Cell>> {
        let (live, sheet) = (self.live, &mut self.payments);
        self.used[0] = true;
        let rate = if instrument.kind.is_on_a_rate() {
            terms.strike
        } else {
            terms.coupon
        };
        let write = |payment: &crate::pricing::Payment| {
            let mut row = sheet.line(&instrument.id);
            let expiry = row.put(claim.side.map(|_| claim.expiry), Look::Plain, Kind::Term);
            let [time, accrual] = [payment.time, payment.accrual]
                .map(|years| row.put(years, Look::Plain, Kind::Term));
            let principal = row.put(payment.principal, Look::Plain, Kind::Count);
            let amount = row.formula(principal + rate * accrual, Kind::Factor);
            let at = row.at();
            let mut working = sheet.row_at(Address::new(at.row, PAYMENT_HEADERS.len() as u32));
            let discount = discount(live, &mut working, &time);
            let volatility = claim
                .side
                .map(|_| gaussian::bond_volatility(live, &mut working, &expiry, &time));
            let mut row = sheet.row_at(at);
            let discount = row.formula(discount, Kind::Factor);
            let value = row.formula(or_words(amount * discount), Kind::Factor);
            [value]
                .into_iter()
                .chain(volatility.map(|formula| row.formula(or_words(formula), Kind::Factor)))
                .collect()
        };
        claim.payments.iter().map(write).collect()
    }

    fn write_option(
        &mut self,
        instrument: &Instrument,
        claim: &Claim,
        terms: &Terms,
        sign: f64,
        payments: &[Vec<Cell>],
    ) -> Cell {
        self.used[1] = true;
        let (values, volatilities) = (Range::column(payments, 0), Range::column(payments, 1));
        let mut row = self.options.line(&instrument.id);
        let expiry = row.put(claim.expiry, Look::Plain, Kind::Term);
        let strike = row.formula(
            if instrument.kind.is_on_a_rate() {
                1.0.into()
            } else {
                Expr::from(terms.strike)
            },
            Kind::Factor,
        );
        let (at, steps_from) = (row.at(), OPTION_HEADERS.len() as u32);
        let discount = discount(
            self.live,
            &mut self
                .options
                .row_at(Address::new(at.row, steps_from + NEWTON_STEPS as u32)),
            &expiry,
        );
        let mut row = self.options.row_at(at);
        let discount = row.formula(discount, Kind::Factor);
        let cash = row.formula(or_words(strike * discount), Kind::Factor);
        let (mut row, mut z) = (
            self.options.row_at(Address::new(at.row, steps_from)),
            Expr::from(0.0),
        );
        for _ in 0..NEWTON_STEPS {
            let worth = &values * exp(-&volatilities * (&z + &volatilities / 2.0));
            let next = &z
                + ln(sumproduct(&worth) / &cash) * sumproduct(&worth)
                    / sumproduct(&worth * &volatilities);
            // Rounded, so that the last digits do not differ between spreadsheet programs. The value is flat in z there.
            z = row
                .formula(if_error(round(next, 7), "none"), Kind::Statistic)
                .into();
        }
        let signed = |formula: Expr| if sign > 0.0 { formula } else { -formula };
        let exercised = |payment: &Vec<Cell>| {
            let formula = if_error(
                &payment[0] * normal_distribution(signed(&z + &payment[1])),
                "none",
            );
            self.payments
                .row_at(payment[1].at().offset(0, 1))
                .formula(formula, Kind::Factor)
        };
        let exercised = Range::of(&payments.iter().map(exercised).collect::<Vec<_>>());
        let uncertain = signed(sum(&exercised) - &cash * normal_distribution(signed(z.clone())));
        let certain = max([0.0.into(), signed(sumproduct(1.0 * &values) - &cash)]);
        let value = if_(greater(volatilities.last(), 0.0), uncertain, certain);
        self.options
            .row_at(at.offset(0, 2))
            .formula(or_words(value), Kind::Factor)
    }

    pub fn sheets(self) -> impl Iterator<Item = Sheet> {
        let printed = [
            (self.payments, PAYMENT_HEADERS.len()),
            (self.options, OPTION_HEADERS.len() + NEWTON_STEPS),
        ];
        printed
            .into_iter()
            .zip(self.used)
            .filter(|(_, used)| *used)
            .map(|((mut sheet, columns), _)| {
                sheet.end_print(columns as u32);
                sheet
            })
    }
}

fn discount(live: &Live, working: &mut Row, years: &Cell) -> Expr {
    let by_yield = || {
        Some(
            live.model
                .rates(live, working, years, Measure::RiskNeutral)?
                .zero_yield
                * years,
        )
    };
    or_words(exp(-live
        .exact_curve()
        .map(|market| market.integral(years))
        .or_else(by_yield)
        .unwrap_or_else(|| "none".into())))
}
