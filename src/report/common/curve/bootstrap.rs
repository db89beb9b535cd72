//! The live bootstrap of a curve's forward rates from its quotes.

use super::market_cells::{MarketCells, continuous_rate};
use super::par::{self, CurveSoFar, ParQuote, Period};
use crate::rates::{Quoting, ZeroCurve, schedule};
use crate::xlsx::functions::exp;
use crate::xlsx::{Address, Cell, Expr, Kind, Look, Range, Sheet};

pub const BOOTSTRAP_HEADERS: [&str; 5] = [
    "From (years)",
    "Forward rate (continuous)",
    "Intercept of −ln P",
    "Zero rate (continuous)",
    "Discount factor",
];

/// A writer of the bootstrap, which takes the quotes one at a time from the shortest.
pub struct Bootstrap<'a> {
    quoting: Quoting,
    engine: &'a ZeroCurve,
    counts: Option<&'a Range>,
    /// The value of the last par quote's coupons, for each unit of its rate.
    annuity: Option<Expr>,
    periods: Vec<Period>,
}

impl<'a> Bootstrap<'a> {
    /// Par quotes need the column that `Bootstrap::counts` writes.
    pub fn new(quoting: Quoting, engine: &'a ZeroCurve, counts: Option<&'a Range>) -> Self {
        Self {
            quoting,
            engine,
            counts,
            annuity: None,
            periods: Vec::new(),
        }
    }

    /// For par quotes, writes a whole number from 0 for each coupon of the longest.
    pub fn counts(
        sheet: &mut Sheet,
        at: Address,
        quoting: Quoting,
        last_maturity: f64,
    ) -> Option<Range> {
        let Quoting::Par(coupons_a_year) = quoting else {
            return None;
        };
        sheet.row_at(at).headers(0, ["Coupon number"]);

        let coupons = schedule(0.0, last_maturity, coupons_a_year).len() as u32;
        let mut cells = Vec::new();
        for number in 0..coupons {
            let mut row = sheet.row_at(at.offset(number + 1, 0));
            cells.push(row.put(f64::from(number), Look::Note, Kind::Count));
        }
        Some(Range::of(&cells))
    }

    /// Writes the next quote's cells of `BOOTSTRAP_HEADERS` from `at`, and for a par quote those of
    /// `PAR_HEADERS` from `working`.
    pub fn push(
        &mut self,
        sheet: &mut Sheet,
        at: Address,
        working: Address,
        maturity: &Cell,
        rate: &Cell,
    ) {
        let segment = self.engine.segments()[self.periods.len()];
        let previous = self.periods.last();
        let start = previous.map_or(0.0.into(), |period| Expr::from(&period.maturity));
        let start = sheet.row_at(at).formula(start, Kind::Term);
        let integral = previous.map_or(0.0.into(), |period| &period.zero * &period.maturity);

        let forward = match self.quoting {
            Quoting::Zero(compounding) => {
                let zero = continuous_rate(rate, compounding);
                (zero * maturity - &integral) / (maturity - &start)
            }
            Quoting::Par(coupons_a_year) => {
                let quote = ParQuote {
                    rate,
                    start: &start,
                    maturity,
                    coupons_a_year,
                    counts: self.counts.expect("par quotes have counts"),
                };
                let curve = CurveSoFar {
                    periods: &self.periods,
                    integral: &integral,
                    annuity: self.annuity.take(),
                };
                let mut row = sheet.row_at(working);
                let solution = par::solve(&mut row, &quote, curve, segment.forward);
                self.annuity = Some(solution.annuity);
                solution.forward.into()
            }
        };

        let mut row = sheet.row_at(at.offset(0, 1));
        let forward = row.model(forward, segment.forward, Kind::Rate);
        let intercept = row.formula(integral - &forward * &start, Kind::Factor);
        let zero = &intercept / maturity + &forward;
        let zero = row.model(zero, self.engine.zero(segment.end), Kind::Rate);
        let discount = exp(-&zero * maturity);
        let discount = row.model(discount, self.engine.discount(segment.end), Kind::Factor);

        self.periods.push(Period {
            start,
            maturity: maturity.clone(),
            forward,
            intercept,
            zero,
            discount,
        });
    }

    pub fn cells(&self) -> MarketCells {
        let column = |cell: fn(&Period) -> &Cell| Range::of(self.periods.iter().map(cell));
        MarketCells {
            maturities: column(|period| &period.maturity),
            yields: column(|period| &period.zero),
            forwards: column(|period| &period.forward),
            discounts: column(|period| &period.discount),
            starts: column(|period| &period.start),
            intercepts: column(|period| &period.intercept),
            fitted_r0: None,
            fitted_risk_price: None,
        }
    }
}

/// Continues each row of quotes. The working columns of par quotes have their headers at `working`.
pub fn bootstrap_rows(
    sheet: &mut Sheet,
    quoting: Quoting,
    curve: &ZeroCurve,
    rows: &[Vec<Cell>],
    working: Address,
) -> MarketCells {
    let last_maturity = curve.last_maturity();
    let counts = Bootstrap::counts(sheet, working, quoting, last_maturity);
    let par_headers_at = working.offset(0, 1);
    if counts.is_some() {
        sheet.row_at(par_headers_at).headers(0, par::PAR_HEADERS);
    }

    let mut bootstrap = Bootstrap::new(quoting, curve, counts.as_ref());
    for row in rows {
        let maturity = &row[0];
        let rate = &row[1];
        let at = row[row.len() - 1].at().offset(0, 1);
        let working = Address::new(at.row, par_headers_at.column);
        bootstrap.push(sheet, at, working, maturity, rate);
    }
    bootstrap.cells()
}
